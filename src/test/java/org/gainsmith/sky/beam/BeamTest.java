package org.gainsmith.sky.beam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.RotationConvention;
import org.apache.commons.math3.geometry.euclidean.threed.RotationOrder;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.References;
import org.gainsmith.sky.RingInterpolator;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.harmonics.Harmonics;
import org.gainsmith.sky.harmonics.HarmonicsTest;
import org.junit.jupiter.api.Test;

/** Checks beam convolution against integrals over the sphere with the beam turned into place. */
class BeamTest {
  /** Rz(φ)Ry(θ)Rz(ψ). */
  private static Rotation turn(double theta, double phi, double psi) {
    return new Rotation(RotationOrder.ZYZ, RotationConvention.VECTOR_OPERATOR, phi, theta, psi);
  }

  /** A main lobe and an off-axis lobe, with no symmetry. */
  private static double lopsided(double x, double y, double z) {
    return Math.exp(20 * (z - 1)) + 0.05 * Math.exp(6 * (0.8 * x + 0.48 * y - 0.36 * z - 1));
  }

  @Test
  void momentsGiveTheIntegralOfTheExactDipoleOverTheBeam() {
    float[] pattern = new float[12 * 64 * 64];
    new Healpix(64).forEachCentre((pixel, x, y, z) -> pattern[pixel] = (float) lopsided(x, y, z));
    BeamMoments beam = BeamMoments.of(Harmonics.analyse(SkyMap.intensity(64, pattern), 64).get(0));
    OrbitalDipole orbit = OrbitalDipole.of(new double[] {1e4, -2e4, 2e4}, 1.5);
    double[] solar = Dipole.solarKelvin();
    GaussIntegrator nodes = new GaussIntegratorFactory().legendre(40);
    RandomStream random = RandomStream.of(1);
    for (int trial = 0; trial < 10; trial++) {
      double psi = 7 * random.nextDouble();
      Rotation turn = turn(Math.PI * random.nextDouble(), 7 * random.nextDouble(), psi);
      double[] sums = new double[5];
      for (int node = 0; node < 40 * 60; node++) {
        Vector3D own =
            new Vector3D(2 * Math.PI * (node % 60) / 60, Math.asin(nodes.getPoint(node / 60)));
        double weight = nodes.getWeight(node / 60) * lopsided(own.getX(), own.getY(), own.getZ());
        double[] n = turn.applyTo(own).toArray();
        sums[0] += weight * Dipole.kelvin(orbit.beta(), 1.5, n[0], n[1], n[2]);
        for (int k = 0; k < 3; k++) {
          sums[0] -= weight * solar[k] * n[k];
          sums[k + 1] += weight * n[k];
        }
        sums[4] += weight;
      }
      double[] expected = Arrays.stream(sums, 0, 4).map(sum -> sum / sums[4]).toArray();
      double[] n = turn.applyTo(Vector3D.PLUS_K).toArray();
      double[] signals = new double[4];
      beam.dipoles(orbit, n[0], n[1], n[2], Math.cos(psi), Math.sin(psi), signals);
      assertThat(signals).containsExactly(expected, within(1e-6));
      // This beam is 20 times less pencil-like than LFI's; the cubic term, of 6 nK, is unconvolved.
      assertThat(signals[0]).isCloseTo(expected[0], within(2e-9));
    }
  }

  @Test
  void aPencilBeamChangesNothing() {
    OrbitalDipole orbit = OrbitalDipole.of(new double[] {3e4, 0, 1e3}, 1.1);
    double[] signals = new double[4];
    BeamMoments.pencil().dipoles(orbit, 0.48, -0.64, 0.6, 0.8, 0.6, signals);
    double[] expected = {orbit.kelvin(0.48, -0.64, 0.6), 0.48, -0.64, 0.6};
    assertThat(signals).containsExactly(expected, within(1e-15));
  }

  @Test
  void sidelobesOfAnInstrumentFileGiveTheIntegralOverThePolarisedSky() {
    BeamAlm beam = InstrumentFile.sidelobes(References.file("alm.h5"), "27M");
    SkyMap pattern = References.map("beam.fits");
    // As in Commander, the response is twice the stored pattern, so half the sky gives its
    // integral.
    SkyMap whole = HarmonicsTest.whiteSky(32, 20, 2);
    Sidelobes sidelobes = Sidelobes.convolve(whole.plus(-0.5, whole), beam);
    SkyMap sky = HarmonicsTest.whiteSky(128, 20, 2).centredAndFilled();
    // The pick-up has an rms of 30; polarisation makes two thirds of its variance.
    assertThat(worstError(sidelobes, sky, pattern, 12)).isLessThan(0.05);
  }

  @Test
  void sidelobesAtFullResolutionGiveTheIntegral() {
    float[] values = new float[12 * 64 * 64];
    double[] axis = Healpix.unitVector(20, 5);
    new Healpix(64)
        .forEachCentre(
            (pixel, x, y, z) ->
                values[pixel] =
                    (float) (400 * Math.exp(800 * (axis[0] * x + axis[1] * y + axis[2] * z - 1))));
    SkyMap pattern = SkyMap.intensity(64, values);
    BeamAlm beam = new BeamAlm(Harmonics.analyse(pattern, 100), 100);
    SkyMap sky = SkyMap.intensity(256, HarmonicsTest.whiteSky(256, 100, 3).i()).centredAndFilled();
    // A lobe 4.8° wide, 85° off axis, on a white sky: the pick-up has an rms of 25.
    assertThat(worstError(Sidelobes.convolve(sky, beam), sky, pattern, 8)).isLessThan(0.05);
  }

  @Test
  void momentsOfAnInstrumentFileAreThoseOfItsPattern() {
    BeamMoments beam = BeamMomentsFile.read(References.file("alm.h5"), List.of("LFI27M")).get(0);
    SkyMap pattern = References.map("beam.fits");
    double[] first = new double[3];
    double[][] second = new double[3][3];
    double total = pattern.meanKelvin() * pattern.i().length;
    pattern
        .grid()
        .forEachCentre(
            (pixel, x, y, z) -> {
              double[] n = {x, y, z};
              for (int i = 0; i < 3; i++) {
                first[i] += n[i] * pattern.i()[pixel] / total;
                for (int j = 0; j < 3; j++) {
                  second[i][j] += n[i] * n[j] * pattern.i()[pixel] / total;
                }
              }
            });
    assertThat(beam.first()).containsExactly(first, within(2e-4));
    for (int i = 0; i < 3; i++) {
      assertThat(beam.second()[i]).containsExactly(second[i], within(2e-4));
    }
  }

  /** Tries both poles and then random pointings. */
  private static double worstError(Sidelobes sidelobes, SkyMap sky, SkyMap pattern, int trials) {
    RandomStream random = RandomStream.of(3);
    double worst = 0;
    for (int trial = 0; trial < trials; trial++) {
      double theta = trial < 2 ? Math.abs(trial * Math.PI - 1e-4) : Math.PI * random.nextDouble();
      double psi = 20 * random.nextDouble() - 10;
      Rotation turn = turn(theta, 7 * random.nextDouble(), psi);
      double[] n = turn.applyTo(Vector3D.PLUS_K).toArray();
      double error = sidelobes.kelvin(n[0], n[1], n[2], psi) - integral(sky, pattern, turn);
      worst = Math.max(worst, Math.abs(error));
    }
    return worst;
  }

  private static double integral(SkyMap sky, SkyMap pattern, Rotation turn) {
    RingInterpolator stencil = new RingInterpolator(sky.grid());
    Vector3D beamPole = turn.applyTo(Vector3D.PLUS_K);
    double[] sum = new double[1];
    pattern
        .grid()
        .forEachCentre(
            (pixel, x, y, z) -> {
              Vector3D n = turn.applyTo(new Vector3D(x, y, z));
              stencil.moveTo(n.getX(), n.getY(), n.getZ());
              sum[0] += pattern.i()[pixel] * stencil.value(sky.i());
              if (pattern.polarised()) {
                Vector3D east = Vector3D.PLUS_K.crossProduct(n).normalize();
                Vector3D ownSouth = beamPole.crossProduct(n).crossProduct(n);
                double angle =
                    Math.atan2(
                        ownSouth.dotProduct(east), ownSouth.dotProduct(east.crossProduct(n)));
                double q = stencil.q(sky);
                double u = stencil.u(sky);
                sum[0] += pattern.q()[pixel] * (q * Math.cos(2 * angle) + u * Math.sin(2 * angle));
                sum[0] += pattern.u()[pixel] * (u * Math.cos(2 * angle) - q * Math.sin(2 * angle));
              }
            });
    return sum[0] * 4 * Math.PI / pattern.i().length;
  }
}
