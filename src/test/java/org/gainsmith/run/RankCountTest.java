package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A chain does not depend on the layout. The mission has three detectors and a jump. */
class RankCountTest {
  @TempDir Path folder;

  private Path run(String settings, String name, int ranks, int samples) {
    Path file = Fixtures.runFile(folder, Fixtures.chain(samples, 25) + settings + Fixtures.NO_MAPS);
    Path output = folder.resolve(name);
    ThreadRanks.run(
        ranks, world -> Calibration.of(file).output(output).communicator(world).threads(1).run());
    return output;
  }

  @ParameterizedTest
  @ValueSource(strings = {"", Fixtures.FIXED_PRIOR})
  void oneTwoThreeAndFiveRanksAgree(String prior) throws IOException {
    Path reference = run(prior, "one", 1, 60);
    for (int ranks : List.of(2, 3, 5)) {
      Path output = run(prior, "ranks" + ranks, ranks, 60);
      Fixtures.assertSamePosterior(output, reference);
      assertThat(Fixtures.summary(output).get("ranks").asInt()).isEqualTo(ranks);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"teams = 2", "group_size = 2", "teams = 9\ngroup_size = 9"})
  void teamsAndGroupsChangeNothing(String layout) throws IOException {
    Fixtures.assertSamePosterior(
        run("[parallel]\n" + layout + "\n", "five", 5, 30), run("", "one", 1, 30));
  }

  @Test
  void aChainGoesOnWithAnotherNumberOfRanks() throws IOException {
    run("", "mixed", 3, 20);
    run("[parallel]\nteams = 2\n", "mixed", 4, 35);
    Path output = run("", "mixed", 1, 50);
    assertThat(Fixtures.summary(output).get("resumed_at").asInt()).isEqualTo(35);
    Fixtures.assertSamePosterior(output, run("", "one", 1, 50));
  }

  @Test
  void teamsFormOnlyWhereEachKeepsARankForEveryDetector() {
    assertThat(ChainTeam.count(Optional.empty(), 7, 2, 4)).isEqualTo(1);
    assertThat(ChainTeam.count(Optional.empty(), 8, 2, 4)).isEqualTo(2);
    assertThat(ChainTeam.count(Optional.empty(), 12, 4, 4)).isEqualTo(2);
    assertThat(ChainTeam.count(Optional.of(4), 3, 4, 4)).isEqualTo(3);
  }
}
