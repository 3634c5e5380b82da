package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.testing.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BurnInTest {
  private static final String SETTINGS =
      Fixtures.chain(20, 20) + Fixtures.FIXED_PRIOR + Fixtures.NO_MAPS;

  @TempDir Path folder;

  @Test
  void aStoredChainGivenAnotherBurnInHasTheResultsOfARunBegunWithIt() throws IOException {
    Path run = Fixtures.runFile(folder, SETTINGS);
    Path out = folder.resolve("out");
    Path other = folder.resolve("other");
    assertThat(Commands.execute("run", run, "--burn-in", 4, "--output", other).status()).isZero();
    assertThat(Commands.execute("run", run).status()).isZero();
    assertThat(Files.mismatch(out.resolve("gains.csv"), other.resolve("gains.csv"))).isPositive();
    Map<Path, String> draws = Fixtures.snapshot(out.resolve("chain_01"));

    assertThat(Commands.execute("run", run, "--burn-in", 4).status()).isZero();
    Fixtures.assertSameGains(out, other);
    assertThat(Fixtures.summary(out).get("burn_in").asInt()).isEqualTo(4);
    assertThat(StoredRun.open(out).burnIn()).isEqualTo(4);
    assertThat(Fixtures.snapshot(out.resolve("chain_01"))).isEqualTo(draws);
    assertThat(Commands.execute("maps", run, "--output", other).status()).isZero();
  }

  @Test
  void aBurnInThatLeavesNoDrawIsRefusedBeforeAnyWork() {
    Path run = Fixtures.runFile(folder, SETTINGS);
    assertThatThrownBy(() -> Calibration.of(run).burnIn(20).run())
        .hasMessageContaining("leaves none of the 20");
    assertThat(Commands.execute("run", run, "--burn-in", -1).status()).isEqualTo(2);
    assertThat(folder.resolve("out")).doesNotExist();
  }
}
