package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.gainsmith.testing.SharedData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Map mode on data whose sky is not the given map, against a posterior from dense algebra. */
class ImperfectSkyTest {
  /** With 1,200 draws the Monte Carlo error is 0.03 σ in the means and 2 % in each width. */
  @Test
  void theLinearisedModelGivesTheExactPosterior(@TempDir Path output) throws IOException {
    Path data = SharedData.path("imperfect-sky");
    String settings = Files.readString(data.resolve("run.toml")) + Fixtures.NO_MAPS;
    Calibration.of(settings, data).output(output).threads(1).run();

    var agreement = Fixtures.compare(output.resolve("gains.csv"), data.resolve("posterior.csv"));
    assertThat(agreement.rmsOffset()).isLessThan(0.15);
    assertThat(agreement.medianWidth()).isBetween(0.95, 1.05);
    JsonNode summary = Fixtures.summary(output);
    assertThat(summary.at("/verdict").asText()).isEqualTo("Converged");
    assertThat(summary.at("/bands/030/g0/tau").asDouble()).isBetween(0.5, 3.0);
  }

  /** The data saw WMAP's V band. Most of the error is g0's, which is 0.7 σ off in these data. */
  @ParameterizedTest
  @ValueSource(strings = {"", "sky_map = '../sky/wmap7_W_iqu_n32.fits'\nsky_unit = 'mK'"})
  void refiningComesCloseToTheTrueSky(String map, @TempDir Path folder) throws IOException {
    Score known = score("sky_map = 'true_sky.fits'", folder.resolve("known"));
    Score refined =
        score(map + "\n[sky]\nmode = 'map'\nnside = 8\nrefine = true", folder.resolve("refined"));
    assertThat(refined.rmsPull).isLessThan(1.4);
    assertThat(refined.rmsError / known.rmsError).isLessThan(1.3);
  }

  private record Score(double rmsPull, double rmsError) {}

  private static Score score(String rest, Path output) throws IOException {
    Path data = SharedData.path("imperfect-sky");
    String settings =
        """
        chain = {chains = 1, samples = 630, burn_in = 30}
        output = {maps = false}
        [[band]]
        name = '030'
        filelist = 'filelist.txt'
        frequency_ghz = 28.4
        mask = '../sky/wmap7_mask_n32.fits'
        """;
    Calibration.of(settings + rest, data).output(output).threads(1).run();

    Map<String, double[]> found = Fixtures.columns(output.resolve("gains.csv"), "gain", "sigma");
    Map<String, double[]> truth = Fixtures.columns(data.resolve("truth.csv"), "gain");
    double pulls = 0;
    double errors = 0;
    for (var row : truth.entrySet()) {
      double error = found.get(row.getKey())[0] - row.getValue()[0];
      pulls += Math.pow(error / found.get(row.getKey())[1], 2);
      errors += Math.pow(error / row.getValue()[0], 2);
    }
    return new Score(Math.sqrt(pulls / truth.size()), Math.sqrt(errors / truth.size()));
  }
}
