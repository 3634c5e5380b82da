package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.gibbs.WarmUp;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Packing;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.DriftStep;

/**
 * One Gauss–Newton step toward the peak of the gains and the maps: the next point about which to
 * linearise. It always learns the drifts' prior and looks for jumps, so that its results serve a
 * chain with any prior.
 *
 * @param points by band
 * @param pointsToBinAt the same for a fine map, if one is wanted; see {@link JointPeak#loosened}
 * @param movedFraction the rms change of the gains from the last point, in the band where it is
 *     most
 * @param movedSigmas the same, or the change of g0 if that is more, in standard deviations
 * @param rejected how many scans it has newly left out for their χ²
 * @param reducedChiSquares by band, χ²/ν at the last point
 */
public record MapFit(
    List<MapPoint> points,
    List<MapPoint> pointsToBinAt,
    double movedFraction,
    double movedSigmas,
    int rejected,
    double[] reducedChiSquares) {
  /**
   * A step beyond both of these shows that the last point's gains were far off, as they are beside
   * a large jump until it is found. Its map then holds their errors, and would condemn sound PIDs.
   */
  private static final double FAR_FRACTION = 2e-3;

  private static final double FAR_SIGMAS = 3;

  /** Text that changes with the part of a run's model that the fits follow. */
  public static String describe(GainModel run) {
    GainModel model = modelFor(run);
    return model.calibrator()
        + model
            .dipolePrior()
            .map(
                prior ->
                    Arrays.toString(
                        Arrays.stream(prior.meanKelvin())
                            .mapToLong(Double::doubleToLongBits)
                            .toArray()))
            .orElse("");
  }

  private static GainModel modelFor(GainModel run) {
    var builder = GainModel.builder().calibrator(run.calibrator());
    // Where the Solar dipole is held fixed, its prior says at what value.
    return (run.calibrator() == Calibrator.TOTAL ? builder.dipolePrior(run.dipolePrior()) : builder)
        .build();
  }

  /** The first points: the gains under the given maps, or none. Collective. */
  public static List<MapPoint> start(
      List<ReducedBand> reduced, List<MapSpec> specs, GainModel run, Resources resources) {
    // A sky that is still missing would pass for jumps, and would throw g0 far along its ridge.
    GainModel model =
        modelFor(run).toBuilder().calibrator(Calibrator.TOTAL).findJumps(false).build();
    Setup setup = WarmUp.peak(DetectorPool.of(reduced, model, resources, StoredArrays.NONE), model);
    return IntStream.range(0, specs.size())
        .mapToObj(b -> MapPoints.start(setup, b, specs.get(b), resources.team()))
        .toList();
  }

  /**
   * Collective.
   *
   * @param first whether the points are those of {@link #start}, whose maps may be far off
   * @param refining whether a fine map is to be binned next
   */
  public static MapFit of(
      List<ReducedBand> reduced,
      List<LinearBand> bands,
      GainModel run,
      boolean first,
      boolean refining,
      Resources resources,
      ObjDoubleConsumer<String> progress) {
    GainModel model = modelFor(run);
    DetectorPool plain = MapPoints.pool(reduced, bands, model, resources);
    List<LinearMap> maps = LinearMap.all(bands, plain, resources.team());
    JointPeak peak = JointPeak.find(plain, maps, model, progress);
    List<MapPoint> points = new ArrayList<>();
    double fraction = 0;
    double sigmas = 0;
    int rejected = 0;
    for (LinearMap map : maps) {
      MapPoint before = map.point();
      MapPoint after = next(peak, map, detector -> new int[0], resources);
      double moved = after.rmsGainChangeFrom(before);
      double g0Sigma = peak.gains().ridge().orElseThrow().scaleUncertainty(peak.gains().start());
      double movedSigmas = moved / Math.hypot(g0Sigma, driftSigma(peak.gains(), map.number()));
      if (!first && !(moved > FAR_FRACTION && movedSigmas > FAR_SIGMAS)) {
        after = next(peak, map, detector -> outliers(map, detector), resources);
      }
      points.add(after);
      fraction = Math.max(fraction, moved);
      sigmas = Math.max(sigmas, movedSigmas);
      sigmas = Math.max(sigmas, map.number() > 0 ? 0 : after.g0ChangeFrom(before) / g0Sigma);
      rejected += before.acceptedScans() - after.acceptedScans();
    }
    List<MapPoint> toBinAt = new ArrayList<>();
    if (refining) {
      JointPeak loose = peak.loosened();
      for (LinearMap map : maps) {
        MapPoint point = next(loose, map, detector -> new int[0], resources);
        toBinAt.add(point);
      }
    }
    return new MapFit(
        points,
        toBinAt,
        fraction,
        sigmas,
        rejected,
        maps.stream().mapToDouble(LinearMap::reducedChiSquare).toArray());
  }

  private static MapPoint next(
      JointPeak peak, LinearMap map, Function<DetectorShare, int[]> rejected, Resources resources) {
    return new MapPoint(
        map.point().firstG0(),
        Vectors.plusScaled(map.point().map(), 1, peak.corrections().get(map.number()).map()),
        MapPoints.gather(peak.gains(), map.number(), map.spec(), rejected, resources.team()));
  }

  /** Judges the PIDs' χ² again under the point's map, since a missing sky hides excess noise. */
  private static int[] outliers(LinearMap map, DetectorShare detector) {
    Slice slice = detector.grid().slice();
    return map.spec()
        .outliers(
            slice.join(map.of(detector).leastChiSquares()),
            slice.join(map.of(detector).degreesOfFreedom()));
  }

  /** The rms width of the drifts' conditionals, from one draw of each. */
  private static double driftSigma(Setup setup, int band) {
    DetectorPool pool = setup.posterior().pool();
    Parameters parameters = setup.posterior().parameters();
    DriftStep drifts = new DriftStep(setup.posterior().model(), parameters);
    double[] squaresAndCount = new double[2];
    pool.sum(
            Packing.ofArrays(2),
            detector -> {
              if (pool.roster().bandOf(detector.number()) != band) {
                return new double[0];
              }
              var mean = setup.start().drift(detector);
              var data = drifts.data(detector, setup.start().theta());
              var draw =
                  drifts
                      .system(detector, setup.start(), data)
                      .draw(mean, RandomStream.of(detector.number()));
              double unit = parameters.priorUnit(detector.number());
              double[] sums = new double[2];
              for (int j = 0; j < data.weights().length; j++) {
                if (data.weights()[j] > 0) {
                  sums[0] += Math.pow((draw.values()[j] - mean.values()[j]) / unit, 2);
                  sums[1]++;
                }
              }
              return sums;
            })
        .forEach(part -> Vectors.addScaled(squaresAndCount, 1, part));
    return Math.sqrt(squaresAndCount[0] / squaresAndCount[1]);
  }
}
