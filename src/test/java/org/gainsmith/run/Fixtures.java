package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** A tiny mission for end-to-end tests, and readers of the files that a run writes. */
final class Fixtures {
  static final String MISSION =
      """
      [scan]
      pids = 90
      pid_seconds = 120
      gaps = ["31-34"]
      [sky]
      nside = 8
      [[band]]
      preset = "lfi30"
      detectors = ["27M", "27S", "28M"]
      sample_rate_hz = 4
      nside = 16
      noise_scale = 0.02
      [[jump]]
      pid = 60
      size = 0.02
      detectors = ["27S"]
      """;

  static final String BAND = "[[band]]\nname = \"030\"\nsimulation = \"mission.toml\"\n";
  static final String NO_MAPS = "[output]\nmaps = false\n";
  static final String FIXED_PRIOR = "[gain.prior]\nsigma0 = 1e-4\nalpha = -2.5\n";

  /** Keeps what a run says. */
  static class Heard implements RunListener {
    final List<String> lines = new ArrayList<>();

    @Override
    public void message(String text) {
      lines.add(text);
    }

    @Override
    public void warning(String text) {
      lines.add("warning: " + text);
    }
  }

  /** How the gains in one table lie against those in another, in units of the other's σ. */
  record Agreement(
      double rmsOffset, double worstOffset, double medianWidth, double worstWidthError) {}

  private Fixtures() {}

  static String chain(int samples, int checkpointEvery) {
    return "[chain]\nburn_in = 10\nsamples = %s\ncheckpoint_every = %s\n"
        .formatted(samples, checkpointEvery);
  }

  /** Writes the mission and a run file for it, and returns that. */
  static Path runFile(Path folder, String settings) {
    write(folder.resolve("mission.toml"), MISSION);
    return write(folder.resolve("run.toml"), settings + BAND);
  }

  static Path write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static JsonNode summary(Path output) throws IOException {
    return new ObjectMapper().readTree(output.resolve("summary.json").toFile());
  }

  static List<Path> segments(Path output, int chain) {
    Path folder = output.resolve("chain_0" + chain);
    String[] names = folder.toFile().list((dir, name) -> name.endsWith(".h5"));
    return names == null ? List.of() : Stream.of(names).sorted().map(folder::resolve).toList();
  }

  /** Every file's time and content, to show that nothing was touched. */
  static Map<Path, String> snapshot(Path folder) throws IOException {
    Map<Path, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        files.put(
            file,
            Files.getLastModifiedTime(file) + " " + Arrays.hashCode(Files.readAllBytes(file)));
      }
    }
    return files;
  }

  static void assertSameGains(Path output, Path reference) {
    assertThat(output.resolve("gains.csv")).hasSameBinaryContentAs(reference.resolve("gains.csv"));
  }

  /** The means agree to 0.01 σ and the widths to 1 %, for every detector and PID. */
  static void assertSamePosterior(Path output, Path reference) throws IOException {
    Agreement agreement = compare(output.resolve("gains.csv"), reference.resolve("gains.csv"));
    assertThat(agreement.worstOffset()).isLessThan(0.01);
    assertThat(agreement.worstWidthError()).isLessThan(0.01);
  }

  static Agreement compare(Path table, Path reference) throws IOException {
    Map<String, double[]> ours = columns(table, "gain", "sigma");
    Map<String, double[]> theirs = columns(reference, "gain", "sigma");
    assertThat(theirs).isNotEmpty();
    assertThat(ours.keySet()).containsAll(theirs.keySet());
    double[] offsets =
        theirs.keySet().stream()
            .mapToDouble(
                key -> Math.abs(ours.get(key)[0] - theirs.get(key)[0]) / theirs.get(key)[1])
            .sorted()
            .toArray();
    double[] widths =
        theirs.keySet().stream()
            .mapToDouble(key -> ours.get(key)[1] / theirs.get(key)[1])
            .sorted()
            .toArray();
    int last = offsets.length - 1;
    return new Agreement(
        Math.sqrt(Arrays.stream(offsets).map(x -> x * x).sum() / offsets.length),
        offsets[last],
        widths[widths.length / 2],
        Math.max(1 - widths[0], widths[last] - 1));
  }

  /** The named columns of a table of gains, by detector and PID. */
  static Map<String, double[]> columns(Path table, String... names) throws IOException {
    Map<String, double[]> gains = new HashMap<>();
    try (CSVParser rows =
        CSVParser.parse(Files.readString(table), CSVFormat.DEFAULT.builder().setHeader().get())) {
      rows.forEach(
          row ->
              gains.put(
                  row.get("detector") + " " + row.get("pid"),
                  Stream.of(names).map(row::get).mapToDouble(Double::parseDouble).toArray()));
    }
    return gains;
  }
}
