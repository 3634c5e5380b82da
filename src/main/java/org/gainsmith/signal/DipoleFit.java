package org.gainsmith.signal;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.linear.SingularMatrixException;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;

/**
 * A rough least-squares fit of the dipoles to one detector's PID, which tells what a simulation put
 * into it before anything is calibrated.
 *
 * <p>The data are averaged in cells of about 15°, and errors come from the cells' scatter about the
 * fit. So they include 1/f noise and a sky that is poorly modelled, or not at all.
 */
public final class DipoleFit {
  /** A fitted number and its standard error. */
  public record Estimate(double value, double error) {}

  /** The amplitudes of the two dipoles together and of the sky map, in the data's unit per K. */
  public record Gains(Estimate dipole, Optional<Estimate> sky) {}

  private static final Healpix CELLS = new Healpix(4);
  private static final int LEAST_DEGREES_OF_FREEDOM = 8;

  /** An error in the fiducial Solar dipole or in the map's own dipole leaves no scatter. */
  private static final double UNSEEN_ERROR_KELVIN = 1e-6;

  // A fit's columns after the offset. The sky, where there is one, comes last.
  private static final int DIPOLE = 1;
  private static final int DEPARTURE = 2;

  /** The means over one cell's samples. */
  private record Cell(int samples, double data, double dipole, double sky, double[] direction) {}

  /** Parameters, and the inverse of the normal matrix, which their covariance is a multiple of. */
  private record Solution(double[] values, double[][] inverse, double variance) {
    Estimate estimate(int column) {
      return new Estimate(values[column], Math.sqrt(variance * inverse[column][column]));
    }
  }

  private final boolean hasSky;
  private final List<Cell> cells = new ArrayList<>();

  public DipoleFit(BlockSeries series, TemplateLayout layout) {
    hasSky = layout.sky();
    int[] samples = new int[CELLS.pixels()];
    double[][] sums = new double[CELLS.pixels()][series.columns().length];
    for (int block = 0; block < series.blocks(); block++) {
      int count = series.counts()[block];
      if (count > 0 && Double.isFinite(series.data()[block])) {
        double x = series.column(TemplateLayout.SOLAR_X)[block];
        double y = series.column(TemplateLayout.SOLAR_Y)[block];
        double z = series.column(TemplateLayout.SOLAR_Z)[block];
        double length = Math.sqrt(x * x + y * y + z * z);
        int cell = CELLS.pixel(x / length, y / length, z / length);
        samples[cell] += count;
        for (int column = 0; column < sums[cell].length; column++) {
          sums[cell][column] += count * series.column(column)[block];
        }
      }
    }
    for (int cell = 0; cell < samples.length; cell++) {
      if (samples[cell] > 0) {
        cells.add(mean(sums[cell], samples[cell]));
      }
    }
  }

  private Cell mean(double[] sums, int samples) {
    double[] direction = {
      sums[TemplateLayout.SOLAR_X] / samples,
      sums[TemplateLayout.SOLAR_Y] / samples,
      sums[TemplateLayout.SOLAR_Z] / samples
    };
    return new Cell(
        samples,
        sums[sums.length - 1] / samples,
        sums[TemplateLayout.ORBITAL] / samples + Vectors.dot(Dipole.solarKelvin(), direction),
        hasSky ? sums[TemplateLayout.SKY] / samples : 0,
        direction);
  }

  /** Empty if the PID covers too little sky. */
  public Optional<Gains> gains() {
    return solve(Optional.empty())
        .map(
            fit ->
                new Gains(
                    fit.estimate(DIPOLE),
                    hasSky ? Optional.of(fit.estimate(fit.values.length - 1)) : Optional.empty()));
  }

  /**
   * λ in d = offset + g(D + λ T0 Δv·n/c) + a·sky: 0 if the data were made with the velocity that
   * the dipoles D have, and 1 if with one that is larger by Δv. Empty if the PID cannot tell.
   */
  public Optional<Estimate> share(double[] departureMetresPerSecond) {
    double samples = cells.stream().mapToDouble(Cell::samples).sum();
    return solve(Optional.of(departureMetresPerSecond))
        .map(
            fit -> {
              double gain = fit.values[DIPOLE];
              double share = fit.values[DEPARTURE] / gain;
              double[][] inverse = fit.inverse;
              double spread =
                  inverse[DEPARTURE][DEPARTURE]
                      - 2 * share * inverse[DIPOLE][DEPARTURE]
                      + share * share * inverse[DIPOLE][DIPOLE];
              double variance =
                  fit.variance / (gain * gain) + samples * Math.pow(UNSEEN_ERROR_KELVIN, 2);
              return new Estimate(share, Math.sqrt(spread * variance));
            });
  }

  private Optional<Solution> solve(Optional<double[]> departureMetresPerSecond) {
    int columns = DIPOLE + 1 + (departureMetresPerSecond.isPresent() ? 1 : 0) + (hasSky ? 1 : 0);
    if (cells.size() < columns + LEAST_DEGREES_OF_FREEDOM) {
      return Optional.empty();
    }
    double kelvinPerSpeed = Dipole.T_CMB_KELVIN / Dipole.SPEED_OF_LIGHT_M_PER_S;
    double[] data = new double[cells.size()];
    double[][] rows = new double[cells.size()][columns];
    for (int i = 0; i < data.length; i++) {
      Cell cell = cells.get(i);
      double weight = Math.sqrt(cell.samples);
      data[i] = weight * cell.data;
      rows[i][0] = weight;
      rows[i][DIPOLE] = weight * cell.dipole;
      if (departureMetresPerSecond.isPresent()) {
        rows[i][DEPARTURE] =
            weight * kelvinPerSpeed * Vectors.dot(departureMetresPerSecond.get(), cell.direction);
      }
      if (hasSky) {
        rows[i][columns - 1] = weight * cell.sky;
      }
    }
    OLSMultipleLinearRegression fit = new OLSMultipleLinearRegression();
    fit.setNoIntercept(true);
    fit.newSampleData(data, rows);
    try {
      return Optional.of(
          new Solution(
              fit.estimateRegressionParameters(),
              fit.estimateRegressionParametersVariance(),
              fit.estimateErrorVariance()));
    } catch (SingularMatrixException e) {
      return Optional.empty();
    }
  }
}
