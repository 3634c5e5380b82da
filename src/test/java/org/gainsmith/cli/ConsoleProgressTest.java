package org.gainsmith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ConsoleProgressTest {
  private final StringWriter text = new StringWriter();
  private final AtomicLong nanos = new AtomicLong();

  private ConsoleProgress console(boolean terminal) {
    return new ConsoleProgress(new PrintWriter(text), new PrintWriter(text), terminal, nanos::get);
  }

  @Test
  void theTimeRemainingCountsNeitherEarlierSamplesNorASlowStart() {
    ConsoleProgress console = console(false);
    console.progress("Sampling", 500, 1000);
    nanos.set(50_000_000_000L);
    console.progress("Sampling", 501, 1000);
    nanos.set(149_000_000_000L);
    console.progress("Sampling", 600, 1000);
    assertThat(text.toString().lines())
        .containsExactly(
            "Sampling: 500/1000",
            "Sampling: 501/1000",
            "Sampling: 600/1000 (60%), 7 min remaining");
  }

  @Test
  void aDayLongJobLeavesAShortPlainLog() {
    ConsoleProgress console = console(false);
    for (int second = 0; second <= 86_400; second++) {
      nanos.set(second * 1_000_000_000L);
      console.progress("Sampling", second, 86_400);
    }
    assertThat(text.toString())
        .doesNotContain("\r", "\u001B")
        .endsWith("Sampling: 86400/86400 in 24 h 0 min\n");
    assertThat(text.toString().lines().count()).isBetween(288L, 330L);
  }

  @Test
  void aTerminalRedrawsOneLineAndLeavesItForAWarning() {
    ConsoleProgress console = console(true);
    console.progress("Sampling", 0, 10);
    console.progress("Sampling", 1, 10);
    nanos.set(800_000_000L);
    console.progress("Sampling", 5, 10);
    console.warning("look");
    assertThat(text.toString())
        .contains("\r\u001B[KSampling [########--------] 5/10 (50%), 1.0 s remaining\n")
        .endsWith(" remaining\ngainsmith: warning: look\n");
  }
}
