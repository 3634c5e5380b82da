package org.gainsmith.run.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.testing.Missions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BandInputsTest {
  private static final String MISSION =
      """
      scan = { pids = 6, pid_seconds = 120 }
      sky = { nside = 8 }
      [[band]]
      detectors = ["27M", "28S"]
      sample_rate_hz = 5
      nside = 16
      """;
  private static final String BAND =
      """
      [[band]]
      name = "030"
      filelist = "band_030/filelist.txt"
      mask = "band_030/mask.fits"
      """;
  private static final String SKY = "sky_map = \"band_030/sky.fits\"\n";

  @TempDir Path root;

  private Path data;
  private final AtomicBoolean dataWereRead = new AtomicBoolean();

  @BeforeEach
  void writeMission() {
    data = root.resolve("data");
    MissionWriter.write(Missions.of(MISSION), data, 1);
  }

  private BandInputs open(String toml) {
    return BandInputs.open(
        RunSettings.parse(toml, data.resolve("run.toml")), Map.of(), new SingleRank());
  }

  private ReducedBand reduce(String toml) {
    dataWereRead.set(false);
    return open(toml)
        .reduce(
            new SingleRank(),
            1,
            root.resolve("cache"),
            (band, done, total) -> dataWereRead.set(true),
            () -> false)
        .orElseThrow()
        .get(0);
  }

  @Test
  void cacheServesWhatDoesNotEnterTheGramMatrices() {
    reduce(BAND + SKY);
    ReducedBand again =
        reduce(
            "chain.seed = 9\ngain.prior.preset = 'paper'\nselection.min_good_fraction = 0.01\n"
                + BAND
                + SKY
                + "exclude_pids = [2]\n[[band.detector]]\nname = '28S'\nexclude_pids = [5]\n");

    assertThat(dataWereRead).isFalse();
    assertThat(again.loader().apply(0).status()).containsOnlyOnce(PidStatus.EXCLUDED);
    assertThat(again.loader().apply(1).status()[4]).isEqualTo(PidStatus.EXCLUDED);
    for (String change :
        new String[] {
          "flag_mask = 0x4001",
          "frequency_ghz = 30",
          "noise = 'fit'",
          "sky_has_dipole = true",
          "sky_fwhm_arcmin = 600",
          "detectors = ['28S']",
          "[sky]\nquadrupole = 'sample'",
          "[[band.template]]\nname = 'more'\nmap = 'band_030/sky.fits'"
        }) {
      reduce(BAND + SKY + change);
      assertThat(dataWereRead).as(change).isTrue();
    }
  }

  /** Stored chains hold these names. */
  @Test
  void everyFileOfABandHasAFingerprint() {
    String file = " = 'band_030/sky.fits'\n";
    MissionWriter.write(Missions.of(MISSION + "beam_spill = 0.01"), root.resolve("beams"), 1);
    String toml =
        BAND
            + SKY
            + ("beam_moments = '../beams/band_030/beam_moments.csv'\nsidelobes" + file)
            + ("[[band.detector]]\nname = '28S'\nsky_map" + file)
            + ("[[band.template]]\nname = 'dust'\nmap" + file);
    assertThat(open(toml).fingerprints().keySet())
        .map(name -> name.replace("band 030: ", ""))
        .containsExactly(
            "beam_moments",
            "data",
            "mask",
            "sidelobes",
            "sky_map",
            "sky_map of 28S",
            "template dust",
            "readings");
  }

  @Test
  void aMissingSkyMapIsWarnedOfWhereverTheScansComeFrom() {
    RunSettings bare =
        RunSettings.parse("[[band]]\nname = '030'\npencil_beams = true", data.resolve("run.toml"));
    var scans = Map.of("030", open(BAND).bands().get(0).source());
    assertThat(BandInputs.open(bare, scans, new SingleRank()).warnings(bare))
        .singleElement()
        .asString()
        .contains("band 030 has no sky_map");
    String band = BAND + "pencil_beams = true\n";
    assertThat(open(band).warnings(bare)).hasSize(1);
    assertThat(open(band + SKY).warnings(bare)).isEmpty();
  }

  @Test
  void fingerprintsFollowContentAndNotPaths() throws IOException {
    Map<String, String> before = open(BAND + SKY).fingerprints();
    reduce(BAND + SKY);
    data = Files.move(data, root.resolve("moved"));
    assertThat(open(BAND + SKY).fingerprints()).isEqualTo(before);
    reduce(BAND + SKY);
    assertThat(dataWereRead).isFalse();

    MissionWriter.write(Missions.of("seed = 2\n" + MISSION), data, 1);
    assertThat(open(BAND + SKY).fingerprints())
        .containsEntry("band 030: mask", before.get("band 030: mask"))
        .doesNotContainValue(before.get("band 030: sky_map"))
        .doesNotContainValue(before.get("band 030: data"));
  }

  @Test
  void simulationInMemoryGivesTheMatricesOfItsFiles() throws IOException {
    Files.writeString(data.resolve("mission.toml"), MISSION);
    DetectorGrams fromFiles = reduce(BAND + SKY + "frequency_ghz = 28.4").loader().apply(1);
    DetectorGrams inMemory =
        reduce("[[band]]\nname = '030'\nsimulation = 'mission.toml'\ndetectors = ['28S']")
            .loader()
            .apply(0);

    assertThat(inMemory.packed()).hasSameSizeAs(fromFiles.packed());
    for (int i = 0; i < fromFiles.packed().length; i++) {
      assertThat(inMemory.packed()[i] / fromFiles.packed()[i]).isBetween(0.9999, 1.0001);
    }
  }

  @Test
  void noiseSetByHandTakesPrecedence() {
    String byHand = "noise_sigma = %s\nnoise_knee_hz = 0.2\nnoise_alpha = -2\n";
    ReducedBand band =
        reduce(
            BAND + byHand.formatted(1) + "[[band.detector]]\nname = '28S'\n" + byHand.formatted(3));
    assertThat(band.loader().apply(0).noise(1)).isEqualTo(new NoiseSpectrum(1, 0.2, -2));
    assertThat(band.loader().apply(1).noise(1)).isEqualTo(new NoiseSpectrum(3, 0.2, -2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          sky_map = 'gone.fits'                                       | gone.fits: no such file
          sky_map = 'band_030'                                        | band_030: is a folder
          noise_sigma = 1                                             | noise_knee_hz is missing
          sidelobes = 'truth.csv'                                     | sidelobes needs a sky_map
          [[band.detector]];name = '29M'                              | the detectors are 27M, 28S
          [[band.detector]];name = '27M';sky_map = 'truth.csv'        | detector 28S has none
          [[band.template]];name = 'orbital_dipole';map = 'truth.csv' | is taken
          """)
  void badSettingsAreNamedBeforeAnythingIsReduced(String lines, String message) {
    assertThatThrownBy(() -> open(BAND + lines.replace(';', '\n')))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
