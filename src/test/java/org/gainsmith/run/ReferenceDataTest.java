package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.gainsmith.testing.SharedData;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files from Commander's own writers, against the exact posterior from dense algebra. */
class ReferenceDataTest {
  /** With 1,800 draws the Monte Carlo error is 0.024 σ in the means and 1.7 % in the widths. */
  @ParameterizedTest
  @CsvSource({"commander3-year, 030, 0.3, 0.1", "commander4-year, 094, 0.5, 0.2"})
  void theRunFileGivesTheExactPosterior(
      String name, String band, double rmsOffset, double widthError, @TempDir Path output)
      throws IOException {
    Path data = SharedData.path(name);
    Calibration.of(data.resolve("run.toml")).output(output).mapNside(16).run();

    var agreement = Fixtures.compare(output.resolve("gains.csv"), data.resolve("posterior.csv"));
    assertThat(agreement.rmsOffset()).isLessThan(rmsOffset);
    assertThat(agreement.medianWidth()).isBetween(1 - widthError, 1 + widthError);
    JsonNode summary = Fixtures.summary(output);
    assertThat(summary.at("/draws").asInt()).isEqualTo(1800);
    assertThat(summary.at("/bands/" + band + "/g0/ess").asDouble()).isGreaterThan(900);
    assertThat(summary.at("/solar_dipole/amplitude_uK/rhat").asDouble()).isBetween(0.99, 1.02);
  }
}
