package org.gainsmith.report.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;

class AxisTest {
  @Test
  void aLogarithmicAxisHasTrueTicksHoweverShortItIs() {
    for (double decades : new double[] {0.05, 0.6, 1.1, 2.4, 6}) {
      assertThat(new Axis(-0.32, -0.32 + decades, true).ticks(5, 0))
          .hasSizeBetween(2, 6)
          .allSatisfy(
              tick ->
                  assertThat(Math.log10(Double.parseDouble(tick.label())))
                      .isCloseTo(tick.value(), within(1e-12)));
    }
  }

  /** A pause of 60 days after PID 50 would put four dates on one spot. */
  @Test
  void datesStandAtTheirPidsAndDoNotCrowdInAPause() {
    TimeAxis time =
        new TimeAxis(new double[] {0, 50, 51, 100}, new double[] {55_000, 55_050, 55_110, 55_159});
    List<Axis.Tick> ticks = time.ticks(new Axis(0, 100, false), 8);
    assertThat(ticks)
        .extracting(Axis.Tick::label)
        .containsExactly("55000", "55020", "55040", "55060", "55120", "55140");
    assertThat(ticks.get(4).value()).isCloseTo(61, within(1e-9));
    assertThat(time.mjdAt(101)).isNaN();
  }
}
