package org.gainsmith.reduction;

import static org.gainsmith.numerics.Vectors.dot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.Dipole;

/**
 * The power of PIDs' whitened residuals in each octave of frequency, against what their noise model
 * predicts. χ² hardly feels a wrong spectrum near the spin frequency, where few of a PID's modes
 * lie, and yet the gains' errors depend on those modes alone.
 *
 * <p>The octaves are the levels of the orthonormal Haar transform. Under the right model each
 * coefficient has unit variance, less the share of it that the fitted templates take.
 */
final class ResidualOctaves {
  /** Enough for a PID of a day. The first is the fastest. */
  private static final int LEVELS = 24;

  /** Fewer coefficients than this give too skewed a sum to be judged as a normal deviate. */
  private static final int LEAST_COEFFICIENTS = 30;

  private static final double INDEPENDENT = 1e-10;

  private final double[] observed = new double[LEVELS];
  private final double[] expected = new double[LEVELS];

  /** The whitened Solar dipole's power, which weighs each level in the error of a gain. */
  private final double[] dipole = new double[LEVELS];

  /** Adds a PID; the filter must have been set for it. */
  void add(BlockSeries series, NoiseFilter filter) {
    int used = filter.used();
    List<double[]> templates = new ArrayList<>();
    double[][] columns = series.columns();
    for (int k = 0; k < columns.length - 1; k++) {
      double[] template = whitened(columns[k], filter);
      double norm = dot(template, template);
      project(template, templates);
      double left = dot(template, template);
      if (left > INDEPENDENT * norm) {
        Arrays.setAll(template, i -> template[i] / Math.sqrt(left));
        templates.add(template);
        addLevels(template.clone(), -1, expected);
      }
    }
    for (int level = 0; level < LEVELS; level++) {
      expected[level] += used >> (level + 1);
    }
    double[] residual = whitened(series.data(), filter);
    project(residual, templates);
    addLevels(residual, 1, observed);

    double[] solar = new double[series.blocks()];
    double[] kelvin = Dipole.solarKelvin();
    for (int axis = 0; axis < kelvin.length; axis++) {
      for (int t = 0; t < solar.length; t++) {
        solar[t] += kelvin[axis] * columns[TemplateLayout.SOLAR_X + axis][t];
      }
    }
    double[] signal = whitened(solar, filter);
    double power = dot(signal, signal);
    addLevels(signal, power > 0 ? used / power : 0, dipole);
  }

  /** The true variance of a PID's gain over the one that the noise model gives. */
  double varianceFactor() {
    double sum = 0;
    for (int level = 0; level < LEVELS; level++) {
      sum += weight(level) > 0 ? weight(level) * observed[level] / expected[level] : 0;
    }
    return sum;
  }

  /** The standard deviation of {@link #varianceFactor}'s logarithm; infinite with too few data. */
  double logFactorSigma() {
    double variance = 0;
    for (int level = 0; level < LEVELS; level++) {
      variance += weight(level) > 0 ? 2 * weight(level) * weight(level) / expected[level] : 0;
    }
    return variance > 0 ? Math.sqrt(variance) : Double.POSITIVE_INFINITY;
  }

  /** How far all levels together are from their prediction, as a standard normal deviate. */
  double misfit() {
    double chiSquare = 0;
    int levels = 0;
    for (; levels < LEVELS && isJudged(levels); levels++) {
      int coefficients = (int) expected[levels];
      chiSquare +=
          Math.pow(PidSelection.deviate(observed[levels] / expected[levels], coefficients), 2);
    }
    return levels == 0 ? 0 : PidSelection.deviate(chiSquare / levels, levels);
  }

  private boolean isJudged(int level) {
    return expected[level] >= LEAST_COEFFICIENTS;
  }

  private double weight(int level) {
    double total = 0;
    for (int other = 0; other < LEVELS; other++) {
      total += isJudged(other) ? dipole[other] : 0;
    }
    return isJudged(level) && total > 0 ? dipole[level] / total : 0;
  }

  private static double[] whitened(double[] column, NoiseFilter filter) {
    double[] values = new double[filter.used()];
    filter.whiten(column, values, 0);
    return values;
  }

  /** Takes orthonormal directions out of a vector. */
  private static void project(double[] values, List<double[]> directions) {
    for (double[] direction : directions) {
      double along = dot(values, direction);
      Arrays.setAll(values, i -> values[i] - along * direction[i]);
    }
  }

  /** Adds {@code factor} times the squared Haar coefficients of each level; spoils the values. */
  private static void addLevels(double[] values, double factor, double[] levels) {
    for (int level = 0, pairs = values.length / 2;
        level < LEVELS && pairs > 0;
        level++, pairs /= 2) {
      for (int i = 0; i < pairs; i++) {
        double difference = values[2 * i] - values[2 * i + 1];
        levels[level] += factor * difference * difference / 2;
        values[i] = (values[2 * i] + values[2 * i + 1]) / Math.sqrt(2);
      }
    }
  }
}
