package org.gainsmith.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.gainsmith.testing.Missions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsManualTest {
  private static final Path PAGE = Path.of("docs", "settings.md");
  private static final Path MISSION_PAGE = Path.of("docs", "simulation.md");
  private static final String HEADING = "## Reference\n\n";

  @Test
  void theReferenceIsWhatTheDeclarationsSay() throws IOException {
    assertReference(PAGE, RunSettings.SCHEMA);
  }

  @Test
  void soIsTheMissionFilesAndItsExampleIsValid() throws IOException {
    assertReference(MISSION_PAGE, MissionKeys.ROOT);
    assertThat(examples(MISSION_PAGE))
        .isNotEmpty()
        .allMatch(text -> !Missions.of(text).bands().isEmpty());
  }

  private static void assertReference(Path file, Section schema) throws IOException {
    String page = Files.readString(file);
    String reference = SettingsReference.markdown(schema).stripTrailing() + "\n";
    String expected = page.substring(0, page.indexOf(HEADING)) + HEADING + reference;
    if (Boolean.getBoolean("updateDocs")) {
      Files.writeString(file, expected);
    }
    assertThat(Files.readString(file))
        .as("to update the page: mvn test -Dtest=SettingsManualTest -DupdateDocs")
        .isEqualTo(expected);
  }

  private static List<String> examples(Path page) throws IOException {
    return Pattern.compile("(?s)```toml\n(.*?)```")
        .matcher(Files.readString(page))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  @Test
  void everyExampleIsAValidRunFile(@TempDir Path folder) throws IOException {
    List<String> examples = examples(PAGE);
    Files.writeString(folder.resolve("bad_pids.csv"), "pid\n7\n");
    assertThat(examples).isNotEmpty();
    for (String example : examples) {
      assertThat(RunSettings.parse(example, folder.resolve("run.toml")).bands()).isNotEmpty();
    }
  }
}
