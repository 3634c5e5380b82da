package org.gainsmith.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.chain.compare.Comparison;
import org.gainsmith.chain.compare.Solution;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.report.plot.Axis;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String MARKUP = "\"'></svg><b id=x>&amp;<script>document.title=1</script>";
  @TempDir Path folder;

  @Test
  void showsEverythingInABrowserAndNamesStayText() throws IOException, InterruptedException {
    int[] pids = IntStream.rangeClosed(1, 40).toArray();
    new SyntheticRun(20, new BandInfo(MARKUP, List.of(MARKUP, "dead", "28M"), pids))
        .write(folder, 2, 320);
    writeNoiseMaps("<b id=x>.fits", 4);
    writeNoiseMaps("<b id=x>_input_sky.fits", 4);
    Results results = Results.of(folder);
    results.write();
    Files.copy(folder.resolve("gains.csv"), folder.resolve("truth.csv"));
    Report.write(results);
    Solution solution = Solution.read(folder, OptionalInt.empty(), Map.of());
    ComparisonReport.write(Comparison.of(solution, solution), folder.resolve("compare.html"));

    try (Browser browser = new Browser(folder.resolve("profile"))) {
      browser.open(folder.resolve("report.html"));
      assertThat(browser.value("all('main h2')[0].innerText").asText()).isEqualTo("Converged");
      assertThat(browser.value("document.body.innerText").asText())
          .contains(
              "Absolute gain g0, band " + MARKUP,
              "Solar dipole",
              "Band <b id=x>",
              "Input sky",
              "left out")
          .contains("raw", "gap", "jump", "truth", "Autocorrelation", "the first sample")
          .contains("Differences between chains", "Spectrum", "rejected for χ²", "sampling");
      assertThat(browser.value("all('#maps figure > img').map(i => i.naturalWidth)").toString())
          .isEqualTo("[520,520,520,520,520,520]");
      assertThat(browser.value("all('#gains path.line.c0')[0].getBBox().width").asInt())
          .isGreaterThan(900);
      assertThat(browser.value("all('nav a').every(a => all(a.hash).length == 1)").asBoolean())
          .isTrue();
      String visible = "all('#prior figure').filter(f => f.checkVisibility()).length";
      assertThat(browser.value(visible).asInt()).isEqualTo(3);
      browser.click("#prior details:not([open]) summary");
      assertThat(browser.value(visible).asInt()).isEqualTo(6);
      assertSound(browser);
      browser.resize(500);
      assertSound(browser);
      browser.open(folder.resolve("compare.html"));
      assertThat(browser.value("all('figure').length").asInt()).isEqualTo(4);
      assertSound(browser);
    }
  }

  private static void assertSound(Browser browser) throws IOException, InterruptedException {
    assertThat(browser.complaints()).isEmpty();
    assertThat(browser.value("all('script, #x, link, [src^=http]').length").asInt()).isZero();
    assertThat(browser.value("document.documentElement.scrollWidth - innerWidth").asInt())
        .isNotPositive();
  }

  @Test
  void staysUnderTenMegabytesForAllOfLfi() throws IOException {
    // Plots are binned to 500 points, so the page is as large here as with 44,000 PIDs.
    int[] pids = IntStream.rangeClosed(1, 1000).toArray();
    List<String> names = IntStream.range(0, 22).mapToObj(d -> "detector " + d).toList();
    new SyntheticRun(50, new BandInfo("all", names, pids)).write(folder, 2, 500);
    for (int file = 0; file < 15; file++) {
      writeNoiseMaps(file + ".fits", 64);
    }
    Report.write(Results.of(folder));
    assertThat(Files.size(folder.resolve("report.html"))).isBetween(1_000_000L, 10_000_000L);
  }

  @Test
  void survivesOneSampleOfOnePidAndDamagedExtras() throws IOException {
    new SyntheticRun(100, new BandInfo("030", List.of("27M"), new int[] {5})).write(folder, 1, 1);
    Files.writeString(folder.resolve("truth.csv"), "nothing");
    Files.writeString(Files.createDirectory(folder.resolve("maps")).resolve("bad.fits"), "nothing");
    Report.write(Results.of(folder));
    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("still in burn-in", "true gains are not shown", "Not shown: ")
        .doesNotContain(">NaN", "Infinity");
  }

  @Test
  void roundsToWhatIsKnown() {
    assertThat(withError(0.06464881, 2.52e-5)).isEqualTo("0.064649 ± 0.000025");
    assertThat(withError(989_831, 421)).isEqualTo("989830 ± 420");
    assertThat(withError(7.8123e-8, 3.1e-11)).isEqualTo("(7.8123 ± 0.0031)e-8");
    assertThat(withError(3362.08, 0)).isEqualTo("3362.08 (fixed)");
    assertThat(new Axis(0.06461, 0.06469, false).ticks(5, 0))
        .map(Axis.Tick::label)
        .containsExactly("0.06462", "0.06464", "0.06466", "0.06468");
  }

  private static String withError(double mean, double sigma) {
    return Numbers.withError(new Estimate(mean, sigma, 0, 0, 0, 0, 0), 1);
  }

  /** White noise, which compresses worst. */
  private void writeNoiseMaps(String name, int nside) {
    Random random = new Random(1);
    float[] values = new float[12 * nside * nside];
    for (int pixel = 0; pixel < values.length; pixel++) {
      values[pixel] = (float) random.nextGaussian();
    }
    Arrays.fill(values, 0, 4, Float.NaN);
    List<MapColumn> columns =
        List.of("I", "Q", "U").stream().map(stokes -> new MapColumn(stokes, "K", values)).toList();
    MapWriter.write(folder.resolve("maps").resolve(name), nside, columns, "noise");
  }
}
