package org.gainsmith.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.io.Json;
import org.junit.jupiter.api.Test;

/**
 * The API's names, PIDs and draws, against the tables that release 0.1.0 made of the same chain.
 */
class PosteriorDrawsTest {
  private static final Path STORED = Path.of("src", "test", "resources", "format-1");

  @Test
  void theDrawsAverageToTheStoredTables() throws IOException {
    Path folder = STORED.resolve("products");
    Results results = Results.of(folder);
    PosteriorDraws draws = results.draws();
    assertThat(List.of(draws.chains(), draws.count(0), draws.count(1))).containsExactly(2, 50, 50);

    var summary = Json.read(folder.resolve("summary.json"));
    assertThat(draws.g0(0)).hasDimensions(2, 50);
    assertThat(mean(draws.g0(0)))
        .isCloseTo(summary.at("/bands/030/g0/mean").asDouble(), within(1e-14));
    assertThat(mean(draws.dipoleAmplitudeMicroK().orElseThrow()))
        .isCloseTo(summary.at("/solar_dipole/amplitude_uK/mean").asDouble(), within(1e-9));

    double[][] means = new double[2][12];
    List<Integer> order = new ArrayList<>();
    draws.forEachGains(
        (chain, draw, detector, gains) -> {
          Arrays.setAll(means[detector], j -> means[detector][j] + gains[j] / 100);
          if (detector == 1) {
            order.add(50 * chain + draw);
          }
        });
    assertThat(order).isEqualTo(IntStream.range(0, 100).boxed().toList());
    List<String> rows = Files.readAllLines(folder.resolve("gains.csv"));
    assertThat(rows).hasSize(25);
    for (String row : rows.subList(1, rows.size())) {
      String[] cells = row.split(",", -1);
      int detector = results.detectors().indexOf(cells[1]);
      int pid = Integer.parseInt(cells[2]);
      assertThat(results.bands().get(results.bandOf(detector))).isEqualTo(cells[0]);
      assertThat(results.accepted(detector, pid)).isEqualTo(cells[3].equals("1"));
      assertThat(means[detector][pid - results.pids(detector)[0]])
          .isCloseTo(Double.parseDouble(cells[4]), within(1e-9));
    }
  }

  @Test
  void pidsAndBandsThatTheRunLacksAreToldApart() {
    Results results = Results.of(STORED.resolve("known-sky"));
    assertThat(results.pids(1)).hasSize(34).startsWith(1).endsWith(36).doesNotContain(11, 12);
    assertThat(List.of(0, 11, 37)).noneMatch(pid -> results.accepted(1, pid));
    assertThat(results.g0("030")).isEqualTo(results.g0(0));
    assertThatThrownBy(() -> results.g0("044")).hasMessageContaining("only [030]");
  }

  private static double mean(double[][] chains) {
    return Arrays.stream(chains).flatMapToDouble(Arrays::stream).average().orElseThrow();
  }
}
