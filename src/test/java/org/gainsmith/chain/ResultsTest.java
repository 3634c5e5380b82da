package org.gainsmith.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.CsvText;
import org.gainsmith.io.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsTest {
  @TempDir Path folder;

  @Test
  void gainsAreTheMeanAndSpreadOfTheKeptDrawsOfUnequalChains() throws IOException {
    SyntheticRun run = SyntheticRun.small(10);
    ChainStore store = run.write(folder, 1, 7, 40);
    run.extend(store, 2, 0, 25);
    run.extend(store, 3, 0, 4);
    Results.of(folder).write();
    SummaryStatistics expected = new SummaryStatistics();
    for (int sample = 10; sample < 40; sample++) {
      for (int chain = 1; chain <= (sample < 25 ? 2 : 1); chain++) {
        expected.addValue(run.gain(chain, sample, run.description().detectors().get(2), 34));
      }
    }
    List<String> lines = Files.readAllLines(folder.resolve("gains.csv"));
    assertThat(lines)
        .hasSize(1 + 3 * 53 + 61)
        .startsWith("band,detector,pid,accepted,gain,sigma,mjd");
    assertThat(lines)
        .contains("030,dead,3,0,NaN,NaN,55000.75")
        .noneMatch(l -> l.startsWith("030,27M,22,"));
    String[] row =
        lines.stream()
            .filter(l -> l.startsWith("030,28M,34,0,"))
            .findAny()
            .orElseThrow()
            .split(",", -1);
    assertThat(Double.parseDouble(row[4])).isCloseTo(expected.getMean(), withinPercentage(1e-12));
    assertThat(Double.parseDouble(row[5]))
        .isCloseTo(expected.getStandardDeviation(), withinPercentage(1e-4));
    assertThat(summary().get("draws").asInt()).isEqualTo(45);
    assertThat(Files.readAllLines(folder.resolve("rejections.csv")))
        .hasSize(1 + 3 + 53 + 3 + 4)
        .contains("030,28M,34,chi-square too high", "030,dead,3,no signal");
  }

  @Test
  void nothingDependsOnWhereSegmentsEnd() throws IOException {
    SyntheticRun.small(10).write(folder.resolve("a"), 2, 40);
    SyntheticRun.small(10).write(folder.resolve("b"), 2, 1, 10, 11, 39, 40);
    Results.of(folder.resolve("a")).write();
    Results.of(folder.resolve("b")).write();
    for (String file : List.of("gains.csv", "summary.json")) {
      assertThat(folder.resolve("a/" + file)).hasSameBinaryContentAs(folder.resolve("b/" + file));
    }
  }

  @Test
  void summaryHoldsThePromisedKeys() throws IOException {
    SyntheticRun.small(50).write(folder, 2, 450);
    Results.of(folder).write();
    JsonNode json = summary();
    assertThat(json.get("converged").asBoolean()).isTrue();
    assertThat(List.of("draws", "ranks", "resumed_at").stream().map(k -> json.get(k).asInt()))
        .containsExactly(800, 2, 0);
    // Five standard errors of 800 independent draws: false alarms are under 1 in 10⁵.
    assertThat(json.at("/bands/030/g0/mean").asDouble()).isCloseTo(0.06, within(1.1e-6));
    assertThat(json.at("/bands/030/g0/sigma").asDouble()).isCloseTo(6e-6, withinPercentage(13));
    assertThat(json.at("/bands/030/g0/ess").asDouble()).isGreaterThan(400);
    assertThat(json.at("/solar_dipole/amplitude_uK/rhat").asDouble()).isBetween(0.99, 1.03);
    assertThat(json.at("/solar_dipole/amplitude_uK/mean").asDouble()).isCloseTo(3362, within(0.3));
    assertThat(json.at("/solar_dipole/longitude_deg/mean").asDouble())
        .isCloseTo(264.02, within(0.01));
    assertThat(json.at("/solar_dipole/latitude_deg/mean").asDouble())
        .isCloseTo(48.25, within(0.01));
    assertThat(json.at("/bands/044/amplitudes/sky/mean").asDouble()).isCloseTo(1, within(2e-4));
    JsonNode detectors = json.at("/bands/030/detectors");
    assertThat(detectors.at("/27M/jumps/0/pid").asInt()).isEqualTo(32);
    assertThat(detectors.at("/27M/jumps/0/size/mean").asDouble()).isCloseTo(0.01, within(2e-5));
    assertThat(detectors.at("/28M/prior_alpha/mean").asDouble()).isCloseTo(-2.5, within(0.02));
    assertThat(detectors.at("/28M/rejected_pids/chi_square").asInt()).isEqualTo(3);
    assertThat(detectors.at("/dead/used").booleanValue()).isFalse();
  }

  @Test
  void theTimeIsEmptyWhereTheDataHaveNoneOrAnotherClock() throws IOException {
    for (double start : new double[] {Double.NaN, 1.25e9}) {
      Path output = folder.resolve("from " + start);
      SyntheticRun.small(1).withClock(pid -> start + 3600 * pid).write(output, 1, 3);
      Results.of(output).write();
      assertThat(Files.readAllLines(output.resolve("gains.csv")).stream().skip(1))
          .hasSize(220)
          .allMatch(line -> line.matches("([^,]+,){6}"));
    }
  }

  /** Every second draw is off by 2, which a mean over every second draw would never see. */
  @Test
  void runningMeansAndHistogramsHoldEveryKeptDraw() {
    double[] chain = IntStream.range(0, 1000).mapToDouble(i -> i < 99 ? 50 : 2 * (i % 2)).toArray();
    Series series = Series.of("x", new double[][] {chain, new double[40]}, 99);
    assertThat(series.stride()).isEqualTo(2);
    RunningMean running = series.runningMeans().get(0);
    assertThat(running.draws()).startsWith(2, 4).endsWith(900, 901);
    assertThat(running.means()).containsOnly(new double[] {1, 902.0 / 901}, within(1e-14));
    assertThat(series.runningMeans().get(1).means()).isEmpty();
    assertThat(series.marginal().counts()).startsWith(450).endsWith(451);
  }

  @Test
  void aSingleSampleGivesStrictJsonAndAProvisionalVerdict() throws IOException {
    SyntheticRun.small(100).write(folder, 1, 1);
    Files.writeString(folder.resolve("run.json"), "{\"damaged");
    Results.of(folder).write();
    assertThat(Files.readString(folder.resolve("summary.json"))).doesNotContain("NaN", "Infinity");
    assertThat(summary().at("/bands/030/g0/sigma").isNull()).isTrue();
    assertThat(summary().get("verdict").asText()).contains("burn-in");
  }

  @Test
  void verdictTellsChainsThatDisagreeFromChainsThatAreShort() {
    SyntheticRun.small(10).withChainOffset(2).write(folder.resolve("apart"), 2, 300);
    Verdict apart = Results.of(folder.resolve("apart")).verdict();
    assertThat(apart.converged()).isFalse();
    assertThat(apart.headline()).contains("disagree");
    SyntheticRun.small(10).write(folder.resolve("short"), 2, 15);
    Verdict tooShort = Results.of(folder.resolve("short")).verdict();
    assertThat(tooShort.headline()).contains("too few draws");
    assertThat(tooShort.advice()).anyMatch(line -> line.contains("--samples 500"));
  }

  @Test
  void verdictDoubtsASolarDipoleThatIsNotTheKnownOne() {
    SyntheticRun.small(10).withSkyScale(1.002).write(folder.resolve("near"), 2, 300);
    assertThat(Results.of(folder.resolve("near")).verdict().headline()).isEqualTo("Converged");
    SyntheticRun.small(10).withSkyScale(1.01).write(folder.resolve("off"), 2, 300);
    assertThat(Results.of(folder.resolve("off")).verdict().fits()).isFalse();
    SyntheticRun.small(10).withSkyScale(-1).write(folder.resolve("reversed"), 2, 300);
    Verdict reversed = Results.of(folder.resolve("reversed")).verdict();
    assertThat(reversed.headline()).isEqualTo("Converged, but the model does not fit the data");
    assertThat(reversed.advice().get(0)).contains("by about 200 %", "velocities");
    assertThat(reversed.advice()).anyMatch(line -> line.startsWith("Amplitude 030/sky is -1.00"));
  }

  @Test
  void anotherBurnInGivesTheGainsOfARunThatHadIt() {
    SyntheticRun.small(2).write(folder.resolve("short"), 2, 12);
    SyntheticRun.small(7).write(folder.resolve("long"), 2, 12);
    Results later = Results.of(StoredRun.open(folder.resolve("short"), OptionalInt.of(7)));
    assertThat(later.run().kept()).isEqualTo(10);
    assertThat(later.gains(0).orElseThrow().mean())
        .isEqualTo(Results.of(folder.resolve("long")).gains(0).orElseThrow().mean());
  }

  @Test
  void namesStayTextInCsv() {
    assertThat(CsvText.field("030")).isEqualTo("030");
    assertThat(CsvText.field("=1+1")).isEqualTo("'=1+1");
    assertThat(CsvText.field(" @a,\"b\"")).isEqualTo("\"' @a,\"\"b\"\"\"");
    for (String name : List.of("-x", "'-x", "'x", "+")) {
      assertThat(CsvText.name(CsvText.field(name))).isEqualTo(name);
    }
  }

  @Test
  void saysWhyAFolderHasNoResults() {
    assertThatThrownBy(() -> Results.of(folder.resolve("x")))
        .hasMessageEndingWith("no such folder");
    assertThatThrownBy(() -> Results.of(folder)).hasMessageEndingWith("holds no Gainsmith chain");
    SyntheticRun.small(0).write(folder, 0, 10);
    assertThatThrownBy(() -> Results.of(folder)).hasMessageContaining("no samples yet");
  }

  private JsonNode summary() throws IOException {
    return Json.read(folder.resolve("summary.json"));
  }
}
