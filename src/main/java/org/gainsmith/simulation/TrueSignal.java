package org.gainsmith.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.sky.harmonics.Smoothing;

/**
 * What a band's detectors see, in K. The dipoles come from the exact Doppler formula and lobes from
 * looking in their direction, not from the expansions that the reduction uses.
 */
final class TrueSignal {
  private static final int BINS = ScanCircle.ANGLES.bins();
  private static final double[] COS =
      IntStream.range(0, BINS).mapToDouble(k -> Math.cos(ScanCircle.ANGLES.radians(k))).toArray();
  private static final double[] SIN =
      IntStream.range(0, BINS).mapToDouble(k -> Math.sin(ScanCircle.ANGLES.radians(k))).toArray();
  private static final double[] LOBE = Optics.lobe();

  /** A detector's sky unsmoothed, as its main beam sees it, and as its sidelobe does. */
  private record Maps(SkyMap unsmoothed, SkyMap main, SkyMap sidelobe) {}

  private final Mission.Sky truth;
  private final BandSpec band;
  private final SyntheticSky sky;
  private final SkyMask mask;
  private final SkyMap template;
  private final Map<Double, Maps> byForegroundScale = new ConcurrentHashMap<>();
  private final double[] solarKelvin;
  private final double[] quadrupoleKelvin;

  /** See {@link SimulatedBand#asFirstRelease}. */
  private final boolean firstRelease;

  TrueSignal(Mission mission, BandSpec band, RandomStream random, boolean firstRelease) {
    this.firstRelease = firstRelease;
    this.truth = mission.sky();
    this.band = band;
    int nside = Math.min(truth.nside(), band.nside());
    sky = new SyntheticSky(nside, mission.maxMultipole(), band.frequencyGhz(), random);
    mask = SyntheticSky.mask(nside, truth.maskedFraction());
    template = SyntheticSky.template(nside);
    solarKelvin = toArray(truth.solarDipoleKelvin());
    quadrupoleKelvin = toArray(truth.quadrupoleKelvin());
  }

  private static double[] toArray(List<Double> values) {
    return values.stream().mapToDouble(Double::doubleValue).toArray();
  }

  SkyMap map(double foregroundScale) {
    return maps(foregroundScale).unsmoothed();
  }

  SkyMask mask() {
    return mask;
  }

  SkyMap template() {
    return template;
  }

  private Maps maps(double foregroundScale) {
    return byForegroundScale.computeIfAbsent(
        foregroundScale,
        scale -> {
          SkyMap map = sky.map(scale);
          Optics optics = band.optics();
          return new Maps(
              map,
              optics.fwhmArcmin() == 0 ? map : Smoothing.gaussian(map, optics.fwhmArcmin()),
              optics.sidelobeFraction() == 0
                  ? map
                  : Smoothing.gaussian(
                      optics.spill() == 0 ? map.plusDipole(solarKelvin) : map,
                      Optics.SIDELOBE_FWHM_ARCMIN));
        });
  }

  /** Sets {@code kelvin} to the signal at each point of the circle. */
  void evaluate(
      DetectorSpec detector,
      ScanCircle circle,
      double[] velocity,
      double lagSeconds,
      double[] kelvin) {
    Maps maps = maps(detector.foregroundScale());
    Healpix grid = maps.main().grid();
    Optics optics = band.optics();
    double q = Dipole.quadrupoleFactor(band.frequencyGhz());
    double[] beta = new double[3];
    Arrays.setAll(
        beta,
        k -> solarKelvin[k] / Dipole.T_CMB_KELVIN + velocity[k] / Dipole.SPEED_OF_LIGHT_M_PER_S);
    // The sidelobe's map holds the Solar dipole. The Gaussian damps a dipole by exp(−σ²).
    double orbitalPickup =
        optics.spill() != 0 || firstRelease
            ? 0
            : optics.sidelobeFraction()
                * Math.exp(-Math.pow(Optics.sidelobeSigmaRadians(), 2))
                * (Dipole.T_CMB_KELVIN / Dipole.SPEED_OF_LIGHT_M_PER_S);
    int shift = ScanCircle.binShift(detector);
    double[] centres = circle.centres();
    double[] modes = new double[Quadrupole.MODES];
    double[] lobe = new double[3];
    double lagRadians =
        2 * Math.PI * ScanCircle.TURNS_PER_SECOND * Math.sin(ScanCircle.OPENING_ANGLE) * lagSeconds;
    double[] behind = {-Math.sin(lagRadians), 0, Math.cos(lagRadians)};
    for (int point = 0; point < circle.points(); point++) {
      double x = centres[3 * point];
      double y = centres[3 * point + 1];
      double z = centres[3 * point + 2];
      int bin = (circle.scanBins()[point] + shift) & (BINS - 1);
      double cos2 = COS[bin] * COS[bin] - SIN[bin] * SIN[bin];
      double sin2 = 2 * SIN[bin] * COS[bin];
      int pixel = grid.nside() == band.nside() ? circle.pixels()[point] : grid.pixel(x, y, z);
      double brightness = truth.amplitude() * (mask.isGood(pixel) ? 1 : 1 + truth.maskedExcess());
      double total =
          brightness * maps.main().signal(pixel, cos2, sin2)
              + band.templateAmplitude() * template.i()[pixel]
              + (1 - optics.spill()) * Dipole.kelvin(beta, q, x, y, z);
      if (quadrupoleKelvin.length > 0) {
        Quadrupole.signals(x, y, z, cos2, sin2, modes);
        total += Vectors.dot(modes, quadrupoleKelvin);
      }
      if (optics.spill() != 0) {
        aim(LOBE, x, y, z, firstRelease ? bin : circle.scanBins()[point], lobe);
        total += optics.spill() * Dipole.kelvin(beta, q, lobe[0], lobe[1], lobe[2]);
      }
      if (optics.sidelobeFraction() != 0) {
        aim(LOBE, x, y, z, circle.scanBins()[point], lobe);
        total +=
            optics.sidelobeFraction() * maps.sidelobe().i()[grid.pixel(lobe[0], lobe[1], lobe[2])];
        total += orbitalPickup * Vectors.dot(velocity, lobe);
      }
      if (lagSeconds != 0) {
        aim(behind, x, y, z, circle.scanBins()[point], lobe);
        total +=
            Dipole.kelvin(beta, q, lobe[0], lobe[1], lobe[2]) - Dipole.kelvin(beta, q, x, y, z);
      }
      kelvin[point] = total;
    }
  }

  /**
   * Turns a direction in the beam's frame to the sky, for a beam that looks along (x, y, z) with
   * its x axis at this ψ.
   */
  private static void aim(double[] inBeam, double x, double y, double z, int bin, double[] onSky) {
    double south = inBeam[0] * COS[bin] - inBeam[1] * SIN[bin];
    double east = inBeam[0] * SIN[bin] + inBeam[1] * COS[bin];
    double sinTheta = Math.sqrt(x * x + y * y);
    onSky[0] = (south * z * x - east * y) / sinTheta + inBeam[2] * x;
    onSky[1] = (south * z * y + east * x) / sinTheta + inBeam[2] * y;
    onSky[2] = -south * sinTheta + inBeam[2] * z;
  }
}
