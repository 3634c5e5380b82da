package org.gainsmith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.gainsmith.run.Version;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
  static Set<String> commands() {
    return Main.withAllCommands().getSubcommands().keySet();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasHelpWithItsOwnExampleAndIsInTheManual(String command) throws IOException {
    Result help = Commands.execute(command, "--help");
    assertThat(help.status()).isZero();
    assertThat(Commands.execute("help", command)).isEqualTo(help);
    assertThat(help.out()).containsPattern("(?s)Examples?:.*gainsmith " + command);
    assertThat(Files.readString(Path.of("docs", "commands.md"))).contains("| `" + command);
  }

  @Test
  void theVersionIsTheProjects() throws IOException {
    assertThat(Commands.execute("--version").out()).isEqualTo("gainsmith " + Version.NUMBER + "\n");
    assertThat(Files.readString(Path.of("pom.xml")))
        .containsPattern("<artifactId>gainsmith</artifactId>\\s*<version>" + Version.NUMBER + "<");
    assertThat(Files.readString(Path.of("CITATION.cff"))).contains("version: " + Version.NUMBER);
  }

  @Test
  void completionKnowsEveryCommand() {
    assertThat(Commands.execute("completion").out()).contains(commands()).contains("--max-time");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rnu x.toml                 | unknown command rnu; did you mean run?
          run x.toml --rank 2        | unknown option --rank; did you mean --ranks?
          run                        | RUN.toml
          run x.toml --samples many  | 'many'
          run x.toml --ranks 0       | --ranks
          run x.toml --max-time soon | 'soon' is not a time
          """)
  void aWrongCommandLineGetsAShortMessage(String line, String message) {
    Result result = Commands.execute((Object[]) line.split(" ", -1));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).startsWith("gainsmith: ").contains(message);
    assertThat(result.err().lines()).hasSizeLessThan(3);
  }

  @ParameterizedTest
  @CsvSource({"90,90", "1.5s,1.5", "45min,2700", "1h30m,5400", "10:30,630", "1-12:00:05,129605"})
  void timesAreReadWithUnitsOrAsSlurmWritesThem(String text, double seconds) {
    assertThat(new TimeLimit().convert(text).toMillis()).isEqualTo(Math.round(1000 * seconds));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0", "-5", "1:75", "1-12:00", "1h30", "1e9"})
  void anUnclearTimeIsRefused(String text) {
    assertThatThrownBy(() -> new TimeLimit().convert(text)).hasMessageContaining("is not a time");
  }
}
