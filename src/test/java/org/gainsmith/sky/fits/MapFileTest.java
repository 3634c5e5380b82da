package org.gainsmith.sky.fits;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.zip.GZIPOutputStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.References;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MapFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gzipped.fits.gz", "nested.fits", "double_micro.fits", "wmap_style.fits", "unnamed.fits",
        "iau.fits", "extra_columns.fits", "brightness.fits", "antenna.fits", "second.fits"
      })
  void everyFormGivesTheCleanMap(String name) {
    assertThat(References.relativeError(References.map(name), References.map("clean.fits")))
        .isLessThan(1e-7);
  }

  /** Cubic interpolation of ℓ = 10 over pixels of 0.032 rad errs by about (ℓh)⁴/40. */
  @ParameterizedTest
  @ValueSource(strings = {"ecliptic.fits", "equatorial.fits"})
  void otherFramesAreRotated(String name) {
    assertThat(References.relativeError(References.map(name), References.map("clean.fits")))
        .isLessThan(5e-3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"unseen.fits", "partial.fits"})
  void missingPixelsBecomeNaN(String name) {
    float[] expected = References.map("clean.fits").u();
    for (int pixel = 0; pixel < expected.length; pixel += 7) {
      expected[pixel] = Float.NaN;
    }
    assertThat(References.map(name).u()).isEqualTo(expected);
  }

  @Test
  void columnsAreTakenForPolarisationOnlyIfTheyAre() {
    assertThat(References.map("with_hits.fits").polarised()).isFalse();
    assertThatThrownBy(() -> References.map("other_fields.fits")).hasMessageContaining("BETA");
    assertThatThrownBy(() -> References.map("image.fits")).hasMessageContaining("no binary table");
  }

  @Test
  void unitsMustBeClear() {
    Path bare = References.file("no_unit.fits");
    Path clean = References.file("clean.fits");
    SkyMap given = MapFile.read(bare, Optional.of("mK"), 0);
    assertThat(References.relativeError(given, References.map("clean.fits"))).isLessThan(1e-7);
    assertThat(MapFile.readTemplate(bare, Optional.empty(), 0).i()[5] / given.i()[5])
        .isBetween(999.9f, 1000.1f);
    assertThatThrownBy(() -> MapFile.read(bare, Optional.empty(), 0))
        .hasMessageContainingAll("no_unit.fits", "sky_unit");
    assertThatThrownBy(() -> MapFile.read(bare, Optional.of("volts"), 0))
        .hasMessageContainingAll("sky_unit", "volts");
    assertThatThrownBy(() -> MapFile.read(clean, Optional.of("mK"), 0))
        .hasMessageContainingAll("K_CMB", "sky_unit says mK");
    assertThatThrownBy(() -> MapFile.read(References.file("antenna.fits"), Optional.empty(), 0))
        .hasMessageContainingAll("uK_RJ", "frequency_ghz");
  }

  @ParameterizedTest
  @CsvSource({
    "K, 1",
    "K_CMB, 1",
    "Kelvin, 1",
    "[K], 1",
    "MK, 1e-3",
    "mK (CMB), 1e-3",
    "10**-3 K, 1e-3",
    "uK_cmb, 1e-6",
    "µK, 1e-6",
    "μK_CMB, 1e-6",
    "microK, 1e-6",
    "$\\mu$K, 1e-6",
    "micro-Kelvin, 1e-6"
  })
  void readsUsualSpellings(String text, double kelvin) {
    assertThat(MapUnit.parse(text)).contains(new MapUnit(kelvin, MapUnit.Scale.THERMODYNAMIC));
  }

  @ParameterizedTest
  @CsvSource({"mask_bytes.fits, 0", "mask_unseen.fits, 0", "mask_ecliptic.fits, 0.025"})
  void readsMasks(String name, double edgeWidth) {
    SkyMask mask = MaskFile.read(References.file(name));
    new Healpix(32)
        .forEachCentre(
            (pixel, x, y, z) -> {
              if (Math.abs(z - 0.5) >= edgeWidth) {
                assertThat(mask.isGood(pixel)).isEqualTo(z > 0.5);
              }
            });
  }

  @Test
  void refusesMasksThatCannotBeMeant() {
    Path file = folder.resolve("mask.fits");
    MapWriter.write(file, SkyMap.intensity(1, new float[12]));
    assertThatThrownBy(() -> MaskFile.read(file)).hasMessageContaining("masks the whole sky");
    MapWriter.write(file, SkyMap.intensity(1, new float[12]).plusDipole(new double[] {0, 0, 9}));
    assertThatThrownBy(() -> MaskFile.read(file)).hasMessageContaining("not a mask");
  }

  @Test
  void healpyReadsWhatWeWrite() {
    String check =
        """
        import healpy, numpy
        from astropy.io import fits
        fits.open("small.fits").verify("exception")
        maps, header = healpy.read_map("small.fits", field=None, h=True)
        print(maps.shape, maps[2, 7], maps[0, 3] == numpy.float32(healpy.UNSEEN), dict(header)["TUNIT2"])
        """;
    assertThat(Python.run(small().getParent(), check, "healpy").strip())
        .isEqualTo("(3, 48) 7.0 True K_CMB");
  }

  @Test
  void columnsAreAveragedOverSeenPixels() {
    List<MapColumn> columns = MapFile.readColumns(small(), 1);
    assertThat(columns)
        .extracting(MapColumn::name)
        .containsExactly("I_STOKES", "Q_STOKES", "U_STOKES");
    assertThat(columns.get(0).values()[3]).isEqualTo((10 + 11 + 19) / 3f);
  }

  @ParameterizedTest
  @CsvSource({
    "NSIDE, 16384, limits are 1 and 8192",
    "NSIDE, 4, holds 48 values",
    "NSIDE, -2, not a usable size",
    "NSIDE, '''big''', not a number",
    "NAXIS2, 999999999999, holds 999999999999 values",
    "NAXIS1, 16, do not add up",
    "TFORM2, '''Z''', TFORM2",
    "ORDERING, '''SPIRAL''', RING or NESTED",
    "COORDSYS, '''MARS''', COORDSYS",
    "POLCCONV, '''LEFT''', COSMO or IAU",
    "TUNIT1, '''counts''', sky_unit"
  })
  void namesTheFaultInAHeader(String key, String value, String cause) throws IOException {
    Path file = withCard(small(), key, value);
    assertThatThrownBy(() -> MapFile.read(file, Optional.empty(), 0))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("small.fits", cause);
  }

  @Test
  void refusesAHugeClaimBeforeAllocating() throws IOException {
    Path file = withCard(withCard(small(), "NSIDE", "8192"), "NAXIS2", "805306368");
    assertThatThrownBy(() -> MaskFile.read(file)).hasMessageContaining("truncated");
    withCard(withCard(file, "NAXIS2", "48"), "OBJECT", "'PARTIAL'");
    assertThatThrownBy(() -> MapFile.read(file, Optional.empty(), 0))
        .hasMessageContaining("nside 8192 takes 9.7 GB");
  }

  @Test
  void aMicroSignInTheHeaderIsUnderstood() throws IOException {
    Path file = withCard(small(), "TUNIT3", "'\u00C2\u00B5K'");
    assertThat(MapFile.read(file, Optional.empty(), 0).u()[7]).isEqualTo(7e-6f);
  }

  @Test
  void truncationAndGzipDamageAreAlwaysCaught() throws IOException {
    byte[] whole = Files.readAllBytes(small());
    Path file = folder.resolve("cut.fits");
    for (int length = 0; length < 2 * 2880 + 48 * 12; length += 97) {
      Files.write(file, Arrays.copyOf(whole, length));
      assertThatThrownBy(() -> MaskFile.read(file)).isInstanceOf(BadInputException.class);
    }
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(whole);
    }
    byte[] zipped = Files.readAllBytes(file);
    zipped[zipped.length - 6] ^= 1;
    Files.write(file, zipped);
    assertThatThrownBy(() -> MaskFile.read(file)).hasMessageContaining("damaged");
    assertThatThrownBy(() -> MaskFile.read(folder.resolve("gone"))).hasMessageContaining("no such");
    assertThatThrownBy(() -> MaskFile.read(folder)).isInstanceOf(BadInputException.class);
  }

  @Test
  void randomDamageToAHeaderGivesAMapOrAMessage() throws IOException {
    byte[] whole = Files.readAllBytes(small());
    Path file = folder.resolve("damaged.fits");
    RandomStream random = RandomStream.of(7);
    int refused = 0;
    for (int trial = 0; trial < 300; trial++) {
      byte[] bytes = whole.clone();
      for (int k = 0; k < 3; k++) {
        int at = 80 * random.nextInt(66) + random.nextInt(31);
        bytes[at] = (byte) (random.nextBoolean() ? '0' + random.nextInt(10) : random.nextInt(256));
      }
      Files.write(file, bytes);
      Throwable thrown = catchThrowable(() -> MapFile.read(file, Optional.empty(), 30));
      if (thrown != null) {
        assertThat(thrown).isInstanceOf(BadInputException.class);
        refused++;
      }
    }
    assertThat(refused).isBetween(30, 270);
  }

  /** A map of nside 2 whose values are the pixel numbers, with pixel 3 unseen. */
  private Path small() {
    float[] values = new float[48];
    for (int pixel = 0; pixel < values.length; pixel++) {
      values[pixel] = pixel == 3 ? Float.NaN : pixel;
    }
    Path file = folder.resolve("small.fits");
    MapWriter.write(file, new SkyMap(2, values, values, values));
    return file;
  }

  private static Path withCard(Path file, String key, String value) throws IOException {
    StringBuilder text = new StringBuilder(Files.readString(file, ISO_8859_1));
    String start = "%-8s= ".formatted(key);
    int at = text.indexOf(start, 2880);
    text.replace(at, at + 80, "%-80s".formatted(start + value));
    return Files.writeString(file, text, ISO_8859_1);
  }
}
