package org.gainsmith.reduction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.atIndex;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.tod.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PidSelectionTest {
  private static final PidSelection SELECTION = new PidSelection(10, 0.1);

  private static void spoil(int pid, Samples samples) {
    switch (pid) {
      case 3 -> samples.signal()[100] = Double.NaN;
      case 4 -> samples.signal()[10] = Double.NaN;
      case 6 -> Arrays.fill(samples.signal(), 0.1);
      case 8 -> Arrays.fill(samples.flags(), 1);
      case 9 -> Arrays.fill(samples.flags(), 130, samples.count(), 1);
      case 12 -> samples.signal()[100] += 5e-3;
      case 14 -> samples.reset(0, samples.angles());
      default -> {}
    }
  }

  @Test
  void aFittedSigmaThatOnlyMakesUpForTheKneeIsNoOutlier() {
    // All have the power 10 at 0.2 Hz, but for PID 20, whose noise is really higher.
    ReducedPid[] reduced = new ReducedPid[40];
    for (int i = 0; i < reduced.length; i++) {
      double white = i == 10 || i == 20 ? 5 : 1;
      double kneeHz = 0.2 * (i == 10 ? 1 : 9);
      NoiseSpectrum noise = new NoiseSpectrum(Math.sqrt(white), kneeHz, -1);
      reduced[i] =
          new ReducedPid(
              PidStatus.ACCEPTED,
              0,
              1,
              3000,
              noise,
              true,
              3000,
              3000,
              new double[3],
              new double[3]);
    }
    int[] pids = IntStream.range(0, reduced.length).toArray();
    PidStatus[] status = SELECTION.apply(2, pids, reduced, BlockGrid.of(1), pid -> false).status();
    assertThat(IntStream.of(pids).filter(i -> status[i] != PidStatus.ACCEPTED)).containsExactly(20);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void recordsWhyEachPidIsRejected(boolean fitNoise, @TempDir Path folder) {
    ReductionTask task =
        CircleScans.of(30, 200)
            .spoiling(PidSelectionTest::spoil)
            .task(
                fitNoise ? CircleScans.NO_NOISE_GIVEN : CircleScans.NOISE_IN_FILES,
                (d, pid) -> d == 1 && pid == 20);
    Reduction reduction = new Reduction(task, folder);
    reduction.run(new SingleRank(), 2, (band, done, total) -> {}, () -> false);

    PidStatus[] expected = new PidStatus[30];
    Arrays.fill(expected, PidStatus.ACCEPTED);
    assertThat(reduction.load(0, SELECTION).status()).isEqualTo(expected);
    expected[3 - 1] = PidStatus.NOT_FINITE;
    expected[6 - 1] = PidStatus.NO_SIGNAL;
    expected[8 - 1] = PidStatus.TOO_FEW_SAMPLES;
    expected[9 - 1] = PidStatus.TOO_FEW_SAMPLES;
    expected[12 - 1] = PidStatus.CHI_SQUARE;
    expected[14 - 1] = PidStatus.NO_DATA;
    expected[20 - 1] = PidStatus.EXCLUDED;
    assertThat(reduction.load(1, SELECTION).status()).isEqualTo(expected);
    assertThat(reduction.load(1, new PidSelection(1e9, 0)).status())
        .contains(PidStatus.ACCEPTED, atIndex(9 - 1))
        .doesNotContain(PidStatus.CHI_SQUARE);
  }

  /** The PIDs rejected out of 20,000 whose χ² is its nominal distribution times {@code excess}. */
  private static int[] rejected(int freedom, IntToDoubleFunction excess) {
    int[] pids = IntStream.range(0, 20_000).toArray();
    var chiSquare = AhrensDieterMarsagliaTsangGammaSampler.of(RandomStream.of(5), freedom / 2.0, 2);
    ReducedPid[] reduced = new ReducedPid[pids.length];
    for (int pid : pids) {
      double value = excess.applyAsDouble(pid) * chiSquare.sample();
      reduced[pid] =
          new ReducedPid(
              PidStatus.ACCEPTED,
              0,
              1,
              freedom,
              CircleScans.NOISE,
              false,
              value,
              freedom,
              new double[3],
              new double[3]);
    }
    PidStatus[] status = SELECTION.apply(2, pids, reduced, BlockGrid.of(1), pid -> false).status();
    return Arrays.stream(pids).filter(pid -> status[pid] != PidStatus.ACCEPTED).toArray();
  }

  @Test
  void keepsCleanDataAndFindsOutliersUnderAnImperfectSky() {
    assertThat(rejected(3, pid -> 1)).isEmpty();
    assertThat(rejected(2400, pid -> 1)).isEmpty();
    IntToDoubleFunction seasonal = pid -> 1 + 300 * Math.pow(Math.sin(pid / 1400.0), 8);
    assertThat(rejected(2400, pid -> seasonal.applyAsDouble(pid) * (pid % 7000 == 77 ? 2 : 1)))
        .containsExactly(77, 7077, 14077);
  }

  @Test
  void runningMedianEqualsSortingEachWindow() {
    double[] values =
        Arrays.stream(RandomStream.of(2).gaussians(400)).map(x -> Math.rint(9 * x)).toArray();
    double[] medians = PidSelection.runningMedian(values);
    for (int k = 0; k < values.length; k++) {
      int first = Math.max(0, Math.min(k - 50, values.length - 101));
      assertThat(medians[k])
          .isEqualTo(Arrays.stream(values, first, first + 101).sorted().toArray()[50]);
    }
  }
}
