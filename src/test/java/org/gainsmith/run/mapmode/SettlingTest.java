package org.gainsmith.run.mapmode;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettlingTest {
  @ParameterizedTest
  @CsvSource({"0, false, 0.01, 0.01", "3, false, 0.01, 0.1", "0, true, 0, 0.1", "3, true, 2, 2"})
  void aRoundThatChangesTheScansOrTheirNoiseHasNotSettled(
      int rejected, boolean refits, double fromStep, double expected) {
    assertThat(Settling.allowingFor(rejected, refits, fromStep)).isEqualTo(expected);
  }
}
