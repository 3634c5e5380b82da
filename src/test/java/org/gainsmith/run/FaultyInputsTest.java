package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import org.gainsmith.chain.compare.Comparison;
import org.gainsmith.chain.compare.Solution;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.testing.SharedData;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The reference data's inputs that release 0.1.0 misread, each with its own run file. */
class FaultyInputsTest {
  @TempDir Path output;

  private static Path runFile(String fault) {
    return SharedData.path("faults/" + fault + "/run.toml");
  }

  private void run(String fault) {
    Calibration.of(runFile(fault))
        .output(output)
        .samples(200)
        .threads(1)
        .listener(new Fixtures.Heard())
        .run();
  }

  @ParameterizedTest
  @CsvSource({
    "galactic-mask-columns, 'GAL020, GAL040'",
    "differential-pointing, differential data are not supported",
    "pids-with-verdicts, bad.csv: has a column of verdicts",
    "hdf5-2, h5repack"
  })
  void isRefusedForItsCause(String fault, String cause) {
    assertThatThrownBy(() -> run(fault))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"pids-with-index", "pids-under-title", "pids-as-npy"})
  void excludesJustThePidsThatAreMeant(String fault) {
    assertThat(RunSettings.read(runFile(fault)).bands().get(0).get(BandKeys.EXCLUDE_PIDS))
        .containsExactly(7, 12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"beam-table-frame", "intensity-only", "tqu-mask"})
  void givesTheTrueGains(String fault) throws IOException {
    run(fault);
    Path truth = runFile(fault).resolveSibling("truth.csv");
    Comparison comparison =
        Comparison.of(Solution.readTable(output.resolve("gains.csv")), Solution.readTable(truth));
    assertThat(comparison.rows()).isNotEmpty().allMatch(row -> row.summary().rmsSigma() < 2);
  }
}
