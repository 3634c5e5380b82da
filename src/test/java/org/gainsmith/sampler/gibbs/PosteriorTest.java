package org.gainsmith.sampler.gibbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.DensePosterior;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Models;
import org.gainsmith.sampler.Trace;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.sky.Dipole;
import org.gainsmith.testing.DenseGaussian;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whole chains against the dense posterior. Every mean and width is held to 5 of its Monte Carlo
 * errors; with under 300 comparisons in a test, the false-alarm rate of each is below 2e-4.
 */
class PosteriorTest {
  private static final double SIGMA0 = 5e-5;

  private static SyntheticGrams band(String name, double years, long seed, double... gains) {
    return new SyntheticGrams(name, gains, 31, years, 3e-7, SIGMA0, -2.5, 0.15, seed);
  }

  private static Trace assertDense(Models models, int draws, int tau, SyntheticGrams... bands) {
    models.findJumps = false;
    DenseGaussian exact = DensePosterior.of(List.of(bands), models.build());
    Trace trace =
        models.run(
            draws,
            List.of(bands).stream().map(SyntheticGrams::reduced).toArray(ReducedBand[]::new));
    double error = 5 * Math.sqrt((double) tau / draws);
    int gains = exact.mean().length - 3 - bands.length;
    int compared = models.calibrator == GainModel.Calibrator.TOTAL ? gains : exact.mean().length;
    for (int i = 0; i < compared; i++) {
      double[] series =
          i < gains
              ? trace.gain(i / 31, i % 31)
              : i < gains + 3
                  ? trace.series(ArrayNames.SOLAR_DIPOLE, i - gains)
                  : trace.series(ArrayNames.AMPLITUDE, i - gains - 3);
      assertEquals(exact.mean()[i], StatUtils.mean(series), error * exact.sigma(i), "mean " + i);
      assertEquals(1, Trace.sigma(series) / exact.sigma(i), error / Math.sqrt(2), "width " + i);
    }
    return trace;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1, 1.14})
  void drawsAreIndependentAndExactForAnySpan(double years) {
    Trace trace =
        assertDense(Models.fixedPrior(SIGMA0), 4000, 1, band("a", years, 1, 0.08, 0.02, 0.05));
    assertThat(trace.efficiency(ArrayNames.G0, 0)).isGreaterThan(0.7);
    assertThat(trace.mean(ArrayNames.RIDGE_ACCEPTED, 0)).isGreaterThan(0.95);
  }

  @Test
  void theFourGibbsStepsAloneAreExactToo() {
    Models models = Models.fixedPrior(SIGMA0);
    models.ridgeMove = false;
    Trace trace = assertDense(models, 20_000, 20, band("a", 1, 2, 0.08, 0.02));
    assertThat(trace.efficiency(ArrayNames.G0, 0)).isBetween(0.05, 0.7);
  }

  @Test
  void theTotalSignalCalibratesWithTheSkyFixed() {
    Models models = Models.fixedPrior(SIGMA0);
    models.calibrator = GainModel.Calibrator.TOTAL;
    Trace trace =
        assertDense(models, 3000, 1, band("a", 0.1, 3, -0.08), band("b", 0.3, 4, 1e6, 2e6));
    assertEquals(Dipole.solarKelvin()[2], trace.mean(ArrayNames.SOLAR_DIPOLE, 2), 1e-15);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-6})
  void anOutsideMeasurementOfTheSolarDipoleEntersAsAPrior(double sigmaKelvin) {
    Models models = Models.fixedPrior(SIGMA0);
    double[] mean = Vectors.scaled(SyntheticGrams.SOLAR_DIPOLE_FACTOR, Dipole.solarKelvin());
    models.dipolePrior = Optional.of(new GainModel.DipolePrior(mean, sigmaKelvin));
    Trace trace =
        assertDense(models, 3000, 1, band("a", 0.7, 5, 0.08, 0.05), band("b", 0.7, 6, 0.004));
    assertThat(trace.efficiency(ArrayNames.G0, 1)).isGreaterThan(0.7);
  }

  @Test
  void bandsThatShareTheSolarDipoleTightenEachOthersG0() {
    SyntheticGrams[] bands = {
      band("030", 1, 7, 0.078, 0.052),
      band("044", 1, 8, 0.0035, 0.008),
      band("070", 1, 9, 0.068, 0.016)
    };
    Trace joint = assertDense(Models.fixedPrior(SIGMA0), 3000, 1, bands);
    for (int b = 0; b < bands.length; b++) {
      Trace alone = Models.fixedPrior(SIGMA0).run(1000, bands[b].reduced());
      // Three equal bands give 1/√3.
      assertThat(joint.sigma(ArrayNames.G0, b)).isLessThan(0.7 * alone.sigma(ArrayNames.G0, 0));
      assertThat(joint.efficiency(ArrayNames.G0, b)).isGreaterThan(0.5);
    }
  }
}
