package org.gainsmith.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.gainsmith.chain.Results;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.testing.Missions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The choices of the gain model, through whole runs on simulated missions. Ratios compare runs on
 * the very same noise. Pulls fail by chance less than once in 1000 seeds. validation/gain_model has
 * the versions with many seeds and PIDs.
 */
class GainModelTest {
  private static final String YEAR = mission(365);
  private static final String STEP = "jump = [{pid = 80, size = 0.012, detectors = '28S'}]";

  @TempDir Path folder;

  private static String mission(int days) {
    return """
        scan = {pids = 200, pid_seconds = 70, span_days = %s}
        sky = {nside = 8}
        band = [{sample_rate_hz = 1, nside = 8, noise_scale = 0.02, detectors = ["27M", "28S"]}]
        """
        .formatted(days);
  }

  private Calibrated run(String mission, String tables, int draws) {
    return Calibrated.inMemory(mission, tables, draws, folder, "030");
  }

  @Test
  void theLearntPriorMixesAndServesAsWellAsTheTrueOne() {
    Calibrated told = run(YEAR, Calibrated.truePrior(Missions.of(YEAR)), 300);
    Calibrated learnt = run(YEAR, "", 600);
    assertThat(learnt.error() / told.error()).isLessThan(1.2);
    assertThat(learnt.width() / told.width()).isBetween(1 / 1.2, 1.2);
    for (int detector = 0; detector < 2; detector++) {
      assertThat(learnt.estimate(ArrayNames.PRIOR_SIGMA0, detector).ess())
          .isGreaterThan(0.05 * 600);
      assertThat(learnt.estimate(ArrayNames.PRIOR_ALPHA, detector).ess()).isGreaterThan(0.05 * 600);
      assertThat(Calibrated.pull(learnt.estimate(ArrayNames.PRIOR_ALPHA, detector), -2.5))
          .isCloseTo(0, within(4.0));
    }
  }

  @Test
  void aJumpIsFoundReportedAndHarmless() {
    String steady = YEAR + "drift = {rms = 0.001}\n";
    Calibrated smooth = run(steady, "", 300);
    Calibrated found = run(steady + STEP, "", 300);
    assertThat(smooth.results().series(ArrayNames.JUMP_SIZE)).isEmpty();
    assertThat(found.results().series(ArrayNames.JUMP_SIZE)).hasSize(1);
    Results.Jump jump = found.results().jumps(found.detectors().get(1)).get(0);
    assertThat(jump.pid()).isEqualTo(80);
    assertThat(Calibrated.pull(jump.size(), 0.012)).isCloseTo(0, within(4.0));
    assertThat(jump.size().sigma()).isLessThan(0.002);
    assertThat(found.error() / smooth.error()).isLessThan(1.5);
    Calibrated blind = run(steady + STEP, Calibrated.truePrior(Missions.of(steady)), 100);
    assertThat(found.worstGainPull()).isLessThan(5);
    assertThat(blind.worstGainPull()).isGreaterThan(5);
  }

  @Test
  void smoothersRankByTheirErrors() {
    String noisy = YEAR.replace("0.02", "0.1") + STEP;
    List<Double> errors =
        List.of("'wiener'", "'boxcar', boxcar_pids = 10", "'none'").stream()
            .map(smoother -> "gain = {calibrator = 'total', smoother = " + smoother + "}")
            .map(tables -> run(noisy, tables, 100).error())
            .toList();
    assertThat(errors).isSorted();
    assertThat(errors.get(2)).isGreaterThan(2 * errors.get(1));
  }

  @Test
  void everyCalibratorRecoversG0OverAYear() {
    for (String calibrator : List.of("orbital", "total", "paper")) {
      Calibrated run = run(YEAR, "gain = {calibrator = '" + calibrator + "'}", 200);
      assertThat(run.g0Pull(0)).as(calibrator).isCloseTo(0, within(4.0));
      assertThat(run.width()).as(calibrator).isLessThan(0.003);
    }
  }

  @Test
  void aShortSpanIsWarnedOfAndDefeatsThePapersStep() {
    Calibrated month = run(mission(30), "", 100);
    assertThat(month.results().run().warnings()).anyMatch(text -> text.contains("too short"));
    Calibrated half = run(mission(182), "", 100);
    assertThat(half.results().run().warnings()).isEmpty();
    assertThat(half.g0Pull(0)).isCloseTo(0, within(4.0));
    assertThatThrownBy(() -> run(mission(182), "gain = {calibrator = 'paper'}", 100))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("diverges");
  }

  @Test
  void aJointRunTightensEachBandsG0() {
    String band = "sample_rate_hz = 1, nside = 8, noise_scale = 0.02";
    String mission =
        """
        scan = {pids = 60, pid_seconds = 70}
        sky = {nside = 8}
        band = [
          {preset = "lfi30", detectors = ["27M", "28S"], %1$s},
          {preset = "lfi44", detectors = ["24M", "25S"], %1$s},
          {preset = "lfi70", detectors = ["18M", "19S"], %1$s}]
        """
            .formatted(band);
    String prior = Calibrated.truePrior(Missions.of(mission));
    String[] names = {"030", "044", "070"};
    Calibrated joint = Calibrated.inMemory(mission, prior, 600, folder, names);
    for (int b = 0; b < names.length; b++) {
      Calibrated alone = Calibrated.inMemory(mission, prior, 600, folder, names[b]);
      assertThat(joint.results().g0(b).sigma()).isLessThan(0.85 * alone.results().g0(0).sigma());
      assertThat(joint.results().g0(b).ess()).isGreaterThan(300);
      assertThat(joint.g0Pull(b)).isCloseTo(0, within(4.0));
    }
  }
}
