package org.gainsmith.noise;

import java.util.stream.IntStream;
import org.gainsmith.numerics.Cholesky;

/** The covariance of block averages, integrated from the true spectrum, for dense algebra. */
public final class DenseNoise {
  private final double[] byLag;
  private final int[] good;
  private final Cholesky factor;
  private final double[] weightedOnes;

  /** The slope must be above -3, where differences of the noise have a finite variance. */
  public DenseNoise(NoiseSpectrum spectrum, BlockGrid grid, int[] counts) {
    byLag = correlatedCovariance(spectrum, grid, counts.length);
    good = IntStream.range(0, counts.length).filter(t -> counts[t] > 0).toArray();
    double[][] matrix = new double[good.length][good.length];
    for (int i = 0; i < good.length; i++) {
      for (int j = 0; j < good.length; j++) {
        matrix[i][j] = correlated(good[i], good[j]);
      }
      matrix[i][i] += spectrum.sigma() * spectrum.sigma() / counts[good[i]];
    }
    factor = Cholesky.of(matrix).orElseThrow();
    weightedOnes = factor.solve(IntStream.of(good).mapToDouble(t -> 1).toArray());
  }

  /** Up to a constant, which the free offset absorbs, it is minus the variogram. */
  private static double[] correlatedCovariance(NoiseSpectrum spectrum, BlockGrid grid, int blocks) {
    int m = grid.samplesPerBlock();
    double[] covariance = new double[blocks];
    double step;
    for (double edge = 1e-12; spectrum.kneeHz() > 0 && edge < m / 2.0; edge += step) {
      step = Math.min(Math.min(0.02 * edge, 0.2 / blocks), m / 2.0 - edge + 1e-15);
      double cycles = edge + step / 2;
      double window = Math.sin(Math.PI * cycles) / (m * Math.sin(Math.PI * cycles / m));
      double power = Math.pow(cycles / grid.blockSeconds() / spectrum.kneeHz(), spectrum.alpha());
      power += spectrum.bump().at(cycles / grid.blockSeconds());
      double weight = 2 * step * spectrum.sigma() * spectrum.sigma() / m * power * window * window;
      double cos = Math.cos(Math.PI * cycles);
      double sin = Math.sin(Math.PI * cycles);
      double real = 1;
      double imaginary = 0;
      for (int lag = 0; lag < blocks; lag++) {
        covariance[lag] -= 2 * weight * imaginary * imaginary;
        double next = real * cos - imaginary * sin;
        imaginary = imaginary * cos + real * sin;
        real = next;
      }
    }
    double constant = -10 * covariance[blocks - 1];
    return IntStream.range(0, blocks).mapToDouble(lag -> covariance[lag] + constant).toArray();
  }

  public double correlated(int s, int t) {
    return byLag[Math.abs(s - t)];
  }

  /** The generalised least-squares estimate of the offset. */
  public double offset(double[] series) {
    double projection = 0;
    for (int i = 0; i < good.length; i++) {
      projection += weightedOnes[i] * series[good[i]];
    }
    return projection / offsetPrecision();
  }

  public double offsetPrecision() {
    return IntStream.range(0, good.length).mapToDouble(i -> weightedOnes[i]).sum();
  }

  /** N⁻¹·series with the offset marginalised; zero in gaps. */
  public double[] solve(double[] series) {
    double offset = offset(series);
    double[] solved =
        factor.solve(IntStream.of(good).mapToDouble(t -> series[t] - offset).toArray());
    double[] out = new double[byLag.length];
    for (int i = 0; i < good.length; i++) {
      out[good[i]] = solved[i];
    }
    return out;
  }

  public double product(double[] a, double[] b) {
    double[] solved = solve(b);
    double offset = offset(a);
    return IntStream.of(good).mapToDouble(t -> (a[t] - offset) * solved[t]).sum();
  }

  public double logDeterminant() {
    return factor.logDeterminant() + Math.log(offsetPrecision());
  }
}
