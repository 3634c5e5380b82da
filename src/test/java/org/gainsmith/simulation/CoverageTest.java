package org.gainsmith.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.gainsmith.testing.Missions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Errors are as large as the error bars say, with a third of the sky masked.
 *
 * <p>Under the orbital dipole alone all gains of a simulation share g0's error, so that their rms
 * pull needs a thousand simulations; validation/gain_model runs those. Here the total signal
 * calibrates and the drifts are rough, so the 5000 gains are nearly independent and the rms
 * scatters by 0.012. The test then fails by chance about once in 3000 sets of seeds.
 */
class CoverageTest {
  private static final int SEEDS = 3;

  private record Design(String scan, String band) {}

  private static final List<Design> DESIGNS =
      List.of(
          new Design("gaps = '41-50'", "sample_rate_hz = 4"),
          new Design("span_days = 365", "detectors = '27M'"),
          new Design("span_days = 730", "preset = 'lfi44', sample_rate_hz = 1"),
          new Design(
              "span_days = 182",
              "preset = 'lfi70', sample_rate_hz = 7.3, detectors = ['18M', '23S']"));

  @Test
  void pullsHaveAnRmsOfOne(@TempDir Path folder) {
    DoubleStream.Builder pulls = DoubleStream.builder();
    for (int seed = 0; seed < SEEDS * DESIGNS.size(); seed++) {
      Design design = DESIGNS.get(seed % DESIGNS.size());
      String mission =
          """
          seed = %s
          scan = {pids = 130, pid_seconds = 70, %s}
          sky = {nside = 8, masked_fraction = 0.333, masked_excess = 0.3}
          drift = {rms = 0.02, alpha = -1}
          band = [{name = "a", nside = 16, noise_scale = 0.02, %s}]
          """
              .formatted(seed, design.scan(), design.band());
      String tables = Calibrated.truePrior(Missions.of(mission)) + "calibrator = 'total'";
      Arrays.stream(Calibrated.inMemory(mission, tables, 200, folder, "a").gainPulls())
          .forEach(pulls);
    }
    double[] all = pulls.build().toArray();
    assertThat(Calibrated.rms(all)).isCloseTo(1, within(0.05));
  }
}
