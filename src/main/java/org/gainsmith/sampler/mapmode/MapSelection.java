package org.gainsmith.sampler.mapmode;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.map.MapConditional;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.LocalParameters;

/** Judges the PIDs' χ² again under a first map, since a missing sky hides excess noise. */
final class MapSelection {
  private MapSelection() {}

  /** The statuses of this rank's detectors; empty on every rank if no PID is rejected. */
  static Optional<StoredArrays> apply(MapSetup fitted) {
    DetectorPool pool = fitted.gains().posterior().pool();
    Map<String, double[]> statuses = new HashMap<>();
    double[] rejected = new double[pool.roster().size()];
    for (DetectorShare detector : pool.held()) {
      double[] onLeader = detector.pidSeries().getOrDefault(ArrayNames.STATUS, new double[0]);
      double[] status = detector.grid().slice().group().allGather(onLeader)[0].clone();
      for (int position : outliers(fitted, detector)) {
        status[position] = PidStatus.CHI_SQUARE.code();
        rejected[detector.number()]++;
      }
      statuses.put(detector.key(ArrayNames.STATUS), status);
    }
    double[] counts = pool.share(detector -> rejected[detector.number()]);
    return Arrays.stream(counts).anyMatch(count -> count > 0)
        ? Optional.of(name -> statuses.getOrDefault(name, new double[0]))
        : Optional.empty();
  }

  private static int[] outliers(MapSetup fitted, DetectorShare detector) {
    GlobalPosterior posterior = fitted.gains().posterior();
    MapConditional band =
        fitted.templates().get(posterior.pool().roster().bandOf(detector.number())).band();
    LocalParameters local =
        posterior.parameters().local(fitted.gains().start().theta(), detector.number());
    Slice slice = detector.grid().slice();
    double[] chiSquares = slice.join(detector.grams().leastChiSquares(local));
    double[] blocks = slice.join(band.degreesOfFreedom(detector.number(), slice.size()));
    return band.band().outliers(chiSquares, blocks);
  }
}
