package org.gainsmith.chain;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.moment.VectorialCovariance;
import org.apache.commons.math3.stat.descriptive.moment.VectorialMean;

/**
 * The Solar dipole's posterior, as an amplitude and a Galactic direction.
 *
 * @param meanKelvin of Galactic x, y and z
 * @param covariance of those, in K²
 */
public record SolarDipole(
    Series amplitudeMicroK,
    Series longitudeDegrees,
    Series latitudeDegrees,
    double[] meanKelvin,
    double[][] covariance) {

  /** Converts each sample of x, y and z, held in K as [component][chain][sample]. */
  static SolarDipole of(double[][][] xyz, int skipped) {
    int last = xyz[0][0].length - 1;
    double centre = (longitude(xyz[0][0][last], xyz[1][0][last]) + 360) % 360;
    VectorialMean mean = new VectorialMean(xyz.length);
    VectorialCovariance covariance = new VectorialCovariance(xyz.length, true);
    for (int c = 0; c < xyz[0].length; c++) {
      for (int i = skipped; i < xyz[0][c].length; i++) {
        double[] draw = {xyz[0][c][i], xyz[1][c][i], xyz[2][c][i]};
        mean.increment(draw);
        covariance.increment(draw);
      }
    }
    return new SolarDipole(
        Series.of("amplitude", amplitudesMicroK(xyz), skipped),
        // Within half a turn of one sample, so that the draws do not straddle 0°.
        derive(
            "longitude",
            xyz,
            skipped,
            v -> centre + Math.IEEEremainder(longitude(v[0], v[1]) - centre, 360)),
        derive(
            "latitude",
            xyz,
            skipped,
            v -> Math.toDegrees(Math.atan2(v[2], Math.hypot(v[0], v[1])))),
        mean.getResult(),
        covariance.getResult().getData());
  }

  /** The amplitude in each sample, as [chain][sample]. */
  static double[][] amplitudesMicroK(double[][][] xyz) {
    return map(xyz, v -> 1e6 * Math.hypot(Math.hypot(v[0], v[1]), v[2]));
  }

  private static double longitude(double x, double y) {
    return Math.toDegrees(Math.atan2(y, x));
  }

  private static Series derive(
      String label, double[][][] xyz, int skipped, ToDoubleFunction<double[]> function) {
    return Series.of(label, map(xyz, function), skipped);
  }

  private static double[][] map(double[][][] xyz, ToDoubleFunction<double[]> function) {
    double[][] values = new double[xyz[0].length][];
    for (int c = 0; c < values.length; c++) {
      double[] x = xyz[0][c];
      double[] y = xyz[1][c];
      double[] z = xyz[2][c];
      values[c] = new double[x.length];
      Arrays.setAll(values[c], i -> function.applyAsDouble(new double[] {x[i], y[i], z[i]}));
    }
    return values;
  }
}
