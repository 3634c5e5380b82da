package org.gainsmith.run.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.gainsmith.parallel.CountingCommunicator.Operation;
import org.gainsmith.parallel.WiredRanks;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The benchmark's counts, and what tools/scaling.py makes of them. No test here judges a time. */
class ScalingTest {
  private static final String TOOL = Path.of("tools/scaling.py").toAbsolutePath().toString();
  private static final int SWEEPS = 8;
  private static final int PIDS = 300;

  @TempDir static Path folder;
  private static BenchResult pair;

  @BeforeAll
  static void sweep() throws IOException {
    pair = bench(2, 1);
    Files.write(
        folder.resolve("sweep.jsonl"),
        List.of(bench(1, 1).json(), pair.json(), bench(2, 2).json()));
  }

  private static BenchResult bench(int ranks, int groupSize) {
    var plan =
        new Benchmark.Plan(
            Optional.empty(), 0, 2, PIDS, false, SWEEPS, false, groupSize, 0, folder);
    return WiredRanks.run(ranks, world -> Benchmark.run(plan, world, 1)).get(0).orElseThrow();
  }

  @Test
  void wholeDetectorsSendOnlySumsAndTheirDraws() {
    var traffic = pair.phases().get("sampling").traffic();

    assertThat(traffic.get(Operation.EXCHANGE).messages()).isZero();
    assertThat(traffic.get(Operation.SUM).messages())
        .isPositive()
        .isEqualTo(2 * traffic.get(Operation.SUM).calls());
    // Rank 1's detector: each draw, and the checkpoint.
    assertThat(traffic.get(Operation.GATHER).bytes())
        .isCloseTo(PIDS * ((long) SWEEPS * Float.BYTES + Double.BYTES), withinPercentage(5));
    assertThat(folder.toFile().list()).noneMatch(name -> name.contains("scratch"));
  }

  @Test
  void theModelForetellsTheMessagesOfALargerJob() {
    String out = tool("sweep.jsonl", "--group-size", "4").out();
    double measured = (double) bench(8, 4).phases().get("sampling").total().messages() / SWEEPS;

    String model = out.substring(out.indexOf("MODEL, not a measurement"));
    assertThat(row(model, "8"))
        .last()
        .satisfies(
            cell -> assertThat(Double.parseDouble(cell)).isCloseTo(measured, withinPercentage(3)));
    assertThat(row(model, "1024")).isNotEmpty();
  }

  @Test
  void efficienciesAreTabulatedJudgedAndPlotted() throws IOException {
    Python.run(folder, "", "matplotlib");
    Files.write(folder.resolve("known.jsonl"), List.of(timed(2, 5.5, 7), timed(1, 10, 10)));
    Result result = tool("known.jsonl", "--require", "0.9", "0.8", "--plot", "known.png");

    assertThat(row(result.out(), "2")).containsSequence("5.50", "0.91", "700.0", "0.71");
    assertThat(result.out()).contains("met: the reduction's", "MISSED: the sampling's");
    assertThat(result.status()).isEqualTo(1);
    assertThat(folder.resolve("known.png")).isNotEmptyFile();
  }

  @Test
  void aCutLineIsNamed() throws IOException {
    Files.write(folder.resolve("cut.jsonl"), List.of(pair.json(), pair.json().substring(0, 99)));
    assertThat(tool("cut.jsonl"))
        .isEqualTo(
            new Result(
                2, "", "scaling.py: cut.jsonl:2: is not a line of `gainsmith bench --json`\n"));
  }

  private static String timed(int ranks, double reductionSeconds, double samplingSeconds) {
    Map<String, Phase> phases =
        Map.of(
            "reduction", new Phase(100, reductionSeconds, 0, 0, 0, Map.of()),
            "sampling", new Phase(10, samplingSeconds, 0, 0, 0, Map.of()));
    return new BenchResult(
            BenchResult.FORMAT, ranks, 1, false, 2, PIDS, 1, 1e-4, 1e9, 0, phases, Map.of())
        .json();
  }

  private static List<String> row(String tables, String ranks) {
    String line = tables.lines().filter(l -> l.matches("\\| +" + ranks + " .*")).findFirst().get();
    return Stream.of(line.split("\\|", -1)).map(String::strip).filter(c -> !c.isEmpty()).toList();
  }

  private static Result tool(String... arguments) {
    Python.run(folder, "");
    var command = Stream.concat(Stream.of("/usr/bin/python3", TOOL), Stream.of(arguments));
    return Launcher.start(folder, Map.of(), command.toList()).finish();
  }
}
