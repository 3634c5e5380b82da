package org.gainsmith.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.CosineTransform;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Healpix;
import org.gainsmith.testing.Missions;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.ScanReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The simulator's orbit, pointing, noise and gains. */
class SimulatedBandTest {
  /** The Earth's velocity from astropy 5.2, in m/s; the Moon alone moves it by 12 m/s. */
  @ParameterizedTest
  @CsvSource({
    "55056, -23664, 6645, -16119",
    "55200, 8563, -13779, 25563",
    "55330, 16670, 13521, -20214",
    "60000, 27820, -3242, 11023"
  })
  void theSpacecraftKeepsPaceWithTheEarth(double mjd, double x, double y, double z) {
    assertThat(Orbit.velocityMetresPerSecond(mjd))
        .containsExactly(new double[] {1.01 * x, 1.01 * y, 1.01 * z}, within(20.0));
  }

  @ParameterizedTest
  @CsvSource({"2000", "100000"})
  void theScanIsACircleAndPsiPointsAlongIt(int count) {
    ScanCircle circle = new ScanCircle(2048);
    double[] axis = Orbit.spinAxis(55_100);
    circle.sweep(axis, 0.3, count, 30);
    double[] here = new double[3];
    double[] next = new double[3];
    for (int i = 0; i + 2 < count; i += 37) {
      int point = circle.pointOfSample()[i + 1];
      new Healpix(2048).centre(circle.pixels()[circle.pointOfSample()[i]], here);
      new Healpix(2048).centre(circle.pixels()[circle.pointOfSample()[i + 2]], next);
      assertThat(Math.toDegrees(Math.acos(Vectors.dot(here, axis)))).isCloseTo(85, within(0.03));
      double south = Math.acos(next[2]) - Math.acos(here[2]);
      double east = Orbit.cross(here, next)[2] / Math.hypot(here[0], here[1]);
      double step = Math.toRadians(2 * 6.0099 / 30) * Math.sin(Math.toRadians(85));
      double psi = ScanCircle.ANGLES.radians(circle.scanBins()[point]);
      assertThat(new double[] {south / step, east / step})
          .containsExactly(new double[] {Math.cos(psi), Math.sin(psi)}, within(0.15));
    }
  }

  /** Degrees from the mean spin axis, least and most, and the swing of the rate. */
  @ParameterizedTest
  @CsvSource({
    "0, 0, 0, 85, 85, 0",
    "30, 0, 0, 84.5, 85.5, 0",
    "0, 0, 2, 87, 87, 0",
    "0, 0.01, 0, 85, 85, 0.01"
  })
  void anUnsteadyScanNodsWandersAndPointsAside(
      double nutation,
      double wander,
      double offset,
      double leastDegrees,
      double mostDegrees,
      double rateSwing) {
    double[] axis = Orbit.spinAxis(55_100);
    UnsteadySpin spin =
        new UnsteadySpin(
            new ScanMotion(nutation, wander, 0, offset), axis, 0.3, 0, RandomStream.of(1));
    DoubleSummaryStatistics degrees = new DoubleSummaryStatistics();
    DoubleSummaryStatistics steps = new DoubleSummaryStatistics();
    double[] here = new double[3];
    double[] next = new double[3];
    double[] motion = new double[3];
    for (int second = 0; second < 3600; second++) {
      spin.aim(second + 0.01, next, motion);
      spin.aim(second, here, motion);
      degrees.accept(Math.toDegrees(Math.acos(Vectors.dot(here, axis))));
      steps.accept(Vectors.dot(next, motion));
      assertThat(Vectors.dot(here, motion)).isCloseTo(0, within(1e-8));
    }
    assertThat(degrees.getMin()).isCloseTo(leastDegrees, within(0.001));
    assertThat(degrees.getMax()).isCloseTo(mostDegrees, within(0.001));
    assertThat(steps.getMax() / steps.getAverage() - 1).isCloseTo(rateSwing, within(0.003));
  }

  /** Each power is a mean of 2000 exponential deviates: 10 % is 4.5 σ, so 3e-5 false alarms. */
  @Test
  void theNoiseHasItsSpectrum() {
    NoiseGenerator generator = new NoiseGenerator(10);
    int count = 512;
    int[] modes = {6, 20, 60, 250};
    double[] power = new double[modes.length];
    for (int draw = 0; draw < 2000; draw++) {
      double[] noise =
          generator.draw(new NoiseSpectrum(2, 0.5, -1.3), count, RandomStream.of(draw));
      for (int k = 0; k < modes.length; k++) {
        double real = 0;
        double imaginary = 0;
        for (int i = 0; i < count; i++) {
          double hann = 1 - Math.cos(2 * Math.PI * i / count);
          real += hann * noise[i] * Math.cos(2 * Math.PI * i * modes[k] / count);
          imaginary += hann * noise[i] * Math.sin(2 * Math.PI * i * modes[k] / count);
        }
        power[k] += (real * real + imaginary * imaginary) / (1.5 * count * 2000);
      }
    }
    for (int k = 0; k < modes.length; k++) {
      double expected = 4 * (1 + Math.pow(modes[k] * 10.0 / count / 0.5, -1.3));
      assertThat(power[k]).isCloseTo(expected, withinPercentage(10));
    }
  }

  /** The rms of 3999 standard normal deviates is within 5 % of 1 but for 1e-5 of seeds. */
  @Test
  void driftsAreDrawnFromThePrior() {
    SimulatedBand band =
        Missions.of("[scan]\npids = 4000\n[drift]\nsigma0 = 1e-5\nalpha = -2\n[[band]]").band(0);
    double[] drift =
        IntStream.rangeClosed(1, 4000).mapToDouble(q -> band.trueGain(0, q) / 0.078 - 1).toArray();
    double[] modes = new CosineTransform(4000).forward(drift);
    double sum =
        IntStream.range(1, 4000).mapToDouble(k -> Math.pow(modes[k] * k / 8000 / 1e-5, 2)).sum();
    assertThat(Math.sqrt(sum / 3999)).isCloseTo(1, within(0.05));
    assertThat(modes[0]).isCloseTo(0, within(1e-12));
    assertThat(band.trueG0()).isCloseTo((0.078 + 0.0655 + 0.063 + 0.052) / 4, within(1e-14));
  }

  @Test
  void jumpsAndTrendsReachOnlyTheirDetectors() {
    SimulatedBand band =
        Missions.of(
                """
                scan = {pids = 11, gaps = [3]}
                drift = {rms = 0, trend = 0.01}
                band = [{}]
                jump = [{pid = 6, size = 0.02, detectors = ["27S"]}]
                """)
            .band("030");
    assertThat(band.pids()).containsExactly(1, 2, 4, 5, 6, 7, 8, 9, 10, 11);
    assertThat(band.trueGain(0, 6) - band.trueGain(0, 5)).isCloseTo(0.078 * 0.001, within(1e-15));
    assertThat(band.trueGain(1, 6) - band.trueGain(1, 5)).isCloseTo(0.0655 * 0.021, within(1e-15));
  }

  @Test
  void dataDependOnlyOnSeedBandDetectorAndPid() {
    String mission = "scan = {pid_seconds = 20}\nsky = {nside = 8}\n";
    ScanReader used = Missions.of(mission + "band = [{preset = 'lfi44'}, {}]").band("030").open();
    signal(used, 9, 0);
    signal(used, 200, 1);
    double[] expected = signal(used, 5, 2);
    assertThat(signal(Missions.of(mission + "band = [{detectors = '28M'}]").band(0).open(), 5, 0))
        .isEqualTo(expected);
    assertThat(signal(Missions.of("seed = 2\n" + mission + "band = [{}]").band(0).open(), 5, 2))
        .isNotEqualTo(expected);
  }

  private static double[] signal(ScanReader reader, int pid, int detector) {
    Samples samples = new Samples();
    assertThat(reader.read(pid).load(detector, samples)).isTrue();
    return Arrays.copyOf(samples.signal(), samples.count());
  }

  @Test
  void theMaskAndTheFlagsCutTheirShares() {
    SimulatedBand band =
        Missions.of("scan = {pid_seconds = 3600, flagged_fraction = 0.2}\nband = [{}]").band(0);
    assertThat(band.mask().goodFraction()).isCloseTo(2.0 / 3, within(0.01));
    Samples samples = new Samples();
    band.open().read(1).load(0, samples);
    long flagged = Arrays.stream(samples.flags(), 0, samples.count()).filter(f -> f != 0).count();
    assertThat((double) flagged / samples.count()).isCloseTo(0.2, within(0.03));
  }

  @Test
  void thePresetsHoldLfisRadiometers() {
    assertThat(Arrays.stream(LfiPreset.values()).map(preset -> preset.band().detectors().size()))
        .containsExactly(4, 6, 12);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "seed = 1 | has no [[band]]",
        "band = [{}, {}] | 030 is also an earlier band's",
        "band = [{name = '../x'}] | band.name",
        "band = [{detectors = ['a', 'a']}] | must be distinct",
        "band = [{detector = [{name = 'x'}]}] | one of the band's detectors",
        "band = [{sample_rate_hz = 1e5}] | limit of 16777216 samples",
        "band = [{}]~jump = [{pid = 400, size = 0.1}] | PID 400, outside 1 to 365",
        "band = [{}]~fault = [{kind = 'dead', detectors = '18M'}] | names 18M",
        "band = [{}]~scan = {pids = 1, gaps = 1} | leave no PID",
        "band = [{}]~drift = {sigma0 = 0.1} | keep it below",
        "band = [{}]~sky = {quadrupole_uK = [1]} | five numbers"
      })
  void refusesMissionsThatMakeNoSense(String text, String message) {
    assertThatThrownBy(() -> Missions.of(text.replace('~', '\n')))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("mission.toml")
        .hasMessageContaining(message);
  }
}
