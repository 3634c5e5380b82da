package org.gainsmith.run.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.Calibration;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.sizing.Probe.PassCost;
import org.gainsmith.run.sizing.Probe.SamplingCost;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher.Result;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InspectionTest {
  @TempDir Path folder;
  private Path runFile;

  @BeforeEach
  void writeInputs() throws IOException {
    Files.writeString(
        folder.resolve("mission.toml"),
        """
        scan = {pids = 400, pid_seconds = 60, length_scatter = 0, gaps = ["31-34"]}
        sky = {nside = 8}
        [[band]]
        preset = "lfi30"
        detectors = ["27M", "28S"]
        sample_rate_hz = 2
        nside = 32
        noise_scale = 0.02
        """);
    runFile =
        Files.writeString(
            folder.resolve("run.toml"),
            """
            chain = {samples = 150, burn_in = 10, chains = 1}
            gain.prior = {sigma0 = 1e-4, alpha = -2.5}
            band = [{name = "030", simulation = "mission.toml", exclude_pids = [1, 2, 3]}]
            """);
  }

  @Test
  void showsTheDataAndTheNeedsAndWritesNothing() {
    Result result =
        Commands.execute("inspect", runFile, "--for-ranks", "1,8", "--trial-seconds", "0.02");

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out())
        .contains("396 listed from 1 to 400; 4 missing, 3 excluded", "nside 32 at 2.0", "28S")
        .containsPattern("\n +8 +1 +[0-9.]+ MB( +[0-9.]+ (s|min)){3}\n")
        .doesNotContain("NaN", "Infinity");
    assertThat(folder.toFile().list()).containsOnly("mission.toml", "run.toml");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "sky = {mode = 'map', nside = 4}\n"})
  void theDiskForetoldIsTheDiskUsed(String sky) throws IOException {
    Files.writeString(runFile, Files.readString(runFile) + sky);
    Forecast forecast = forecast();
    Calibration.of(runFile).threads(1).run();

    Path out = folder.resolve("out");
    double chains = bytes(out.resolve("chain_01")) + bytes(out.resolve("setup.h5"));
    assertThat(forecast.chainBytes())
        .isCloseTo(chains + bytes(out.resolve("gains.csv")), withinPercentage(20));
    assertThat(forecast.cacheBytes()).isCloseTo(bytes(out.resolve("cache")), withinPercentage(20));
    assertThat(forecast.productBytes()).isCloseTo(bytes(out.resolve("maps")), withinPercentage(20));
  }

  @Test
  void passesScaleWithCoresAndSamplingWithDetectors() {
    Forecast forecast = forecast();

    assertThat(forecast.reductionSeconds(1, 1)).isEqualTo(3 + 396 * 0.5);
    assertThat(forecast.reductionSeconds(3, 4)).isEqualTo(3 + 33 * 0.5);
    assertThat(forecast.samplingSeconds(1, 1)).isEqualTo(800 * (2 + 150 * 0.25));
    assertThat(forecast.samplingSeconds(2, 1))
        .isEqualTo(forecast.samplingSeconds(1, 1) / 2)
        .isEqualTo(forecast.samplingSeconds(1, 2))
        .isEqualTo(forecast.samplingSeconds(64, 1));
    assertThat(forecast.memoryBytes(2, 1)).isLessThan(forecast.memoryBytes(1, 1));
  }

  @Test
  void aCoarseMapHoldsNoScansAndHasItsRoundsForetold() throws IOException {
    Files.writeString(runFile, Files.readString(runFile) + "sky = {mode = 'map', nside = 4}\n");
    assertThat(forecast().heldBlocks()).isZero();
    Result result = Commands.execute("inspect", runFile, "--trial-seconds", "0.02");
    assertThat(result.out())
        .contains("Mapping  Finding the sky", "The map of band 030 has up to")
        .containsPattern("\n +1 +1 +[0-9.]+ MB( +[0-9.]+ (s|min)){4}\n");
  }

  @Test
  void aFineMapCountsItsBlocksAndItsMaps() throws IOException {
    Forecast knownSky = forecast();
    Files.writeString(runFile, Files.readString(runFile) + "sky = {mode = 'map', nside = 32}\n");
    Forecast sampled = forecast();

    // At this nside a block is a second.
    assertThat(knownSky.heldBlocks()).isZero();
    assertThat(sampled.heldBlocks()).isCloseTo(2 * 393 * 60, withinPercentage(1));
    // Each draw's map; and in the setup the start, and directions for five templates, the
    // detectors' difference and eight slow modes.
    assertThat(sampled.chainBytes() - knownSky.chainBytes())
        .isCloseTo(3 * 12_288 * (150 * Float.BYTES + 15 * Double.BYTES), withinPercentage(5));
  }

  private Forecast forecast() {
    RunSettings settings = RunSettings.read(runFile);
    var band = BandInputs.open(settings, Map.of(), new SingleRank()).bands().get(0);
    List<PassCost> pass = List.of(new PassCost(3, 0.5, 0));
    return new Forecast(
        settings,
        List.of(new BandSurvey(band, settings.get(ModelKeys.SKY_NSIDE))),
        pass,
        pass,
        new SamplingCost(2, 0.25, 600),
        new Inspection(settings, line -> {}).skyForecast(0.05));
  }

  private static double bytes(Path path) throws IOException {
    try (Stream<Path> files = Files.walk(path)) {
      return files.filter(Files::isRegularFile).mapToDouble(file -> file.toFile().length()).sum();
    }
  }
}
