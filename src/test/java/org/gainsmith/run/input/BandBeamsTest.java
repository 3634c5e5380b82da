package org.gainsmith.run.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.gainsmith.config.RunSettings;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.Template;
import org.gainsmith.sky.Dipole;
import org.gainsmith.testing.Python;
import org.gainsmith.testing.SharedData;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The templates of a horn's two detectors against direct sums over the sphere, made with healpy and
 * SciPy. The horn has a pencil for its main beam and 2 % in one far lobe.
 */
class BandBeamsTest {
  private static final double[] VELOCITY = {2e4, -2e4, 1e4};
  private static final double LOBE = 0.02;

  private static final String SCRIPT =
      """
      import h5py, healpy as hp, numpy as np
      from scipy.spatial.transform import Rotation
      n = np.array(hp.pix2vec(32, np.arange(12 * 32**2))).T
      area = 4 * np.pi / len(n)
      lobe = np.exp(6 * n @ hp.ang2vec(1.4, 0.35))
      lobe *= 0.02 / (lobe.sum() * area)
      sky = lambda v: 3e-4 * (v[..., 0] * v[..., 1] + v[..., 1] * v[..., 2] ** 2 - v[..., 1] / 5)
      hp.write_map('sky.fits', sky(n), column_units='K', dtype='f8')
      T0, c = 2.72548, 299792458
      beta = 3362.08e-6 / T0 * hp.ang2vec(264.021, 48.253, lonlat=True) + np.array([2e4, -2e4, 1e4]) / c
      doppler = lambda v: T0 * (np.sqrt(1 - beta @ beta) / (1 - v @ beta) - 1)
      polang = {'27M': np.pi / 2, '27S': 0}

      def table(name, turn, detectors=polang):
          with open(name, 'w') as f:
              print('detector,S100,S010,S001,S200,S110,S101,S020,S011,S002', file=f)
              for d in detectors:
                  x, y, z = Rotation.from_euler('z', turn(d)).apply(n).T
                  s = [(lobe * p).sum() * area for p in (x, y, z, x*x, x*y, x*z, y*y, y*z, z*z)]
                  s[2] += 1
                  s[8] += 1
                  print(d, *s, sep=',', file=f)
      table('horn.csv', lambda d: 0)
      table('lone.csv', lambda d: 0, ['27M'])
      table('polarisation.csv', lambda d: -polang[d])
      table('focal.csv', lambda d: np.radians(-22.46))
      open('others.csv', 'w').write(open('horn.csv').read().replace('27M', 'a').replace('27S', 'b'))

      alm = hp.map2alm(lobe, lmax=24)
      packed, pencil = np.zeros(25**2), np.zeros(25**2)
      for l in range(25):
          pencil[l * l + l] = np.sqrt((2 * l + 1) / (4 * np.pi))
          for m in range(l + 1):
              a = alm[hp.Alm.getidx(24, l, m)] * (np.sqrt(2) if m else 1)
              packed[l * l + l - m], packed[l * l + l + m] = a.imag, a.real
      for name, beam in ('main.h5', pencil), ('whole.h5', pencil + packed):
          with h5py.File(name, 'w') as f:
              for d in polang:
                  f[d + '/beam/T'], f[d + '/sl/T'] = beam, packed / 2

      random = np.random.default_rng(1)
      for index, d in enumerate(polang):
          for pixel, turn in zip(random.integers(3072, size=8), random.integers(64, size=8)):
              theta, phi = hp.pix2ang(16, pixel)
              R = Rotation.from_euler('ZYZ', [phi, theta, 2 * np.pi * turn / 64 - polang[d]])
              seen = R.apply(n)
              print(index, pixel, turn, doppler(R.apply([0, 0, 1])),
                    (lobe * doppler(seen)).sum() * area, (lobe * sky(seen)).sum() * area)
      """;

  /** One pointing, and what the main beam and the lobe see there, in K. */
  private record Look(
      int detector, int pixel, int bin, double mainDipoles, double lobeDipoles, double lobeSky) {}

  /** A band that only names its detectors and their angles. */
  private record Horn(List<String> detectors, double firstPolang) implements ScanSource {
    @Override
    public int[] pids() {
      return new int[] {1};
    }

    @Override
    public double sampleRateHz() {
      return 1;
    }

    @Override
    public int nside() {
      return 16;
    }

    @Override
    public double polarisationAngleRadians(int detector) {
      return detector == 0 ? firstPolang : 0;
    }

    @Override
    public String fingerprint() {
      return "horn";
    }

    @Override
    public ScanReader open() {
      throw new AssertionError("its one PID is excluded");
    }
  }

  private static final Horn HORN = new Horn(List.of("27M", "27S"), Math.PI / 2);

  @TempDir static Path folder;
  private static List<Look> looks = List.of();

  @BeforeAll
  static void sumDirectly() {
    looks =
        Python.run(folder, SCRIPT, "h5py", "healpy", "scipy")
            .lines()
            .map(
                line ->
                    Arrays.stream(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray())
            .map(v -> new Look((int) v[0], (int) v[1], (int) v[2], v[3], v[4], v[5]))
            .toList();
  }

  private static RunSettings settings(String keys) {
    String band =
        "[[band]];name = 'b';exclude_pids = [1];sky_map = 'sky.fits';sky_has_dipole = false;";
    return RunSettings.parse((band + keys).replace(';', '\n'), folder.resolve("run.toml"));
  }

  private static BandInputs open(String keys, ScanSource source, Readings readings) {
    return BandInputs.open(settings(keys), Map.of("b", source), readings, new SingleRank());
  }

  private static List<String> warnings(String keys, ScanSource source) {
    return open(keys, source, Readings.CORRECTED).warnings(settings(keys));
  }

  /** The largest difference in µK of all templates but the sky's from the direct sums. */
  private static double worstMicroK(BandInput band, boolean wholeBeamIsOne, boolean lobeSeesSky) {
    BlockAverager averager =
        new BlockAverager(band.signalModel(new int[] {0, 1}), new BlockGrid(1, 1), 0);
    Samples samples = new Samples();
    BlockSeries series = new BlockSeries();
    double worst = 0;
    for (Look look : looks) {
      samples.reset(1, new AngleGrid(64, 0));
      samples.pixels()[0] = look.pixel();
      samples.angleBins()[0] = look.bin();
      averager.average(samples, look.detector(), VELOCITY, series);
      double error =
          (look.mainDipoles() + look.lobeDipoles()) / (wholeBeamIsOne ? 1 + LOBE : 1)
              + (lobeSeesSky ? look.lobeSky() : 0);
      for (int k = 0; k < band.templates().size(); k++) {
        Template template = band.templates().get(k);
        boolean solar = template.kind() == Template.Kind.SOLAR_DIPOLE;
        double amplitude = solar ? Dipole.solarKelvin()[template.component()] : 1;
        error -= template.kind() == Template.Kind.SKY ? 0 : amplitude * series.column(k)[0];
      }
      worst = Math.max(worst, 1e6 * Math.abs(error));
    }
    return worst;
  }

  /** The lobe sees 55 µK of dipoles, 5 µK of them orbital; 0.1 µK is their quadrupole's share. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          beam_moments = 'horn.csv'                             | true  | true
          beam_moments = 'polarisation.csv'                     | true  | false
          beam_moments = 'focal.csv';beam_frame = 'focal_plane' | true  | true
          beam_moments = 'horn.csv';sidelobes = 'main.h5'       | true  | true
          beam_moments = 'main.h5'                              | false | true
          beam_moments = 'main.h5';sidelobes = 'main.h5'        | false | true
          beam_moments = 'whole.h5';sidelobes = 'whole.h5'      | true  | true
          sidelobes = 'main.h5'                                 | false | true
          """)
  void everyFormOfTheBeamGivesTheDirectSums(String keys, boolean wholeBeamIsOne, boolean misread) {
    boolean seesSky = keys.contains("sidelobes");
    BandInput band = open(keys, HORN, Readings.CORRECTED).bands().get(0);
    assertThat(worstMicroK(band, wholeBeamIsOne, seesSky)).isLessThan(0.1);
    assertThat(warnings(keys, HORN)).isEmpty();

    BandInputs first = open(keys, HORN, Readings.FIRST_RELEASE);
    assertThat(worstMicroK(first.bands().get(0), wholeBeamIsOne, seesSky) > 10).isEqualTo(misread);
    assertThat(first.misreadings().isEmpty()).isNotEqualTo(misread);
  }

  @Test
  void aFrameOrAngleThatCannotBeToldIsAskedFor() {
    assertThatThrownBy(() -> warnings("beam_moments = 'focal.csv'", HORN))
        .hasMessageContainingAll("focal.csv", "frame of the focal plane", "beam_frame");
    Horn lone = new Horn(List.of("27M"), Math.PI / 2);
    assertThatThrownBy(() -> warnings("beam_moments = 'lone.csv'", lone))
        .hasMessageContainingAll("lone.csv", "beam_frame");
    assertThat(warnings("beam_moments = 'lone.csv';beam_frame = 'horn'", lone)).isEmpty();
    assertThat(warnings("beam_moments = 'horn.csv'", lone)).isEmpty();
    for (double polang : new double[] {0, 90, Double.NaN}) {
      Horn horn = new Horn(HORN.detectors(), polang);
      assertThatThrownBy(() -> warnings("beam_moments = 'horn.csv'", horn))
          .hasMessageContainingAll("27M", "polang_deg");
      String keys = "beam_moments = 'horn.csv';[[band.detector]];name = '27M';polang_deg = 90";
      BandInput band = open(keys, horn, Readings.CORRECTED).bands().get(0);
      assertThat(worstMicroK(band, true, false)).isLessThan(0.1);
    }
  }

  @Test
  void doubtfulAndMissingBeamsAreWarnedOf() {
    Horn others = new Horn(List.of("a", "b"), 1);
    assertThat(warnings("beam_moments = 'others.csv'", others))
        .singleElement()
        .asString()
        .contains("beam_frame");
    assertThat(warnings("beam_moments = 'horn.csv';beam_frame = 'polarisation'", HORN))
        .singleElement()
        .asString()
        .contains("seems to be in the horn frame");
    assertThat(warnings("", HORN)).singleElement().asString().contains("0.6 %");
    assertThat(warnings("pencil_beams = true", HORN)).isEmpty();
    assertThat(warnings("", others)).isEmpty();
  }

  @Test
  void aTableOfTheFirstSimulatorKeepsItsFrame() throws IOException {
    String row =
        ",0.0003407186534216101,0.0009361168066628592,0.9990871557427476,0.0001,0,0,0.0009,0,0.999\n";
    Files.writeString(
        folder.resolve("old.csv"),
        "detector,S100,S010,S001,S200,S110,S101,S020,S011,S002\n27M" + row + "27S" + row);
    assertThat(open("beam_moments = 'old.csv'", HORN, Readings.FIRST_RELEASE).misreadings())
        .isEmpty();
  }

  /** Planck's two tables come from different beam models, which differ by up to 12° at 44 GHz. */
  @ParameterizedTest
  @CsvSource({"18, 2", "21, 2", "23, 2", "25, 15", "26, 15", "27, 2", "28, 2"})
  void planckTablesAgreeInTheirOwnFrames(int horn, double degrees) {
    Horn source = new Horn(List.of(horn + "M", horn + "S"), Math.PI / 2);
    String lfi = "beam_moments = '" + SharedData.path("beams/lfi_beam_moments.csv") + "'";
    String npipe = "beam_moments = '" + SharedData.path("beams/npipe_s_factors.csv") + "'";
    assertThatThrownBy(() -> warnings(npipe, source)).hasMessageContaining("focal plane");
    double apart = azimuth(lfi, source) - azimuth(npipe + ";beam_frame = 'focal_plane'", source);
    assertThat(Math.toDegrees(Math.IEEEremainder(apart, 2 * Math.PI)))
        .isCloseTo(0, within(degrees));
  }

  private static double azimuth(String keys, ScanSource source) {
    BandBeams beams = open(keys, source, Readings.CORRECTED).bands().get(0).sky().beams();
    double[] first = beams.moments(new int[] {0}).values().iterator().next().first();
    return Math.atan2(first[1], first[0]);
  }
}
