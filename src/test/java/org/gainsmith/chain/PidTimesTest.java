package org.gainsmith.chain;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.gainsmith.tod.PidGrid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PidTimesTest {
  private static final PidGrid GRID = new PidGrid(3, 200);

  private static double[] clock(double start, double step) {
    return IntStream.range(0, GRID.length()).mapToDouble(q -> start + step * q).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "Julian dates, 2455056.5, 0.04, outside the years",
    "Unix seconds, 1.25e9, 3600, outside the years",
    "on-board ticks, 1.06e14, 2.4e8, outside the years",
    "days from the start, 0, 1, outside the years",
    "seconds from the start, 0, 120, outside the years",
    "years, 2009.6, 0.001, outside the years",
    "seconds added to an MJD, 55056, 120, span 65.4 years",
    "one date for all, 55056, 0, do not advance",
    "backwards, 55056, -1, do not advance"
  })
  void otherClocksAreNotUsed(String clock, double start, double step, String reason) {
    PidTimes times = PidTimes.checked("030", GRID, clock(start, step));
    assertThat(times.known()).as(clock).isFalse();
    assertThat(times.problem().orElseThrow()).contains("band 030", reason);
  }

  @ParameterizedTest
  @CsvSource({"55056, 0.03", "64000, 3", "52131, 16", "55056, 0.0001"})
  void datesAreKeptExactly(double start, double step) {
    PidTimes times = PidTimes.checked("030", GRID, clock(start, step));
    assertThat(times.problem()).isEmpty();
    assertThat(times.mjds()).isEqualTo(clock(start, step));
    assertThat(times.mjd(3)).isEqualTo(start);
    assertThat(times.mjd(2)).isNaN();
  }

  @ParameterizedTest
  @CsvSource({"0", "NaN"})
  void dataWithoutTimesAreNoProblem(double placeholder) {
    PidTimes times = PidTimes.checked("030", GRID, clock(placeholder, 0));
    assertThat(times.known()).isFalse();
    assertThat(times.problem()).isEmpty();
  }

  @Test
  void aFewDamagedTimesLoseOnlyThemselves() {
    double[] stored = clock(55_056, 1);
    stored[0] = 0;
    stored[7] = 1e30;
    stored[8] = Double.NaN;
    PidTimes times = PidTimes.checked("030", GRID, stored);
    assertThat(times.timedPids()).hasSize(197).doesNotContain(3, 10, 11);
  }
}
