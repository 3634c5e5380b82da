package org.gainsmith.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.sky.Dipole;
import org.junit.jupiter.api.Test;

/** The checks' statistics have the distributions that their limits assume. */
class StatisticsTest {
  @Test
  void aWindowsChiSquareIsThatOfDenseAlgebra() {
    double[][] covariance = {{2, 0.5, -0.3}, {0.5, 3, 0.8}, {-0.3, 0.8, 1.5}};
    Scores scores = new Scores(3, 12);
    scores.put(4, new double[] {1, -2, 0.5}, covariance, 0);
    scores.put(5, new double[] {0.3, 1, 2}, covariance, 0);
    RealMatrix summed = MatrixUtils.createRealMatrix(covariance).scalarMultiply(2);
    RealVector sum = MatrixUtils.createRealVector(new double[] {1.3, -1, 2.5});

    WindowChiSquare pairs = scores.byWindowLength().get(1);
    assertThat(pairs.freedom()).isEqualTo(3);
    assertThat(pairs.windows()).isEqualTo(1);
    assertThat(pairs.chiSquare())
        .isCloseTo(
            sum.dotProduct(new LUDecomposition(summed).getSolver().solve(sum)), within(1e-12));
  }

  /** Each of the two bounds is 4 σ wide. The step starts from a dipole that is 1 % too small. */
  @Test
  void theFreeGainFitsErrorsAreRightFromAWrongStart() {
    int runs = 200;
    double lagVariance = 0;
    double dipoleVariance = 0;
    double[] truth = Vectors.scaled(SyntheticGrams.SOLAR_DIPOLE_FACTOR, Dipole.solarKelvin());
    double[] start =
        Vectors.concatenate(new double[] {1}, Vectors.scaled(0.99, truth), new double[] {1});
    for (int seed = 0; seed < runs; seed++) {
      SyntheticGrams survey =
          new SyntheticGrams("b", new double[] {0.07, -0.05}, 60, 1, 1e-6, 1e-4, -2.5, 0, seed);
      List<BandFit.Detector> detectors =
          IntStream.range(0, 2)
              .mapToObj(d -> new BandFit.Detector(d, start, survey.gains(d)))
              .toList();
      BandFit band =
          new BandFit(
              survey.reduced(),
              detectors,
              0,
              new BitSet(),
              BandFit.Sky.FIXED,
              true,
              Optional.empty());
      FreeGainFit.Solution fit = new FreeGainFit(band).withOwnLags();
      lagVariance +=
          Math.pow(fit.lags().get(1).seconds() / fit.lags().get(1).sigmaSeconds(), 2) / runs;
      dipoleVariance +=
          Math.pow(start[3] + fit.change()[3] - truth[2], 2) / fit.covariance()[3][3] / runs;
    }
    assertThat(lagVariance).isCloseTo(1, within(0.4));
    assertThat(dipoleVariance).isCloseTo(1, within(0.4));
  }

  /** With every second PID missing, one phase at half a cycle per PID has all the noise. */
  @Test
  void thePeriodogramOfNoiseKeepsItsBoundUnderRegularGaps() {
    int runs = 2000;
    int[] above = new int[17];
    RandomStream random = RandomStream.of(1);
    for (int run = 0; run < runs; run++) {
      GainResiduals series = new GainResiduals(16);
      for (int j = 0; j < 16; j += 2) {
        double weight = 1 + j;
        double[] none = {};
        series.put(
            new PidResidual(
                j,
                weight,
                random.nextGaussian() / Math.sqrt(weight),
                none,
                none,
                new double[0][],
                none));
      }
      double[] power = series.periodogram();
      Arrays.setAll(above, k -> above[k] + (power[k] > 3 ? 1 : 0));
    }
    // 100 are allowed at each frequency, and noise adds 40 to that once in 10,000.
    assertThat(Arrays.stream(above).max().orElseThrow()).isBetween(30, 140);
  }
}
