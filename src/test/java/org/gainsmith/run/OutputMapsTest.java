package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.testing.Commands;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputMapsTest {
  private static final String CHAIN = Fixtures.chain(30, 30) + Fixtures.FIXED_PRIOR;

  @TempDir Path folder;

  private float[] intensity(String kind) {
    return MapFile.readColumns(folder.resolve("out/maps/030_" + kind + ".fits"), 512)
        .get(0)
        .values();
  }

  /** A sky, dipole and gains that are all fitted leave a residual at the white noise, or below. */
  @Test
  void aRunWritesMapsFromItsPosteriorAndKeepsThemUntilThatChanges() throws IOException {
    Path run = Fixtures.runFile(folder, CHAIN);
    Fixtures.write(
        folder.resolve("mission.toml"),
        Fixtures.MISSION
            .replace("[sky]", "[sky]\namplitude = 1.2\nsolar_dipole_uK = 3300")
            .replace("noise_scale", "knee_hz = 0\nnoise_scale"));
    Calibration.of(run).run();
    float[] residual = intensity("residual");
    float[] rms = intensity("rms");
    double meanSquare =
        IntStream.range(0, rms.length)
            .filter(pixel -> rms[pixel] > 0)
            .mapToDouble(pixel -> Math.pow(residual[pixel] / rms[pixel], 2))
            .average()
            .orElseThrow();
    // About 2,900 pixels: 4 σ, and the few per cent that the fit takes.
    assertThat(meanSquare).isCloseTo(1, within(0.13));

    Path maps = folder.resolve("out/maps");
    Map<Path, String> before = Fixtures.snapshot(maps);
    Calibration.of(run).run();
    assertThat(Fixtures.snapshot(maps)).isEqualTo(before);
    Calibration.of(run).samples(40).run();
    assertThat(intensity("residual")).isNotEqualTo(residual);
  }

  @Test
  void theCommandAddsProductsToAFinishedRunOfTheSameSettings() {
    Path run = Fixtures.runFile(folder, CHAIN + "[output]\nmaps = false\n");
    assertThat(Commands.execute("maps", run).status()).isEqualTo(2);
    Calibration.of(run).run();
    assertThat(folder.resolve("out/maps")).doesNotExist();

    assertThat(Commands.execute("maps", run, "--nside", 4, "--calibrated-tod").status()).isZero();
    assertThat(intensity("frequency")).hasSize(192);
    assertThat(folder.resolve("out/report.html")).content().contains("030_frequency");
    Path tod = folder.resolve("out/calibrated_tod/030");
    assertThat(tod.toFile().list()).hasSize(86);

    Fixtures.runFile(folder, CHAIN.replace("1e-4", "2e-4"));
    assertThatThrownBy(Calibration.of(run)::maps)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("sigma0");
    Calibration.of(run).overwrite(true).run();
    assertThat(tod).isEmptyDirectory();
  }

  @Test
  void makingMapsLeavesACalibrationsSettingsAsTheyWere() throws IOException {
    Calibration calibration = Calibration.of(Fixtures.runFile(folder, CHAIN + Fixtures.NO_MAPS));
    calibration.run();
    calibration.maps();
    assertThat(folder.resolve("out/maps/030_hits.fits")).exists();
    Files.writeString(folder.resolve("out/maps/030_rms.fits"), "the user's own: GSMAPVER= 1");

    calibration.overwrite(true).run();
    assertThat(folder.resolve("out/maps/030_hits.fits")).doesNotExist();
    assertThat(folder.resolve("out/maps/030_rms.fits")).exists();
  }

  @Test
  void anotherBurnInGivesTheMapsOfARunWithThatBurnIn() throws IOException {
    Path run = Fixtures.runFile(folder, CHAIN);
    Path map = Path.of("maps/030_frequency.fits");
    Calibration.of(run).run();
    assertThat(Commands.execute("maps", run, "--burn-in", 13).status()).isZero();
    Commands.execute("report", folder.resolve("out"), "--tables", "--burn-in", 13);
    Path other =
        Fixtures.write(
            folder.resolve("b.toml"),
            Files.readString(run).replaceAll("burn_in = \\d+", "burn_in = 13"));
    Calibration.of(other).output(folder.resolve("other")).run();
    assertThat(folder.resolve("out").resolve(map))
        .hasSameBinaryContentAs(folder.resolve("other").resolve(map));

    assertThat(Commands.execute("run", run).err()).contains("samples again, not 13");
    assertThat(
            Files.mismatch(
                folder.resolve("out").resolve(map), folder.resolve("other").resolve(map)))
        .isPositive();
  }

  @Test
  void aStopDuringTheMapsKeepsTheGainsAndResumes() throws IOException {
    Path run = Fixtures.runFile(folder, CHAIN);
    List<Long> mapped = new ArrayList<>();
    RunListener listener =
        new RunListener() {
          @Override
          public void progress(String task, long done, long total) {
            if (task.startsWith("Mapping")) {
              mapped.add(done);
            }
          }
        };
    assertThat(
            Calibration.of(run)
                .threads(1)
                .listener(listener)
                .stopWhen(() -> mapped.size() > 3)
                .run()
                .finished())
        .isFalse();
    assertThat(folder.resolve("out/gains.csv")).exists();
    assertThat(folder.resolve("out/maps/030_hits.fits")).doesNotExist();
    long stoppedAt = mapped.get(mapped.size() - 1);

    mapped.clear();
    assertThat(Calibration.of(run).threads(1).listener(listener).run().finished()).isTrue();
    assertThat(stoppedAt).isPositive();
    assertThat(mapped).startsWith(stoppedAt).endsWith(86L);
    assertThat(folder.resolve("out/maps/.030.checkpoint")).doesNotExist();
    byte[] resumed = Files.readAllBytes(folder.resolve("out/maps/030_frequency.fits"));
    Calibration.of(run).threads(1).maps();
    assertThat(folder.resolve("out/maps/030_frequency.fits")).hasBinaryContent(resumed);
  }

  @Test
  void sparseDataGetCoarserMapsWithAllTheirHitsUnlessAnNsideIsGiven() {
    Path run = Fixtures.runFile(folder, CHAIN);
    Fixtures.write(
        folder.resolve("mission.toml"), Fixtures.MISSION.replace("nside = 16", "nside = 128"));
    Calibration.of(run).run();
    float[] coarse = intensity("hits");
    assertThat(coarse.length).isBetween(12 * 16 * 16, 12 * 32 * 32);

    Calibration.of(run).mapNside(128).run();
    float[] fine = intensity("hits");
    assertThat(fine).hasSize(12 * 128 * 128);
    assertThat(total(coarse)).isPositive().isEqualTo(total(fine));
  }

  private static double total(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(pixel -> values[pixel]).sum();
  }

  @Test
  void mapsTooLargeForTheHeapAreRefusedBeforeAnyWork() {
    Path run = Fixtures.runFile(folder, CHAIN + "[output]\nmap_nside = 8192\n");
    Fixtures.write(
        folder.resolve("mission.toml"), Fixtures.MISSION.replace("nside = 16", "nside = 8192"));
    assertThatThrownBy(Calibration.of(run)::run)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("output.map_nside");
    assertThat(folder.resolve("out")).doesNotExist();
  }
}
