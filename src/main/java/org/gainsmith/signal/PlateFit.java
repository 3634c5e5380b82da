package org.gainsmith.signal;

import java.util.Optional;
import org.apache.commons.math3.stat.regression.MillerUpdatingRegression;
import org.apache.commons.math3.stat.regression.RegressionResults;
import org.gainsmith.signal.DipoleFit.Estimate;
import org.gainsmith.sky.Dipole;

/**
 * A rough least-squares fit that tells at which of two angles a half-wave plate stood in one
 * detector's PID. Its error comes from the samples' scatter, which overstates the noise at the
 * plate's frequency.
 */
public final class PlateFit {
  private static final int LEAST_SAMPLES = 32;

  /** Two readings whose skies differ by less than this in every sample are the same. */
  private static final double SAME_KELVIN = 1e-9;

  // The columns after the offset.
  private static final int SIGNAL = 1;
  private static final int DEPARTURE = 2;

  private PlateFit() {}

  /**
   * λ in d = offset + g(D + s + λ(s′ − s)), with D the dipoles, and s and s′ the sky in two
   * readings of the same samples: 0 if the first is right, and 1 if the second. Empty if they
   * cannot tell.
   */
  public static Optional<Estimate> share(BlockSeries first, BlockSeries second) {
    MillerUpdatingRegression regression = new MillerUpdatingRegression(DEPARTURE, true);
    double[] solarKelvin = Dipole.solarKelvin();
    boolean differ = false;
    for (int i = 0; i < first.blocks(); i++) {
      if (first.counts()[i] > 0 && Double.isFinite(first.data()[i])) {
        double sky = first.column(TemplateLayout.SKY)[i];
        double departure = second.column(TemplateLayout.SKY)[i] - sky;
        double signal = sky + first.column(TemplateLayout.ORBITAL)[i];
        for (int axis = 0; axis < solarKelvin.length; axis++) {
          signal += solarKelvin[axis] * first.column(TemplateLayout.SOLAR_X + axis)[i];
        }
        differ |= Math.abs(departure) > SAME_KELVIN;
        regression.addObservation(new double[] {signal, departure}, first.data()[i]);
      }
    }
    if (!differ || regression.getN() < LEAST_SAMPLES) {
      return Optional.empty();
    }
    RegressionResults fit = regression.regress();
    double gain = fit.getParameterEstimate(SIGNAL);
    double share = fit.getParameterEstimate(DEPARTURE) / gain;
    double variance =
        fit.getCovarianceOfParameters(DEPARTURE, DEPARTURE)
            - 2 * share * fit.getCovarianceOfParameters(SIGNAL, DEPARTURE)
            + share * share * fit.getCovarianceOfParameters(SIGNAL, SIGNAL);
    return Optional.of(new Estimate(share, Math.sqrt(variance) / Math.abs(gain)))
        .filter(estimate -> estimate.error() > 0 && Double.isFinite(estimate.error()));
  }
}
