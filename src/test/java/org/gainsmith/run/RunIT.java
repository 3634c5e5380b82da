package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gainsmith.run.Fixtures.assertSameGains;
import static org.gainsmith.run.Fixtures.segments;
import static org.gainsmith.run.Fixtures.summary;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.Launcher.Running;
import org.gainsmith.testing.SharedData;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher as users meet it: real processes, signals, locks and disks. */
class RunIT {
  private static final int SAMPLES = 400;
  private static final String SETTINGS = Fixtures.chain(SAMPLES, 10) + Fixtures.NO_MAPS;

  /** Keeps a run going until it is stopped. */
  private static final String ENDLESS = "--samples=1000000";

  @TempDir static Path unbroken;
  @TempDir Path folder;
  private Path output;

  @BeforeAll
  static void runUnbroken() {
    Fixtures.runFile(unbroken, SETTINGS);
    assertStatus(Launcher.run(unbroken, "run", "run.toml", "--output", "."), 0);
  }

  @BeforeEach
  void writeRunFile() {
    Fixtures.runFile(folder, SETTINGS);
    output = folder.resolve("out");
  }

  private static void assertStatus(Result result, int status) {
    assertThat(result.status()).as(result.out() + result.err()).isEqualTo(status);
    assertThat(result.out() + result.err()).doesNotContain("\tat ", "Exception");
  }

  private void awaitNewSegment(Running run) {
    int before = segments(output, 1).size();
    run.await(() -> segments(output, 1).size() > before);
  }

  @Test
  void killsAndSignalsLoseNothingAndASecondRunIsRefused() throws IOException {
    try (Running first = Launcher.start(folder, "run", "run.toml")) {
      awaitNewSegment(first);
      first.signal("STOP");
      Result second = Launcher.run(folder, "run", "run.toml", "--overwrite");
      assertStatus(second, 2);
      assertThat(second.err()).contains("in use by another run");
      first.signal("KILL");
      first.finish();
    }
    for (String signal : List.of("TERM", "KILL", "USR1", "KILL")) {
      try (Running run = Launcher.start(folder, "run", "run.toml")) {
        awaitNewSegment(run);
        run.signal(signal);
        assertStatus(run.finish(), signal.equals("KILL") ? 137 : 75);
      }
    }
    Result last = Launcher.run(folder, "run", "run.toml");
    assertStatus(last, 0);
    assertThat(last.err()).isEmpty();
    assertThat(summary(output).get("resumed_at").asInt()).isBetween(40, SAMPLES - 1);
    assertSameGains(output, unbroken);
  }

  @Test
  void signalsDuringTheReductionKeepItsFinishedPart() {
    String endless = Fixtures.MISSION.replace("pids = 90", "pids = 90000");
    Fixtures.write(folder.resolve("mission.toml"), endless);
    long cached = 0;
    for (String signal : List.of("USR1", "TERM")) {
      try (Running run = Launcher.start(folder, "run", "run.toml", "--threads=1", "--samples=11")) {
        run.await(() -> pidsReduced(run.out()).length > 1);
        run.signal(signal);
        Result stopped = run.finish();
        assertStatus(stopped, 75);
        long[] reduced = pidsReduced(stopped.out());
        assertThat(reduced[0]).isGreaterThanOrEqualTo(cached);
        cached = reduced[reduced.length - 1];
        assertThat(cached).isGreaterThan(reduced[0]);
        assertThat(stopped.out()).doesNotContain("Sampling");
      }
    }
  }

  private static long[] pidsReduced(String progress) {
    return Pattern.compile("Reducing.*?: (\\d+)/")
        .matcher(progress)
        .results()
        .mapToLong(line -> Long.parseLong(line.group(1)))
        .toArray();
  }

  @Test
  void theTimeLimitStopsARunWithACheckpoint() {
    Calibration.of(folder.resolve("run.toml")).samples(11).run();
    Result stopped = Launcher.run(folder, "run", "run.toml", ENDLESS, "--max-time", "0.1s");
    assertStatus(stopped, 75);
    assertThat(stopped.out()).contains("same command to resume");
    assertThat(segments(output, 2)).last().asString().endsWith("12_00000012.h5");
  }

  @Test
  void ranksStopTogetherAndResumeOnAnotherNumber() throws IOException {
    Launcher.assumeMpj();
    try (Running run = Launcher.start(folder, "run", "run.toml", ENDLESS, "--ranks", "5")) {
      awaitNewSegment(run);
      List<ProcessHandle> ranks = run.process().descendants().toList();
      run.signal("TERM");
      assertStatus(run.finish(), 75);
      assertThat(ranks).hasSizeGreaterThanOrEqualTo(4).noneMatch(ProcessHandle::isAlive);
    }
    assertStatus(Launcher.run(folder, "run", "run.toml", "--ranks", "2"), 0);
    assertThat(summary(output).get("resumed_at").asInt()).isPositive();
    Fixtures.assertSamePosterior(output, unbroken);
  }

  @Test
  void aFileThatOnlyOneRankReadsEndsTheJobWithOneMessage() throws IOException {
    Launcher.assumeMpj();
    assertStatus(Launcher.run(folder, "simulate", "mission.toml", "--output", "data"), 0);
    Path last = folder.resolve("data/band_030/tod_000004.h5");
    assertThat(last).exists();
    Files.writeString(last, "not HDF5");
    Result result = Launcher.run(folder, "run", "data/run.toml", "--ranks", "3");
    assertStatus(result, 2);
    assertThat(result.err().lines()).singleElement().asString().contains("tod_000004.h5");
  }

  @Test
  void twoRanksGiveTheExactPosteriorOfTheReferenceData() throws IOException {
    Launcher.assumeMpj();
    Path data = SharedData.path("commander3-year");
    String file = data.resolve("run.toml").toString();
    assertStatus(Launcher.run(folder, "run", file, "--ranks", "2", "--output", "out"), 0);
    var agreement = Fixtures.compare(output.resolve("gains.csv"), data.resolve("posterior.csv"));
    assertThat(agreement.rmsOffset()).isLessThan(0.3);
    assertThat(agreement.medianWidth()).isBetween(0.9, 1.1);
    assertThat(summary(output).get("ranks").asInt()).isEqualTo(2);
  }

  /** The disk is a small tmpfs that only this test's own mount namespace sees. */
  @Test
  void aFullDiskFailsWithAMessageAndTheRunGoesOnElsewhere() throws IOException {
    Launcher.assumeInstalled("unshare");
    Files.createDirectory(folder.resolve("small"));
    String script =
        """
        mount -t tmpfs -o size=1m tmpfs small && touch mounted || exit
        "$0" run run.toml --output small
        status=$?
        cp -r small out && exit $status
        """;
    List<String> command =
        List.of("unshare", "-rm", "sh", "-c", script, Launcher.SCRIPT.toString());
    Result full = Launcher.start(folder, Map.of(), command).finish();
    assumeTrue(Files.exists(folder.resolve("mounted")), "skipped: cannot mount a small disk");
    assertStatus(full, 1);
    assertThat(full.err())
        .contains("the samples will take about", "cannot write", "small/chain_0", "No space left");
    assertStatus(Launcher.run(folder, "run", "run.toml"), 0);
    assertThat(summary(output).get("resumed_at").asInt()).isPositive();
    assertSameGains(output, unbroken);
  }

  @Test
  void theDemoRecoversItsTrueGainsFromAnyFolder() {
    Result demo = Launcher.run(folder, "demo");
    assertStatus(demo, 0);
    assertThat(demo.out())
        .contains("Converged.", "Jump in 28M", "Without a sky_map", "gainsmith-demo");
    // The last column is rms error over σ. Smooth drifts leave some 20 independent errors in it.
    assertThat(demo.out().lines().filter(line -> line.matches(" +2[78][MS] .*")))
        .hasSize(4)
        .allSatisfy(
            row -> assertThat(Double.valueOf(row.replaceAll(".* ", ""))).isBetween(0.4, 2.0));
    assertThat(folder.resolve("gainsmith-demo/report.html")).isNotEmptyFile();
  }
}
