package org.gainsmith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import org.gainsmith.chain.SyntheticRun;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands that read an output folder: report, export and compare. */
class ResultCommandsTest {
  @TempDir Path folder;

  @BeforeEach
  void writeARun() {
    SyntheticRun.small(5).write(folder, 2, 12);
  }

  @Test
  void reportExportAndCompareFollowOneAnother() {
    Path table = folder.resolve("gains.csv");
    assertThat(run(0, "report", folder)).contains("Not converged", "report.html");
    assertThat(table).doesNotExist();
    run(0, "report", folder, "--tables");
    assertThat(run(0, "export", folder, "--format", "commander3")).contains("2 files");
    Path page = folder.resolve("c.html");
    assertThat(run(0, "compare", table, folder.resolve("export/commander3"), "--output", page))
        .containsPattern("030 +28M +50 +0.0000 +0.0000");
    assertThat(page).isNotEmptyFile();
  }

  @Test
  void slipsGetAMessageAndCostNothing() {
    Path setup = folder.resolve("setup.h5");
    assertThat(run(2, "report", folder, "--output", setup)).contains("ends in .html");
    assertThat(run(2, "report", folder, "--truth", folder.resolve("t.csv")))
        .contains("no such file");
    assertThat(run(2, "export", folder, "--output", setup)).contains("exists already");
    assertThat(run(2, "report", folder, "--burn-in", 12))
        .contains("--burn-in must be from 0 to 11");
    assertThat(run(2, "export", folder, "--burn-in", -1))
        .contains("--burn-in must be from 0 to 11");
    assertThat(run(2, "export", folder, "--thin", 0)).contains("--thin");
    assertThat(run(2, "compare", folder, setup)).contains("holds no gains");
    assertThat(run(2, "compare", folder, setup, "--csv", setup)).contains("would replace");
  }

  private static String run(int status, Object... arguments) {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    String[] words = Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new);
    assertThat(Main.execute(out, out, words)).as(text.toString()).isEqualTo(status);
    return text.toString();
  }
}
