package org.gainsmith.reduction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleBounds;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.BOBYQAOptimizer;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.ReductionTask.GivenNoise;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoiseFitTest {
  @TempDir Path folder;

  private DetectorGrams reduce(CircleScans scans, GivenNoise given, String cache) {
    Reduction reduction =
        new Reduction(scans.task(given, CircleScans.NO_EXCLUSIONS), folder.resolve(cache));
    reduction.run(new SingleRank(), 1, (band, done, total) -> {}, () -> false);
    return reduction.load(0, new PidSelection(10, 0.1));
  }

  /** Sum over PIDs of the weight of the template that follows the spin. */
  private static double weight(DetectorGrams grams) {
    int size = DetectorGrams.packedSize(grams.columns());
    return IntStream.range(0, grams.pids().length)
        .mapToDouble(q -> grams.packed()[q * size + DetectorGrams.index(3, 3)])
        .sum();
  }

  /**
   * Each case has 17,000 good blocks, under a dipole 300 times the noise. Tolerances are four or
   * more standard deviations of the means, so false alarms are below 1e-3.
   */
  @ParameterizedTest
  @CsvSource({"8, 3000, 0.08, -1.4", "40, 600, 0.05, -2.3", "400, 60, 0.1, -1.0"})
  void recoversTheSpectrum(int pids, int seconds, double kneeHz, double alpha) {
    NoiseSpectrum truth = new NoiseSpectrum(2e-5, kneeHz, alpha);
    CircleScans scans = new CircleScans(pids, pid -> seconds, truth, (pid, samples) -> {});
    DetectorGrams fitted = reduce(scans, CircleScans.NO_NOISE_GIVEN, "fitted");

    assertThat(fitted.status()).containsOnly(PidStatus.ACCEPTED);
    assertThat(StatUtils.mean(fitted.note(DetectorGrams.NOISE_SIGMA)) / truth.sigma())
        .isCloseTo(1, within(0.08));
    assertThat(Math.log(StatUtils.geometricMean(fitted.note(DetectorGrams.NOISE_KNEE_HZ)) / kneeHz))
        .isCloseTo(0, within(0.4));
    assertThat(StatUtils.mean(fitted.note(DetectorGrams.NOISE_ALPHA)))
        .isCloseTo(alpha, within(0.3));
    assertThat(weight(fitted) / weight(reduce(scans, CircleScans.NOISE_IN_FILES, "given")))
        .isCloseTo(1, within(0.25));
  }

  /**
   * Against a search that uses no derivatives, from a poor start and from a neighbour's result. The
   * cases have white noise alone, hardly any white noise, slopes beyond both limits, and a signal
   * 10⁵ times the noise. A deviance of 0.25 is half a σ.
   */
  @ParameterizedTest
  @CsvSource({
    "1, 2500, 2e-5, 0.08, -1.4",
    "1, 2500, 2e-5, 1e-9, -1",
    "1, 2500, 2e-6, 20, -1.1",
    "1, 2500, 2e-5, 0.03, -3.9",
    "1, 2500, 2e-5, 0.1, -0.2",
    "1, 2500, 3e-8, 0.02, -2",
    "30, 60, 2e-5, 0.1, -1.5"
  })
  void endsAtTheBestFit(int pids, int seconds, double sigma, double kneeHz, double alpha) {
    NoiseSpectrum truth = new NoiseSpectrum(sigma, kneeHz, alpha);
    CircleScans scans = new CircleScans(pids, pid -> seconds, truth, (pid, samples) -> {});
    BlockGrid grid = BlockGrid.of(scans.sampleRateHz());
    ReductionTask task = scans.task(CircleScans.NO_NOISE_GIVEN, CircleScans.NO_EXCLUSIONS);
    BlockAverager averager = new BlockAverager(task.model().get(), grid, 1);
    NoiseShape start = new NoiseShape(-2.9, -3);
    Optional<NoiseFit.TemplateSlopes> slopes = Optional.empty();
    for (int detector = 0; detector < 3; detector++) {
      List<BlockSeries> pool = new ArrayList<>();
      for (int pid : scans.pids()) {
        Scan scan = scans.open().read(pid);
        Samples samples = new Samples();
        scan.load(detector, samples);
        pool.add(new BlockSeries());
        averager.average(samples, 0, scan.velocityMetresPerSecond(), pool.get(pool.size() - 1));
      }
      NoiseBump bump = detector < 2 ? NoiseBump.NONE : new NoiseBump(1, 0.05, 0.6);
      NoiseFit fit = new NoiseFit(pool, bump, grid, new NoiseFilter(), new GramProduct());
      NoiseFit.Result alone = fit.from(start);
      NoiseShape helped = fit.from(start, slopes).shape();
      start = alone.shape();
      slopes = alone.slopes();
      double least =
          new BOBYQAOptimizer(6, 0.5, 0.01)
              .optimize(
                  new ObjectiveFunction(x -> fit.deviance(new NoiseShape(x[0], x[1]))),
                  GoalType.MINIMIZE,
                  new SimpleBounds(new double[] {-14, -3.5}, new double[] {12, -0.4}),
                  new InitialGuess(new double[] {0, -1.3}),
                  new MaxEval(500))
              .getValue();
      assertThat(fit.deviance(start) - least).as("detector %d", detector).isLessThan(0.25);
      assertThat(fit.deviance(helped) - least)
          .as("detector %d with its neighbour's slopes", detector)
          .isLessThan(0.25);
    }
  }

  @Test
  void shortPidBorrowsTheSpectrumOfALongNeighbour() {
    CircleScans scans =
        new CircleScans(8, pid -> pid == 4 ? 40 : 2400, CircleScans.NOISE, (pid, samples) -> {});
    DetectorGrams fitted = reduce(scans, CircleScans.NO_NOISE_GIVEN, "fitted");

    assertThat(fitted.noise(3).alpha()).isCloseTo(fitted.noise(2).alpha(), within(0.05));
    assertThat(fitted.noise(3).sigma() / fitted.noise(2).sigma()).isCloseTo(1, within(0.02));
    assertThat(Arrays.stream(fitted.note(DetectorGrams.NOISE_ALPHA)).distinct()).hasSize(8);
  }

  /** The mean and variance of 400 deviates are tested at 4 σ: false alarms are near 1e-4. */
  @Test
  void chiSquareUnderTheTrueNoiseIsStandardNormal() {
    double[] deviates =
        reduce(CircleScans.of(400, 200), CircleScans.NOISE_IN_FILES, "given")
            .note(DetectorGrams.CHI_SQUARE);
    assertThat(StatUtils.mean(deviates)).isCloseTo(0, within(4 / Math.sqrt(400)));
    assertThat(StatUtils.variance(deviates)).isCloseTo(1, within(4 * Math.sqrt(2.0 / 400)));
  }
}
