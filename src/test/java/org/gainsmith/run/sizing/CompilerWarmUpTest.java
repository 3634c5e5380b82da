package org.gainsmith.run.sizing;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompilerWarmUpTest {
  private double now;

  @ParameterizedTest
  @CsvSource({"0, 9, 0", "3, 0, 3", "3, 6, 9", "3, 100, 15"})
  void endsOnceTheCompilerHasBeenQuiet(double leastSeconds, double busyUntil, double end) {
    CompilerWarmUp warmUp =
        new CompilerWarmUp(leastSeconds, () -> now, () -> Math.min(now, busyUntil) / 2);
    while (!warmUp.getAsBoolean()) {
      now += 0.25;
    }
    assertThat(now).isEqualTo(end);
  }
}
