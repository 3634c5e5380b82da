package org.gainsmith.chain.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gainsmith.chain.compare.Difference.Summary;
import org.gainsmith.io.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ComparisonTest {
  private static final String CLEAN = "detector,pid,gain,sigma\n27M,1,0.5,0.01\n27M,2,0.25,0.02\n";
  @TempDir Path folder;
  private int files;

  @Test
  void givesPerCentDifferencesOverThePidsThatBothAccept() throws IOException {
    Solution a =
        table(
            """
            band,detector,pid,accepted,gain,sigma
            030,'=x,1,1,101,1
            030,'=x,2,1,206,2
            030,'=x,3,0,999,1
            030,'=x,4,1,999,1
            044,y,1,1,49,NaN
            """);
    Solution b = table("detector,pid,gain\n=x,1,100\n=x,2,200\n=x,3,1\ny,1,50\nz,1,1\n");
    Comparison comparison = Comparison.of(a, b);
    Summary x = comparison.rows().get(1).summary();
    assertThat(
            new double[] {
              x.pids(),
              x.meanPercent(),
              x.rmsPercent(),
              x.scatterPercent(),
              x.maxAbsPercent(),
              x.rmsSigma()
            })
        .containsExactly(new double[] {2, 2, Math.sqrt(5), 1, 3, Math.sqrt(5)}, within(1e-12));
    assertThat(comparison.notes()).singleElement().asString().endsWith(": z.");
    assertThat(Comparison.of(b, a).rows())
        .map(Comparison.Row::band)
        .containsExactly("030", "030", "044", "044");
    comparison.writeCsv(folder.resolve("out.csv"));
    assertThat(Files.readString(folder.resolve("out.csv")))
        .contains("\n030,'=x,2,2.0,", "\n044,,1,-2.0,2.0,0.0,2.0,NaN\n");
    Solution other = table(CLEAN);
    assertThatThrownBy(() -> Comparison.of(a, other)).hasMessageContaining("in common");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFF# detector pid gain\r\n\r\nDetector, PID, Gain, Sigma\r\n27M, 2, .25, 2e-2\r\n27M,1,.5,.01",
        "Detector\tPID\tGain (V/K)\tsigma [V/K_CMB]\n27M\t1\t0.5\t0.01\n27M\t2\t0.25\t0.02\n",
        "sep=;\ndetector;pid;gain;sigma;\n27M;1;0,5;0,01;\n;;;;\n27M;2;2,5E-01;0,02;\n",
        "\tgain\tpid\tsigma\tdetector\n0\t0.5\t1\t0.01\t27M\n1\t0.25\t2.0\t0.02\t27M\n",
        "# detector pid  gain sigma\n  27M   1 0.5 0.01\n# note\n27M 2 0.25 0.02 \n",
        "\"detector\",\"pid\",\"gain\",\"sigma\",accepted\n\"27M\",1,0.5,0.01,TRUE\n27M,2,0.25,0.02,1\n27M,3,,,False"
      })
  void readsTablesAsPeopleSaveThem(String text) throws IOException {
    List<Curve> clean = table(CLEAN).curves();
    assertThat(table(text).curves()).usingRecursiveComparison().isEqualTo(clean);
    Path wide = Files.write(folder.resolve("wide.csv"), text.getBytes(StandardCharsets.UTF_16));
    assertThat(Solution.readTable(wide).curves()).usingRecursiveComparison().isEqualTo(clean);
  }

  @Test
  void pairsDetectorsThatAreSpeltDifferently() throws IOException {
    Solution other = table(CLEAN.replace("27M", "LFI27-m"));
    assertThat(Comparison.of(table(CLEAN), other).differences()).hasSize(1);
  }

  @Test
  void namesTheLineAndTheCause() {
    assertThatThrownBy(() -> table(CLEAN + "\n27M,2,1,1\n"))
        .hasMessageEndingWith("line 5 repeats PID 2 of 27M");
    assertThatThrownBy(() -> table(CLEAN + "27M,3,1f,1"))
        .hasMessageContaining("line 4 has the gain \"1f\"");
    assertThatThrownBy(() -> table(CLEAN + "27M,3,0,5,0,1")).hasMessageContaining("more fields");
    assertThatThrownBy(() -> table(CLEAN + "27M,3")).hasMessageEndingWith("line 4 has no gain");
    Map.of(
            "detector,pid,gain,gain\n27M,1,1,2", "two columns named gain",
            "detector,pid,gain,flag\n27M,1,1,1", "'flag' but none named just accepted",
            "detector,pid,gain,sigma (mV/K)\n27M,1,1,1", "none named just sigma",
            "detector,pid,gain,accepted\n27M,1,1,", "neither 1 nor 0",
            "detector,pid,gain,accepted\n27M,1,1,-1", "neither 1 nor 0",
            "detector;pid;gain\n27M;6.000;1", "may part thousands",
            "detector,pid,gain\n27M,6,\"990,000\"", "may part thousands",
            "detector pid gain sigma\n27M 6  0.01", "fewer fields")
        .forEach(
            (text, cause) -> assertThatThrownBy(() -> table(text)).hasMessageContaining(cause));
    assertThatThrownBy(() -> table("a,b\n1,2")).hasMessageContaining("no header line");
  }

  @Test
  void mangledTablesGiveGainsOrAMessage() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 300; trial++) {
      StringBuilder text = new StringBuilder(CLEAN);
      text.setCharAt(random.nextInt(text.length()), "\",;\t\n #-e9".charAt(random.nextInt(10)));
      try {
        assertThat(table(text.toString()).curves()).isNotEmpty();
      } catch (BadInputException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 299);
  }

  private Solution table(String text) throws IOException {
    return Solution.readTable(Files.writeString(folder.resolve(files++ + ".csv"), text));
  }
}
