package org.gainsmith.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsManualTest {
  private static final Path PAGE = Path.of("docs", "settings.md");
  private static final String HEADING = "## Reference\n\n";

  @Test
  void theReferenceIsWhatTheDeclarationsSay() throws IOException {
    String page = Files.readString(PAGE);
    String reference = SettingsReference.markdown(RunSettings.SCHEMA).stripTrailing() + "\n";
    String expected = page.substring(0, page.indexOf(HEADING)) + HEADING + reference;
    if (Boolean.getBoolean("updateDocs")) {
      Files.writeString(PAGE, expected);
    }
    assertThat(Files.readString(PAGE))
        .as("to update the page: mvn test -Dtest=SettingsManualTest -DupdateDocs")
        .isEqualTo(expected);
  }

  @Test
  void everyExampleIsAValidRunFile(@TempDir Path folder) throws IOException {
    List<String> examples =
        Pattern.compile("(?s)```toml\n(.*?)```")
            .matcher(Files.readString(PAGE))
            .results()
            .map(match -> match.group(1))
            .toList();
    Files.writeString(folder.resolve("bad_pids.csv"), "pid\n7\n");
    assertThat(examples).isNotEmpty();
    for (String example : examples) {
      assertThat(RunSettings.parse(example, folder.resolve("run.toml")).bands()).isNotEmpty();
    }
  }
}
