package org.gainsmith.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.testing.Missions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each effect that the simulator injects goes through files, the reduction and the sampler. The
 * gains must be right with the run file that the simulator writes, and wrong without the effect's
 * lines.
 *
 * <p>A recovery fails by chance about once in 3000 seeds: 240 gains may not pass 5 σ, nor the
 * reduced χ² of some 10,000 degrees of freedom stray by 0.06, which is 4 σ.
 */
class InjectedEffectsTest {
  private static final double MAX_PULL = 5;
  private static final int DRAWS = 120;

  @TempDir Path folder;

  private static Mission mission(String sky, String band, String rest) {
    return Missions.of(
        """
        scan = {pids = 60, pid_seconds = 70}
        sky = {nside = 32, masked_excess = 0.3 %s}
        band = [{sample_rate_hz = 4, nside = 64, noise_scale = 0.003 %s}]
        %s
        """
            .formatted(sky, band, rest));
  }

  private String write(Mission mission) throws IOException {
    String run = Files.readString(MissionWriter.write(mission, folder, 1));
    return run.substring(run.indexOf("\n\n[")) + Calibrated.truePrior(mission);
  }

  private Calibrated recovered(Mission mission, String run) {
    Calibrated recovery = Calibrated.of(mission, run, DRAWS, folder);

    assertThat(recovery.worstGainPull()).isLessThan(MAX_PULL);
    assertThat(recovery.estimate(ArrayNames.REDUCED_CHI_SQUARE, 0).mean())
        .isCloseTo(1, within(0.06));
    return recovery;
  }

  private void assertBiasedWithout(String lines, Mission mission, String run) {
    String blind = run.replaceAll("(?m)^" + lines + ".*\n", "");
    assertThat(blind).isNotEqualTo(run);
    double pull = Calibrated.of(mission, blind, DRAWS / 4, folder).worstGainPull();

    assertThat(pull).isGreaterThan(2 * MAX_PULL);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mask            | ",
        "beam_moments    | , beam_spill = 0.01",
        "sky_fwhm_arcmin | , fwhm_arcmin = 600",
        "\\[\\[band.detector.*\\n.*\\n | , detector = [{name = '28M', foreground_scale = 1.3}]"
      })
  void gainsAreRightOnlyIfTheEffectIsModelled(String lines, String effect) throws IOException {
    Mission mission = mission("", effect == null ? "" : effect, "");
    String run = write(mission);
    recovered(mission, run);
    assertBiasedWithout(lines, mission, run);
  }

  @Test
  void recoversTheLagOfEachDetector() throws IOException {
    Mission mission =
        mission("", "", "lag = [{milliseconds = 20}, {milliseconds = -30, detectors = '28S'}]");
    String run = write(mission);
    Calibrated recovery = recovered(mission, run);
    // The limit is about 4 σ.
    assertThat(recovery.estimate(ArrayNames.TIME_LAG, 0).mean()).isCloseTo(0.020, within(0.001));
    assertThat(recovery.estimate(ArrayNames.TIME_LAG, 3).mean()).isCloseTo(-0.010, within(0.001));
    assertBiasedWithout("fit_time_lag", mission, run);
  }

  @Test
  void recoversSidelobePickUp() throws IOException {
    Mission mission = mission("", ", sidelobe_fraction = 0.01", "");
    String run = write(mission);
    assertAmplitude(recovered(mission, run), 1, 1, 0.02);
    assertBiasedWithout("sidelobes", mission, run);
  }

  @Test
  void recoversTheAmplitudesOfTheSkyAndOfAFurtherMap() throws IOException {
    Mission mission = mission(", amplitude = 1.02", ", template_amplitude = 0.4", "");
    String run = write(mission);
    Calibrated recovery = recovered(mission, run);
    assertAmplitude(recovery, 0, 1.02, 0.002);
    assertAmplitude(recovery, 1, 0.4, 0.004);
    assertBiasedWithout("\\[\\[band.template.*\n.*\n", mission, run);
  }

  private static void assertAmplitude(
      Calibrated recovery, int index, double truth, double maxSigma) {
    var amplitude = recovery.estimate(ArrayNames.AMPLITUDE, index);
    assertThat(Calibrated.pull(amplitude, truth)).isCloseTo(0, within(4.0));
    assertThat(amplitude.sigma()).isLessThan(maxSigma);
  }

  /** The prior's standard deviation is 0.18 µK a mode, so the noise is a tenth of the others'. */
  @Test
  void recoversThePolarisationQuadrupole() throws IOException {
    double[] microkelvin = {0.3, -0.35, 0.25, 0.4, -0.3};
    Mission mission =
        Missions.of(
            """
            scan = {pids = 60, pid_seconds = 70}
            sky = {quadrupole_uK = [0.3, -0.35, 0.25, 0.4, -0.3]}
            band = [{sample_rate_hz = 4, nside = 64, noise_scale = 5e-5}]
            """);
    String run = write(mission);
    Calibrated recovery = recovered(mission, run);
    for (int mode = 0; mode < microkelvin.length; mode++) {
      var coefficient = recovery.estimate(ArrayNames.QUADRUPOLE, mode);
      assertThat(Calibrated.pull(coefficient, microkelvin[mode] / 1e6)).isCloseTo(0, within(4.0));
      assertThat(coefficient.sigma()).isLessThan(0.03e-6);
    }
    assertBiasedWithout("quadrupole", mission, run);

    String fromPrior = run.replace("\"sample\"", "\"prior\"");
    var ignoringData =
        Calibrated.of(mission, fromPrior, DRAWS, folder).estimate(ArrayNames.QUADRUPOLE, 3);
    assertThat(ignoringData.mean()).isCloseTo(0, within(0.07e-6));
    assertThat(ignoringData.sigma()).isCloseTo(0.18e-6, within(0.05e-6));
  }

  @Test
  void recoversGainsFromDiodeFilesWithNoNoiseParameters() throws IOException {
    Mission mission = mission("", ", diodes = true, state_noise = false", "");
    recovered(mission, write(mission));
  }

  @Test
  void recoversGainsUnderAllEffectsAtOnce() throws IOException {
    Mission mission =
        mission(
            ", quadrupole_uK = [0.1, 0.2, -0.2, 0, 0.1], solar_dipole_uK = 3355",
            ", beam_spill = 0.005, sidelobe_fraction = 0.01, fwhm_arcmin = 300, diodes = true,"
                + " template_amplitude = -0.2, detector = [{name = '27S', foreground_scale = 0.9}]",
            "");
    recovered(mission, write(mission));
  }

  @ParameterizedTest
  @CsvSource({"false, 2", "true, 4"})
  void recoversGainsUnderAllEffectsAndAWrongMap(boolean refine, int errorNside) throws IOException {
    Mission mission =
        mission(
            ", quadrupole_uK = [0.1, 0.2, -0.2, 0, 0.1]",
            ", beam_spill = 0.005, sidelobe_fraction = 0.01, template_amplitude = -0.2,"
                + " detector = [{name = '27S', foreground_scale = 0.9}]",
            """
            map_error = {i_uK = 10, qu_uK = 2, min_multipole = 3, max_multipole = 4, nside = %s}
            lag = [{milliseconds = 20}]
            jump = [{pid = 30, size = 0.02, detectors = '28M'}]
            """
                .formatted(errorNside));
    String run = write(mission);
    String inMapMode =
        run.replaceFirst("(?s)\\[sky].*?\n\n", "").replace("find_jumps = false", "")
            + "[sky]\nquadrupole = 'sample'\nmode = 'map'\nnside = 2\nrefine = %s\n"
                .formatted(refine);
    recovered(mission, inMapMode);
  }

  @Test
  void badPidsAreRejectedForTheirReasonsAndADeadDetectorIsLeftOut() throws IOException {
    Mission mission =
        mission(
            "",
            "",
            """
            fault = [
              {kind = "noisy", pids = 10, detectors = "27M"},
              {kind = "non_finite", pids = 20, detectors = "27M"},
              {kind = "flagged", pids = 30, detectors = "27M"},
              {kind = "missing", pids = 40, detectors = "27M"},
              {kind = "dead", detectors = "28S"}]
            """);
    Calibrated recovery = recovered(mission, write(mission));
    Map<Integer, PidStatus> rejected =
        Map.of(
            10, PidStatus.CHI_SQUARE,
            20, PidStatus.NOT_FINITE,
            30, PidStatus.TOO_FEW_SAMPLES,
            40, PidStatus.NO_DATA);
    for (int pid = 1; pid <= 60; pid++) {
      assertThat(recovery.results().status(recovery.detectors().get(0), pid))
          .isEqualTo(rejected.getOrDefault(pid, PidStatus.ACCEPTED));
    }
    assertThat(recovery.gainPulls()).hasSize(3 * 60);
    assertThat(recovery.results().run().warnings()).anyMatch(warning -> warning.contains("28S"));
  }
}
