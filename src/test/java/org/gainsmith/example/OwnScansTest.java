package org.gainsmith.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.gainsmith.chain.Results;
import org.gainsmith.diagnostics.Estimate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnScansTest {
  /** Four σ: one seed in 16,000 would fail. */
  @Test
  void theExampleRecoversItsGain(@TempDir Path folder) {
    OwnScans.main(new String[] {folder.toString()});
    Estimate g0 = Results.of(folder.resolve("out")).g0(0);
    assertThat(g0.sigma()).isLessThan(2e-3);
    assertThat(g0.mean()).isCloseTo(2, within(4 * g0.sigma()));
  }

  @Test
  void theManualShowsTheExampleAsItIs() throws IOException {
    String source = Files.readString(Path.of("src/test/java/org/gainsmith/example/OwnScans.java"));
    assertThat(Files.readString(Path.of("docs", "java-api.md")))
        .contains(source.substring(source.indexOf("import ")));
  }
}
