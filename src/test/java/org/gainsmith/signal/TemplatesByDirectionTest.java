package org.gainsmith.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.signal.SignalModel.Pickup;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Frame;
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
import org.gainsmith.tod.Directions;
import org.gainsmith.tod.ExactPointing;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.VelocityTrack;
import org.gainsmith.tod.pointing.Attitude;
import org.gainsmith.tod.pointing.DetectorPointing;
import org.gainsmith.tod.pointing.PlateAngles;
import org.gainsmith.tod.pointing.Quaternion;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Samples behind a plate, with random angles and a velocity that jumps, against plain formulas. */
class TemplatesByDirectionTest {
  private static final int COUNT = 3001;
  private static final double Q = Dipole.quadrupoleFactor(140);
  private static final double EFFICIENCY = 0.8;
  private static final double PLATE_RADIANS_PER_SAMPLE = 0.25;
  private static final VelocityTrack VELOCITIES =
      new VelocityTrack(
          new int[] {0, 77, 1500},
          new double[][] {{12e3, -20e3, 18e3}, {-12e3, 0, 25e3}, {0, 30e3, 0}});
  private static final BeamMoments BEAM =
      new BeamMoments(
          new double[] {0.02, -0.01, 0.97},
          new double[][] {{0.02, 0.004, 0.01}, {0.004, 0.01, -0.02}, {0.01, -0.02, 0.97}});

  private record Pointing(
      DetectorPointing detector, double polarisationEfficiency, VelocityTrack velocities)
      implements ExactPointing {
    @Override
    public void fill(int first, int length, Directions into) {
      detector.fill(first, length, into, 0);
    }
  }

  private final RandomStream random = RandomStream.of(1);
  private final double[] theta = uniform(COUNT, Math.PI);
  private final double[] phi = uniform(COUNT, 2 * Math.PI);
  private final double[] alpha = uniform(COUNT, 2 * Math.PI);
  private final Samples samples = new Samples();

  @ParameterizedTest
  @CsvSource({"1, false", "19, true", "700, false"})
  void averagesAndSumsAreThoseOfSingleSamples(int samplesPerBlock, boolean withBeam) {
    SignalModel model = model(withBeam);
    fillSamples();
    BlockSeries series = new BlockSeries();
    new BlockAverager(model, new BlockGrid(samplesPerBlock, 19), 1)
        .average(samples, 0, new double[3], series);
    List<double[]> expected = IntStream.range(0, COUNT).mapToObj(i -> columns(model, i)).toList();

    assertThat(series.goodSamples()).isBetween(COUNT / 4, 3 * COUNT / 4);
    for (int block = 0; block < series.blocks(); block++) {
      int from = block * samplesPerBlock;
      List<double[]> good =
          expected.subList(from, Math.min(COUNT, from + samplesPerBlock)).stream()
              .filter(columns -> columns.length > 0)
              .toList();
      assertThat(series.counts()[block]).isEqualTo(good.size());
      for (int column = 0; column < model.columns(); column++) {
        int index = column;
        double mean = good.stream().mapToDouble(columns -> columns[index]).average().orElse(0);
        assertThat(series.column(column)[block])
            .as("column " + column)
            .isCloseTo(mean, within(1e-10));
      }
    }

    double[] amplitudes = uniform(model.columns() - 1, 1);
    double[] sums = new double[SampleModel.BATCH];
    SampleModel bySample = new SampleModel(model, 1);
    bySample.start(samples, 0, new double[3]);
    bySample.moveTo(1000, sums.length);
    bySample.sum(amplitudes, sums);
    for (int k = 0; k < sums.length; k++) {
      double[] columns = expected.get(1000 + k);
      if (columns.length == 0) {
        assertThat(sums[k]).isNaN();
      } else {
        double sum = Vectors.dot(amplitudes, Arrays.copyOf(columns, amplitudes.length));
        assertThat(sums[k]).isCloseTo(sum, within(1e-10));
      }
    }
  }

  private void fillSamples() {
    samples.reset(COUNT, AngleGrid.FINE);
    for (int i = 0; i < COUNT; i++) {
      samples.flags()[i] = i % 100 > 70 ? 1 : 2;
      samples.signal()[i] = i % 100 > 70 ? Double.NaN : random.nextGaussian();
    }
    Attitude attitude =
        Attitude.sampled(
            COUNT, Frame.GALACTIC, i -> Quaternion.ofAngles(theta[i], phi[i], alpha[i]));
    Optional<PlateAngles> plate =
        Optional.of(PlateAngles.steady(COUNT, 0, PLATE_RADIANS_PER_SAMPLE));
    DetectorPointing detector = new DetectorPointing(attitude, Quaternion.IDENTITY, plate, 0);
    samples.setExactPointing(new Pointing(detector, EFFICIENCY, VELOCITIES));
  }

  private SignalModel model(boolean withBeam) {
    BitSet good = new BitSet();
    IntStream.range(0, 768).filter(pixel -> pixel % 5 > 0).forEach(good::set);
    SkyMap sky = map(16);
    Alm harmonics = new Alm(4);
    harmonics.add(3, 1, 0.02, -0.01);
    Sidelobes sidelobes = Sidelobes.convolve(sky, new BeamAlm(List.of(harmonics), 2));
    return new SignalModel(
        ExactPointing.NSIDE,
        Q,
        Optional.of(new SkyMask(8, good)),
        Optional.of(sky),
        true,
        withBeam ? Map.of(0, BEAM) : Map.of(),
        Map.of(0, new Pickup(sidelobes, 0.4, new double[] {0.01, 0.02, -0.01})),
        List.of(map(4)));
  }

  /** Empty if the sample is not good. The beam and its sidelobes turn with α, and not with ψ. */
  private double[] columns(SignalModel model, int i) {
    double[] n = Healpix.unitVector(Math.toDegrees(phi[i]), 90 - Math.toDegrees(theta[i]));
    double psi = alpha[i] + 2 * PLATE_RADIANS_PER_SAMPLE * i;
    double cos = EFFICIENCY * Math.cos(2 * psi);
    double sin = EFFICIENCY * Math.sin(2 * psi);
    double sky = model.sky().orElseThrow().signal(pixel(16, n), cos, sin);
    double extra = model.extraMaps().get(0).signal(pixel(4, n), cos, sin);
    if (samples.flags()[i] == 1 || pixel(8, n) % 5 == 0 || Double.isNaN(sky + extra)) {
      return new double[0];
    }
    double[] velocity = VELOCITIES.metresPerSecond()[i < 77 ? 0 : i < 1500 ? 1 : 2];
    double[] beta = Dipole.solarBeta();
    Arrays.setAll(beta, k -> beta[k] + velocity[k] / Dipole.SPEED_OF_LIGHT_M_PER_S);
    double doppler = Dipole.kelvin(beta, Q, n[0], n[1], n[2]);
    double[] d = {doppler - Vectors.dot(Dipole.solarKelvin(), n), n[0], n[1], n[2]};
    OrbitalDipole orbit = OrbitalDipole.of(velocity, Q);
    for (BeamMoments beam : model.beams().values()) {
      beam.dipoles(orbit, n[0], n[1], n[2], Math.cos(alpha[i]), Math.sin(alpha[i]), d);
    }
    double[] e = new double[Quadrupole.MODES];
    Quadrupole.signals(n[0], n[1], n[2], cos, sin, e);
    Pickup pickup = model.sidelobes().get(0);
    double picked =
        pickup.kelvin(n[0], n[1], n[2], alpha[i])
            + pickup.orbitalKelvin(orbit, n[0], n[1], n[2], Math.cos(alpha[i]), Math.sin(alpha[i]));
    return new double[] {
      d[0], d[1], d[2], d[3], sky, e[0], e[1], e[2], e[3], e[4], picked, extra, samples.signal()[i]
    };
  }

  private static int pixel(int nside, double[] n) {
    return new Healpix(nside).pixel(n[0], n[1], n[2]);
  }

  private SkyMap map(int nside) {
    float[][] stokes = new float[3][12 * nside * nside];
    for (float[] values : stokes) {
      for (int pixel = 0; pixel < values.length; pixel++) {
        values[pixel] = pixel % 23 == 5 ? Float.NaN : (float) (1e-4 * random.nextGaussian());
      }
    }
    return new SkyMap(nside, stokes[0], stokes[1], stokes[2]);
  }

  private double[] uniform(int count, double largest) {
    return IntStream.range(0, count).mapToDouble(i -> largest * random.nextDouble()).toArray();
  }
}
