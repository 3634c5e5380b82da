package org.gainsmith.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.gainsmith.chain.Results;
import org.gainsmith.config.Setting;
import org.gainsmith.diagnostics.Estimate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What was written against release 0.1.0 keeps working. The lists were printed by that release: if
 * a test fails, mend the program and never the list.
 */
class ReleasedInterfaceTest {
  static final Path RELEASE = Path.of("src", "test", "resources", "release-0.1.0");

  private static final Pattern RANGE =
      Pattern.compile("number from ([-+.e\\d]+)(?: to ([-+.e\\d]+))?");

  @Test
  void everyCommandAndOptionIsKeptAndNothingNewMustBeGiven() throws Exception {
    List<String> released = Files.readAllLines(RELEASE.resolve("commands.txt"));
    List<String> today = Declared.commands();
    assertThat(today)
        .containsAll(released.stream().filter(line -> !line.contains(" needs ")).toList());
    assertThat(today)
        .filteredOn(line -> line.contains(" needs "))
        .filteredOn(line -> released.contains(line.replaceAll(" needs .*", " --help")))
        .isSubsetOf(released);
  }

  @Test
  void everySettingKeepsItsDefaultAndTakesTheValuesThatItTook() throws Exception {
    Map<String, Setting<?>> today = Declared.settings();
    List<String> released = Files.readAllLines(RELEASE.resolve("settings.tsv"));
    for (String line : released) {
      String[] cells = line.split("\t", -1);
      assertThat(today).containsKey(cells[0]);
      Setting<?> setting = today.get(cells[0]);
      if (!cells[1].equals("required")) {
        assertThat(Declared.fallback(setting)).as("default of " + cells[0]).isEqualTo(cells[1]);
      }
      for (Object value : valuesWithin(cells[2])) {
        assertThatCode(() -> setting.type().parser().parse(value, Path.of(".")))
            .as(cells[0] + " = " + value)
            .doesNotThrowAnyException();
      }
    }
    today.forEach(
        (name, setting) -> {
          String table = name.substring(0, name.lastIndexOf(' ') + 1);
          if (setting.fallback().isEmpty()
              && released.stream().anyMatch(line -> line.startsWith(table))) {
            assertThat(released).anyMatch(line -> line.startsWith(name + "\trequired"));
          }
        });
  }

  /** Each choice, both ends of a range, or else one value of the kind described. */
  private static List<Object> valuesWithin(String description) {
    List<Object> values = new ArrayList<>();
    Matcher range = RANGE.matcher(description);
    if (description.startsWith("\"")) {
      Pattern.compile("\"(\\w+)\"")
          .matcher(description)
          .results()
          .forEach(word -> values.add(word.group(1)));
    } else if (range.find()) {
      values.add(Double.valueOf(range.group(1)));
      values.add(range.group(2) == null ? Long.MAX_VALUE : (Object) Double.valueOf(range.group(2)));
    } else if (description.equals("true or false")) {
      values.addAll(List.of(true, false));
    } else {
      values.add(description.contains("PIDs") ? "20-35" : "text");
    }
    return values;
  }

  /** Four σ: one seed in 16,000 would fail. */
  @Test
  void theReleasesExampleCompilesAndRecoversItsGain(@TempDir Path folder)
      throws IOException, ReflectiveOperationException {
    String source = RELEASE.resolve("OwnScans.java").toString();
    String[] options = {"-proc:none", "-encoding", "UTF-8", "-d", folder.toString(), source};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, options)).isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      Object arguments = new String[] {folder.toString()};
      loader.loadClass("OwnScans").getMethod("main", String[].class).invoke(null, arguments);
    }
    Estimate g0 = Results.of(folder.resolve("out")).g0(0);
    assertThat(g0.sigma()).isLessThan(2e-3);
    assertThat(g0.mean()).isCloseTo(2, within(4 * g0.sigma()));
  }
}
