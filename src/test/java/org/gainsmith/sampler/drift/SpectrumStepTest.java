package org.gainsmith.sampler.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.testing.DenseGaussian;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpectrumStepTest {
  private static final int N = 28;
  private static final double LINE = 0.21;
  private static final int BATCHES = 40;

  private static double[] statistics(GainSpectrum spectrum) {
    double x = Math.log(spectrum.sigma()) + 9;
    double y = spectrum.alpha() + 2.25;
    double line = Math.log(spectrum.lineRms()[0]) + 7;
    double floor = spectrum.white() > 0 ? 1 : 0;
    return new double[] {
      x, y, x * x, y * y, x * y, line, line * line, floor, 1e3 * spectrum.white()
    };
  }

  /** The hyperprior's density in ln rms. */
  private static double density(double rms) {
    return 1 / (1 + 1e-3 / rms) / (25e-4 + rms * rms);
  }

  /** The posterior means in batches, by importance sampling under the dense marginal likelihood. */
  private static double[][] exact(DriftProblem problem, SpectrumBins bins, int[] jumps) {
    double[] rightHandSide = problem.rightHandSide(jumps.length);
    double[][] data = problem.precision(MatrixUtils.createRealMatrix(N, N), jumps).getData();
    double[][] modes = new double[N][];
    for (int k = 1; k < N; k++) {
      double[] mode = new double[N + jumps.length];
      for (int j = 0; j < N; j++) {
        mode[j] = Math.sqrt(2.0 / N) * Math.cos(Math.PI * k * (j + 0.5) / N);
        for (int i = 0; i < jumps.length; i++) {
          mode[N + i] -= j >= jumps[i] ? mode[j] : 0;
        }
      }
      modes[k] = problem.basis(jumps.length).preMultiply(mode);
    }
    RandomStream random = RandomStream.of(3);
    double[][] sums = new double[BATCHES][9];
    double total = 0;
    double reference = Double.NaN;
    for (int i = 0; i < 30_000; i++) {
      double alpha = random.nextDouble(-3.5, -1);
      double slowest = 3e-6 * Math.pow(1e5, random.nextDouble());
      double line = 3e-6 * Math.pow(1e5, random.nextDouble());
      double white = random.nextDouble() < 0.25 ? 1e-6 * Math.pow(3e5, random.nextDouble()) : 0;
      GainSpectrum spectrum =
          new GainSpectrum(
              slowest * Math.sqrt(N * Math.pow(2 * N, alpha)), alpha, white, new double[] {line});
      double[] precisions = bins.byMode(bins.precisions(spectrum));
      double[][] matrix = Arrays.stream(data).map(double[]::clone).toArray(double[][]::new);
      double log = 0;
      for (int k = 1; k < N; k++) {
        log += Math.log(precisions[k]) / 2;
        for (int row = 0; row < matrix.length; row++) {
          Vectors.addScaled(matrix[row], precisions[k] * modes[k][row], modes[k]);
        }
      }
      Cholesky factor = Cholesky.of(matrix).orElseThrow();
      log +=
          (Vectors.dot(rightHandSide, factor.solve(rightHandSide)) - factor.logDeterminant()) / 2;
      reference = Double.isNaN(reference) ? log : reference;
      double weight = Math.exp(log - reference + 1.5 * alpha) * density(slowest) * density(line);
      total += weight;
      Vectors.addScaled(sums[i % BATCHES], weight, statistics(spectrum));
    }
    double scale = BATCHES / total;
    return Arrays.stream(sums).map(batch -> Vectors.scaled(scale, batch)).toArray(double[][]::new);
  }

  /** Nine t-tests at 4.5 with at least 39 degrees of freedom: the false-alarm rate is 5e-4. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theChainHasTheDensePosteriorOfTheSpectrum(boolean withJump) {
    int[] jumps = withJump ? new int[] {17} : new int[0];
    DriftProblem problem = DriftProblem.of(N, 4e6, 2e-4, -2, 5);
    DriftGrid grid = problem.grid(new SingleRank());
    DriftData data = problem.data(grid);
    SpectrumBins bins = new SpectrumBins(grid, new double[] {LINE});
    DriftPrior prior =
        new DriftPrior(grid, bins, new GainSpectrum(1e-4, -2.5, 0, new double[] {1e-3}));
    Drift drift = Drift.zero(grid, jumps);
    int batchDraws = 200;
    double[][] means = new double[BATCHES][9];
    for (int i = -50; i < BATCHES * batchDraws; i++) {
      drift = new WienerSystem(grid, data, prior, jumps).draw(drift, RandomStream.of(i, 1));
      prior = SpectrumStep.draw(grid, data, drift, prior, new Hyperprior(1), RandomStream.of(i, 2));
      if (i >= 0) {
        Vectors.addScaled(means[i / batchDraws], 1.0 / batchDraws, statistics(prior.spectrum()));
      }
    }
    RealMatrix drawn = MatrixUtils.createRealMatrix(means);
    RealMatrix expected = MatrixUtils.createRealMatrix(exact(problem, bins, jumps));
    for (int s = 0; s < drawn.getColumnDimension(); s++) {
      double error =
          Math.sqrt(
              (StatUtils.variance(drawn.getColumn(s)) + StatUtils.variance(expected.getColumn(s)))
                  / BATCHES);
      assertEquals(
          StatUtils.mean(expected.getColumn(s)),
          StatUtils.mean(drawn.getColumn(s)),
          4.5 * error,
          "statistic " + s);
    }
  }

  @Test
  void theBinnedSpectrumIsThePowerLawPlusTheFloorPlusLinesOfTheGivenRms() {
    int n = 5000;
    SpectrumBins bins =
        new SpectrumBins(
            DriftProblem.of(n, 1, 1, -2, 1).grid(new SingleRank()), new double[] {LINE});
    double[] plain =
        bins.byMode(bins.precisions(new GainSpectrum(1e-5, -2, 1e-4, new double[] {0})));
    double[] lined =
        bins.byMode(bins.precisions(new GainSpectrum(1e-5, -2, 1e-4, new double[] {2e-3})));
    double nearLine = 0;
    for (int k = 1; k < n; k++) {
      double frequency = k / (2.0 * n);
      assertEquals(1, plain[k] * (1e-10 / (frequency * frequency) + 1e-8), 0.07);
      nearLine += Math.abs(frequency - LINE) < 0.005 ? (1 / lined[k] - 1 / plain[k]) / n : 0;
    }
    assertEquals(2e-3, Math.sqrt(nearLine), 2e-5);
    assertThat(bins.size()).isLessThan(200);
  }

  @ParameterizedTest
  @CsvSource({"1, 1e-3, 0", "3, 1e-3, 0", "1, 0, 5e-3", "4, 3e-4, 5e-3"})
  void theSolverMatchesDenseAlgebraUnderAFloorAndALine(int ranks, double white, double lineRms) {
    int n = 61;
    int[] jumps = {30};
    DriftProblem problem = DriftProblem.of(n, 1e7, 1e-4, -2.5, 1).withStep(30, 0.01);
    GainSpectrum spectrum = new GainSpectrum(1e-4, -2.5, white, new double[] {lineRms});
    SpectrumBins bins = new SpectrumBins(problem.grid(new SingleRank()), new double[] {LINE});
    double[] precisions = bins.byMode(bins.precisions(spectrum));
    RealMatrix root = MatrixUtils.createRealMatrix(n, n);
    for (int k = 1; k < n; k++) {
      for (int j = 0; j < n; j++) {
        root.setEntry(
            k, j, Math.sqrt(2 * precisions[k] / n) * Math.cos(Math.PI * k * (j + 0.5) / n));
      }
    }
    DenseGaussian expected =
        DenseGaussian.of(
                problem.precision(root.transpose().multiply(root), jumps), problem.rightHandSide(1))
            .mapped(problem.basis(1));
    double[] mean =
        ThreadRanks.run(
                ranks,
                group -> {
                  DriftGrid grid = problem.grid(group);
                  WienerSystem system =
                      new WienerSystem(
                          grid, problem.data(grid), new DriftPrior(grid, bins, spectrum), jumps);
                  Drift drift = system.mean(Drift.zero(grid, jumps));
                  assertThat(system.iterations()).isLessThan(20);
                  return Vectors.concatenate(grid.slice().join(drift.values()), drift.steps());
                })
            .get(0);
    for (int j = 0; j < mean.length; j++) {
      assertEquals(expected.mean()[j], mean[j], 0.003 * expected.sigma(j));
    }
  }
}
