package org.gainsmith.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.signal.SignalModel.Pickup;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.sky.beam.BeamAlm;
import org.gainsmith.sky.beam.BeamMoments;
import org.gainsmith.sky.beam.Sidelobes;
import org.gainsmith.sky.harmonics.Alm;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlockAveragerTest {
  private static final double[] VELOCITY = {12e3, -20e3, 18e3};
  private static final double Q = Dipole.quadrupoleFactor(70);
  private static final int FLAG_MASK = 0x80000010;
  private static final AngleGrid ANGLES = new AngleGrid(4096, -0.5);
  private static final SkyMap SKY = randomMap(16);
  private static final SkyMap EXTRA = randomMap(4);
  private static final SkyMask MASK = new SkyMask(8, BitSet.valueOf(randomBytes(96)));

  private static byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    RandomStream.of(1).nextBytes(bytes);
    return bytes;
  }

  private static SkyMap randomMap(int nside) {
    RandomStream random = RandomStream.of(nside);
    float[][] stokes = new float[3][12 * nside * nside];
    for (float[] values : stokes) {
      for (int pixel = 0; pixel < values.length; pixel++) {
        values[pixel] = pixel % 23 == 5 ? Float.NaN : (float) (1e-4 * random.nextGaussian());
      }
    }
    return new SkyMap(nside, stokes[0], stokes[1], stokes[2]);
  }

  /** Random pointing; flagged samples hold rubbish in every stream. */
  private static Samples samples(int count, int nside) {
    RandomStream random = RandomStream.of(count);
    Samples samples = new Samples();
    samples.reset(count, ANGLES);
    for (int i = 0; i < count; i++) {
      boolean bad = random.nextInt(10) == 0 || i % 1000 > 850;
      samples.flags()[i] = bad ? (i % 2 == 0 ? 0x10 : 0x80000000) : 0x7;
      samples.pixels()[i] = bad ? -7 : random.nextInt(12 * nside * nside);
      samples.angleBins()[i] = bad ? -7 : random.nextInt(ANGLES.bins());
      samples.signal()[i] = bad ? Double.NaN : 1e-3 * random.nextGaussian();
    }
    return samples;
  }

  private static double lookUp(SkyMap map, double[] n, double psi) {
    return map.signal(map.grid().pixel(n[0], n[1], n[2]), Math.cos(2 * psi), Math.sin(2 * psi));
  }

  /** One sample's columns, with the exact Doppler formula; empty if it is not good. */
  private static double[] columnsOf(Samples samples, int i, SignalModel model) {
    if ((samples.flags()[i] & FLAG_MASK) != 0) {
      return new double[0];
    }
    double[] n = new double[3];
    new Healpix(model.nside()).centre(samples.pixels()[i], n);
    double psi = ANGLES.radians(samples.angleBins()[i]);
    double sky = lookUp(SKY, n, psi);
    double extra = lookUp(EXTRA, n, psi);
    if (!MASK.isGood(new Healpix(8).pixel(n[0], n[1], n[2])) || Double.isNaN(sky + extra)) {
      return new double[0];
    }
    double[] beta = Dipole.solarBeta();
    double linearSolar = 0;
    for (int k = 0; k < 3; k++) {
      linearSolar += Dipole.solarKelvin()[k] * n[k];
      beta[k] += VELOCITY[k] / Dipole.SPEED_OF_LIGHT_M_PER_S;
    }
    double[] d = {Dipole.kelvin(beta, Q, n[0], n[1], n[2]) - linearSolar, n[0], n[1], n[2]};
    for (BeamMoments beam : model.beams().values()) {
      beam.dipoles(
          OrbitalDipole.of(VELOCITY, Q), n[0], n[1], n[2], Math.cos(psi), Math.sin(psi), d);
    }
    double[] e = new double[Quadrupole.MODES];
    Quadrupole.signals(n[0], n[1], n[2], Math.cos(2 * psi), Math.sin(2 * psi), e);
    return new double[] {
      d[0], d[1], d[2], d[3], sky, e[0], e[1], e[2], e[3], e[4], extra, samples.signal()[i]
    };
  }

  /** The case at nside 8192 meets more pixels than the table holds. */
  @ParameterizedTest
  @CsvSource({
    "32.5, 16, 5000, false",
    "0.3, 64, 1500, true",
    "78.8, 8192, 560000, false",
    "3000, 100, 7000, true"
  })
  void equalsAveragingSampleBySample(double rateHz, int nside, int count, boolean withBeam) {
    BeamMoments beam =
        new BeamMoments(
            new double[] {0.02, -0.01, 0.97},
            new double[][] {{0.02, 0.004, 0.01}, {0.004, 0.01, -0.02}, {0.01, -0.02, 0.97}});
    SignalModel model =
        new SignalModel(
            nside,
            Q,
            Optional.of(MASK),
            Optional.of(SKY),
            true,
            withBeam ? Map.of(3, beam) : Map.of(),
            Map.of(),
            List.of(EXTRA));
    BlockGrid grid = BlockGrid.of(rateHz);
    BlockAverager averager = new BlockAverager(model, grid, FLAG_MASK);
    BlockSeries series = new BlockSeries();
    averager.average(samples(count + 77, nside), 3, VELOCITY, series);
    Samples samples = samples(count, nside);
    averager.average(samples, 3, VELOCITY, series);

    int[] counts = new int[grid.blocks(count)];
    double[][] sums = new double[model.columns()][counts.length];
    for (int i = 0; i < count; i++) {
      double[] columns = columnsOf(samples, i, model);
      counts[i / grid.samplesPerBlock()] += Integer.signum(columns.length);
      for (int k = 0; k < columns.length; k++) {
        sums[k][i / grid.samplesPerBlock()] += columns[k];
      }
    }
    BlockSeries result = series.copy();
    assertThat(result.counts()).isEqualTo(counts);
    assertThat(result.goodSamples()).isBetween(count / 5, count / 2);
    for (int k = 0; k < sums.length; k++) {
      for (int t = 0; t < counts.length; t++) {
        sums[k][t] /= Math.max(1, counts[t]);
      }
      assertThat(result.column(k)).as("column %d", k).containsExactly(sums[k], within(3e-11));
    }
  }

  /** The dipoles and the sky alone have a table of their own, which nside 8192 overfills too. */
  @ParameterizedTest
  @CsvSource({"32.5, 16, 5000", "0.3, 64, 1500", "78.8, 8192, 120000"})
  void furtherTemplatesLeaveTheDipolesAndTheSkyAsTheyAre(double rateHz, int nside, int count) {
    SignalModel plain =
        new SignalModel(
            nside, Q, Optional.of(MASK), Optional.of(SKY), false, Map.of(), Map.of(), List.of());
    SignalModel withQuadrupole =
        new SignalModel(nside, Q, plain.mask(), plain.sky(), true, Map.of(), Map.of(), List.of());
    Samples samples = samples(count, nside);
    BlockSeries few = new BlockSeries();
    BlockSeries many = new BlockSeries();
    new BlockAverager(plain, BlockGrid.of(rateHz), FLAG_MASK).average(samples, 0, VELOCITY, few);
    new BlockAverager(withQuadrupole, BlockGrid.of(rateHz), FLAG_MASK)
        .average(samples, 0, VELOCITY, many);

    assertThat(few.copy().counts()).isEqualTo(many.copy().counts());
    assertThat(few.copy().data()).containsExactly(many.copy().data(), within(1e-15));
    for (int k = 0; k < 5; k++) {
      assertThat(few.copy().column(k)).containsExactly(many.copy().column(k), within(1e-14));
    }
  }

  /** On the fine grid ψ is rounded by up to 8e-4, which moves orders up to 2 by 2e-3 at most. */
  @ParameterizedTest
  @CsvSource({"4096, 1e-12", "65536, 2e-3"})
  void rememberedSidelobesAreThoseOfEachDetectorAndAngle(int bins, double tolerance) {
    Alm harmonics = new Alm(4);
    harmonics.add(3, 1, 0.02, -0.01);
    harmonics.add(4, 2, 0.01, 0.03);
    Sidelobes sidelobes = Sidelobes.convolve(SKY, new BeamAlm(List.of(harmonics), 2));
    Map<Integer, Pickup> pickups = Map.of(0, new Pickup(sidelobes, 0), 1, new Pickup(sidelobes, 1));
    SignalModel model =
        new SignalModel(
            16, Q, Optional.empty(), Optional.empty(), false, Map.of(), pickups, List.of());
    BlockAverager averager = new BlockAverager(model, new BlockGrid(1, 10), FLAG_MASK);
    Samples samples = new Samples();
    samples.reset(3000, new AngleGrid(bins, -0.5));
    RandomStream random = RandomStream.of(bins);
    Arrays.setAll(samples.pixels(), i -> 151 * (i % 20));
    Arrays.setAll(samples.angleBins(), i -> random.nextInt(bins / 400));
    BlockSeries series = new BlockSeries();
    double[] n = new double[3];
    double[] expected = new double[samples.count()];
    for (int detector = 0; detector < 2; detector++) {
      averager.average(samples, detector, VELOCITY, series);
      for (int i = 0; i < expected.length; i++) {
        new Healpix(16).centre(samples.pixels()[i], n);
        double psi = samples.angles().radians(samples.angleBins()[i]);
        expected[i] = sidelobes.kelvin(n[0], n[1], n[2], psi - detector);
      }
      double largest = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
      assertThat(largest).isPositive();
      assertThat(series.copy().column(4)).containsExactly(expected, within(tolerance * largest));
    }
  }

  /** Rings of 1,950 samples whose axis nods; {@code wobble} makes the scan uneven. */
  private static Samples rings(int count, int nside, double wobble, double psiPerSample) {
    Samples samples = new Samples();
    samples.reset(count, ANGLES);
    RandomStream random = RandomStream.of(count);
    for (int i = 0; i < count; i++) {
      double phase = 2 * Math.PI * i / 1950.3 + wobble * Math.sin(0.21 * i);
      double tilt = 0.5 + 1e-3 * Math.sin(i / 1700.0);
      samples.pixels()[i] =
          new Healpix(nside)
              .pixel(
                  Math.cos(phase) * Math.sin(tilt),
                  Math.sin(phase),
                  Math.cos(phase) * Math.cos(tilt));
      double psi = Math.atan2(Math.cos(tilt) * Math.sin(phase), Math.sin(tilt));
      samples.angleBins()[i] = ANGLES.bin(psi + psiPerSample * i);
      samples.flags()[i] = i % 997 < 9 ? 0x10 : 0;
      samples.signal()[i] = random.nextGaussian();
    }
    return samples;
  }

  private static SignalModel withOptics(int nside, int sidelobeLmax) {
    Alm harmonics = new Alm(sidelobeLmax);
    RandomStream random = RandomStream.of(2);
    for (int l = 2; l <= sidelobeLmax; l++) {
      for (int m = 1; m <= l; m++) {
        harmonics.add(l, m, random.nextGaussian() / (l * l), random.nextGaussian() / (l * l));
      }
    }
    Sidelobes sidelobes = Sidelobes.convolve(SKY, new BeamAlm(List.of(harmonics), sidelobeLmax));
    BeamMoments beam =
        new BeamMoments(
            new double[] {0.002, -0.001, 0.994},
            new double[][] {{0.004, 0, 0.001}, {0, 0.002, 0}, {0.001, 0, 0.994}});
    return new SignalModel(
        nside,
        Q,
        Optional.of(MASK),
        Optional.of(SKY),
        true,
        Map.of(0, beam),
        Map.of(0, new Pickup(sidelobes, 0)),
        List.of(EXTRA));
  }

  /**
   * Against blocks of one sample, which take no short cut. The beam's errors are 1e-5 of the
   * dipoles, and come from the pixels' sizes; those of the quadrupole and the sidelobes are
   * fractions of the largest value.
   */
  @ParameterizedTest
  @CsvSource({
    "512, 8, 0, 0, 2e-5, 0.01",
    "512, 40, 0, 0, 2e-5, 0.02",
    "2048, 40, 0, 0, 1e-5, 0.01",
    "512, 8, 0.03, 0, 2e-5, 0.01",
    "512, 8, 0, 0.19, 1e-12, 1e-12",
    "32, 8, 0, 0, 1e-12, 1e-12"
  })
  void smoothTermsFromAFewSamplesAreThoseFromAll(
      int nside, int lmax, double wobble, double psiPerSample, double dipoles, double others) {
    SignalModel model = withOptics(nside, lmax);
    Samples samples = rings(33 * 500, nside, wobble, psiPerSample);
    BlockSeries blocks = new BlockSeries();
    BlockSeries each = new BlockSeries();
    new BlockAverager(model, BlockGrid.of(33), FLAG_MASK).average(samples, 0, VELOCITY, blocks);
    new BlockAverager(model, new BlockGrid(1, 33), FLAG_MASK).average(samples, 0, VELOCITY, each);

    for (int k = 0; k < model.columns(); k++) {
      double[] values = each.column(k);
      double[] expected = new double[blocks.blocks()];
      Arrays.setAll(
          expected,
          t -> Arrays.stream(values, 33 * t, 33 * t + 33).sum() / Math.max(1, blocks.counts()[t]));
      double largest = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
      double tolerance = k < 4 ? dipoles : k == 4 || k > 10 ? 1e-12 : others;
      assertThat(blocks.copy().column(k))
          .as("column %d", k)
          .containsExactly(expected, within(tolerance * largest));
    }
  }

  /** What is kept of one detector must not show in the next, however little that differs. */
  @Test
  void aDetectorsAveragesDoNotDependOnThoseBefore() {
    SignalModel model = withOptics(256, 4);
    BlockGrid grid = BlockGrid.of(33);
    BlockAverager used = new BlockAverager(model, grid, FLAG_MASK);
    RandomStream random = RandomStream.of(3);
    for (int trial = 0; trial < 12; trial++) {
      Samples samples = rings(40_000 - (trial % 4 == 3 ? random.nextInt(600) : 0), 256, 0, 0);
      for (int change = 0; change < 5; change++) {
        int i = random.nextInt(samples.count());
        samples.flags()[i] = 0x10;
        samples.pixels()[i] = change == 0 ? -7 : samples.pixels()[i];
        samples.pixels()[random.nextInt(samples.count())] += trial % 2;
        samples.angleBins()[random.nextInt(samples.count())] = 5;
      }
      double[] velocity = trial % 6 < 4 ? VELOCITY : new double[] {3e4, 0, 0};
      BlockSeries after = new BlockSeries();
      BlockSeries alone = new BlockSeries();
      used.average(samples, 0, velocity, after);
      new BlockAverager(model, grid, FLAG_MASK).average(samples, 0, velocity, alone);
      assertThat(after.copy().counts()).isEqualTo(alone.copy().counts());
      assertThat(Arrays.deepEquals(after.copy().columns(), alone.copy().columns())).isTrue();
    }
  }

  /**
   * A reader says that a horn's second detector has the pixels of the first. The longer PID is
   * located in several stretches.
   */
  @ParameterizedTest
  @ValueSource(ints = {40_000, 1_100_000})
  void sharedPixelsChangeNoBit(int count) {
    SignalModel optics = withOptics(256, 4);
    SignalModel model =
        new SignalModel(
            256, Q, optics.mask(), optics.sky(), false, Map.of(), Map.of(), List.of(EXTRA));
    BlockGrid grid = BlockGrid.of(33);
    BlockAverager used = new BlockAverager(model, grid, FLAG_MASK);
    Samples first = rings(count, 256, 0, 0);
    Samples shared = rings(count, 256, 0, 0);
    RandomStream random = RandomStream.of(4);
    for (int detector = 0; detector < 4; detector++) {
      Object key = shared.pixelsKey();
      shared.reset(count, ANGLES);
      assertThat(shared.restorePixels(key)).isTrue();
      Samples alone = new Samples();
      alone.reset(count, ANGLES);
      System.arraycopy(first.pixels(), 0, alone.pixels(), 0, count);
      float[] signal = shared.signalBuffer().roomForFloats();
      for (int i = 0, flag = 0; i < count; i++) {
        if (i == 0 || random.nextInt(flag == 0x10 ? 20 : 500) == 0) {
          flag = random.nextInt(3) * 8;
          shared.flagBuffer().setFrom(i, flag);
        }
        alone.flags()[i] = flag;
        alone.angleBins()[i] = (first.angleBins()[i] + 1000 * detector) % ANGLES.bins();
        shared.angleBins()[i] = alone.angleBins()[i];
        signal[i] = (float) random.nextGaussian();
        alone.signal()[i] = signal[i];
      }
      double[] velocity = detector < 3 ? VELOCITY : new double[] {3e4, 0, 0};
      BlockSeries after = new BlockSeries();
      BlockSeries fresh = new BlockSeries();
      used.average(shared, 0, velocity, after);
      new BlockAverager(model, grid, FLAG_MASK).average(alone, 0, velocity, fresh);
      assertThat(Arrays.mismatch(after.copy().counts(), fresh.copy().counts())).isEqualTo(-1);
      assertThat(Arrays.deepEquals(after.copy().columns(), fresh.copy().columns())).isTrue();
    }
  }

  /** The table then holds more pixels than the PID has samples, under another orbital dipole. */
  @Test
  void aShortPidAfterALongOneGetsItsOwnDipole() {
    SignalModel model = withOptics(256, 4);
    BlockAverager used = new BlockAverager(model, BlockGrid.of(33), FLAG_MASK);
    used.average(rings(4000, 256, 0, 0), 0, new double[] {3e4, 0, 0}, new BlockSeries());
    for (int count : List.of(300, 4000)) {
      Samples samples = rings(count, 256, 0, 0);
      BlockSeries after = new BlockSeries();
      BlockSeries alone = new BlockSeries();
      used.average(samples, 0, VELOCITY, after);
      new BlockAverager(model, BlockGrid.of(33), FLAG_MASK).average(samples, 0, VELOCITY, alone);
      assertThat(alone.goodSamples()).isPositive();
      assertThat(Arrays.deepEquals(after.copy().columns(), alone.copy().columns())).isTrue();
    }
  }

  /** A user's source may fill the same buffer again without resetting it. */
  @Test
  void pixelsThatAreOverwrittenAreLookedUpAgain() {
    SignalModel model = withOptics(256, 4);
    BlockAverager used = new BlockAverager(model, BlockGrid.of(33), FLAG_MASK);
    Samples samples = rings(3000, 256, 0, 0);
    BlockSeries after = new BlockSeries();
    used.average(samples, 0, VELOCITY, after);
    System.arraycopy(rings(3000, 256, 0.03, 0).pixels(), 0, samples.pixels(), 0, 3000);
    used.average(samples, 0, VELOCITY, after);
    BlockSeries alone = new BlockSeries();
    new BlockAverager(model, BlockGrid.of(33), FLAG_MASK).average(samples, 0, VELOCITY, alone);
    assertThat(Arrays.deepEquals(after.copy().columns(), alone.copy().columns())).isTrue();
  }

  @Test
  void aNumberThatIsNoPixelIsRefusedOnlyIfItIsNotFlagged() {
    BlockAverager averager = new BlockAverager(withOptics(16, 4), BlockGrid.of(33), FLAG_MASK);
    Samples samples = rings(100, 16, 0, 0);
    samples.pixels()[3] = 3072;
    averager.average(samples, 0, VELOCITY, new BlockSeries());
    samples.flags()[3] = 0;
    assertThatThrownBy(() -> averager.average(samples, 0, VELOCITY, new BlockSeries()))
        .hasMessage("there is no pixel 3072 at nside 16");
  }

  @Test
  void withoutASkyMapTheDataFollowTheDipoles() {
    Samples samples = samples(100, 16);
    BlockSeries series = new BlockSeries();
    SignalModel model =
        new SignalModel(
            16, Q, Optional.empty(), Optional.empty(), false, Map.of(), Map.of(), List.of());
    new BlockAverager(model, new BlockGrid(1, 10), FLAG_MASK).average(samples, 0, VELOCITY, series);

    assertThat(series.columns().length).isEqualTo(5);
    for (int i = 0; i < 100; i++) {
      assertThat(series.data()[i]).isEqualTo(samples.flags()[i] == 0x7 ? samples.signal()[i] : 0);
    }
  }
}
