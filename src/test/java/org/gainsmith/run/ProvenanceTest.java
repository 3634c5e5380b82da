package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.jhdf.HdfFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.gainsmith.numerics.Blas;
import org.gainsmith.testing.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProvenanceTest {
  @Test
  void theSummaryTheReportAndEverySegmentNameTheProgram(@TempDir Path folder) throws IOException {
    Instant before = Instant.now().minusSeconds(1);
    String settings = Fixtures.chain(12, 6) + Fixtures.NO_MAPS + Fixtures.FIXED_PRIOR;
    Path output = Calibration.of(Fixtures.runFile(folder, settings)).threads(1).run().folder();

    JsonNode origin = Fixtures.summary(output).get("provenance");
    assertThat(origin.get("release").asText())
        .isEqualTo(Commands.execute("--version").out().strip());
    assertThat(origin.get("commit").asText()).matches("unknown|.*[0-9a-f]{12}(-dirty)?");
    assertThat(Instant.parse(origin.get("date").asText())).isBetween(before, Instant.now());
    assertThat(origin.get("jdk").asText()).contains(Runtime.version().toString());
    assertThat(origin.get("blas").asText()).isEqualTo(Blas.name());
    assertThat(origin.get("transport").asText()).isEqualTo("none (one rank)");

    List<Path> segments = Fixtures.segments(output, 2);
    assertThat(segments).hasSize(2);
    for (Path segment : segments) {
      try (HdfFile file = new HdfFile(segment)) {
        for (String key : List.of("release", "commit", "jdk", "blas", "transport")) {
          String text = origin.get(key).asText();
          assertThat(file.getAttribute(key).getData()).isEqualTo(text);
          assertThat(output.resolve("report.html")).content().contains(text);
        }
        Instant written = Instant.parse((String) file.getAttribute("date").getData());
        assertThat(written).isBetween(before, Instant.now());
      }
    }
  }
}
