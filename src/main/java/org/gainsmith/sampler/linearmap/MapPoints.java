package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;

/** Converts between points, which every rank holds whole, and the spread state of a sampler. */
final class MapPoints {
  private MapPoints() {}

  /** Lays out the detectors, with the PIDs that these bands' points accept. */
  static DetectorPool pool(
      List<ReducedBand> reduced, List<LinearBand> bands, GainModel model, Resources resources) {
    Map<String, double[]> statuses = new HashMap<>();
    for (LinearBand band : bands) {
      for (DetectorPoint detector : band.point().detectors()) {
        statuses.put(
            ArrayNames.ofDetector(statuses.size(), ArrayNames.STATUS), detector.status().clone());
      }
    }
    return DetectorPool.of(
        reduced, model, resources, name -> statuses.getOrDefault(name, new double[0]));
  }

  /**
   * The start of a setup, for each of one band's detectors. Collective.
   *
   * @param rejected a detector's positions that are to be left out from now on
   */
  static List<DetectorPoint> gather(
      Setup setup,
      int band,
      MapSpec spec,
      Function<DetectorShare, int[]> rejected,
      Communicator ranks) {
    DetectorPool pool = setup.posterior().pool();
    Parameters parameters = setup.posterior().parameters();
    ReducedBand described = pool.roster().bands().get(band);
    int[] numbers = pool.roster().detectorsOf(band).toArray();
    double[][] statuses = new double[numbers.length][described.gridLength()];
    double[][] drifts = new double[numbers.length][described.gridLength()];
    for (DetectorShare detector : pool.loaded()) {
      int index = Arrays.binarySearch(numbers, detector.number());
      if (index >= 0 && detector.leads()) {
        statuses[index] =
            detector.pidSeries().getOrDefault(ArrayNames.STATUS, new double[0]).clone();
      }
    }
    for (DetectorShare detector : pool.heldOf(band)) {
      int index = Arrays.binarySearch(numbers, detector.number());
      double[] share = setup.start().drift(detector).values();
      System.arraycopy(share, 0, drifts[index], detector.grid().slice().from(), share.length);
      for (int position : rejected.apply(detector)) {
        statuses[index][position] = detector.leads() ? PidStatus.CHI_SQUARE.code() : 0;
      }
    }
    List<DetectorPoint> points = new ArrayList<>();
    for (int i = 0; i < numbers.length; i++) {
      double[] status = statuses[i];
      double[] drift = drifts[i];
      ranks.sum(status);
      ranks.sum(drift);
      var local = parameters.local(setup.start().theta(), numbers[i]);
      double[] gains = new double[status.length];
      Arrays.setAll(
          gains,
          j -> status[j] == PidStatus.ACCEPTED.code() ? local.meanGainOverG0() + drift[j] : 0);
      double[] coefficients =
          spec.templates().stream()
              .mapToDouble(
                  template -> local.coefficients()[described.templates().indexOf(template)])
              .toArray();
      points.add(new DetectorPoint(coefficients, status, gains, gains));
    }
    return points;
  }

  /** A point whose map is the given one, at the first estimate of g0. */
  static MapPoint start(Setup knownSky, int band, MapSpec spec, Communicator ranks) {
    double g0 = knownSky.posterior().parameters().firstG0(band);
    return new MapPoint(
        g0,
        Vectors.scaled(g0, spec.startKelvin()),
        gather(knownSky, band, spec, detector -> new int[0], ranks));
  }
}
