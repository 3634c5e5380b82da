package org.gainsmith.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gainsmith.numerics.CosineTransform;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.signal.Template;
import org.gainsmith.sky.Dipole;

/**
 * Gram matrices made directly, with no time-ordered data, for testing and timing the sampler at any
 * size. Each PID is a ring of a few points with white noise, about a spin axis that follows the
 * Sun, so the dipoles' weights vary over the year as Planck's do.
 *
 * @param meanGains each detector's gain, before its drift
 * @param noiseKelvin a detector's noise when averaged over one PID
 * @param sigma0 with {@code alpha}, the prior from which the drifts are drawn
 * @param gapShare share of the PIDs that lie in gaps, some long and some single
 */
public record SyntheticGrams(
    String name,
    double[] meanGains,
    int pids,
    double years,
    double noiseKelvin,
    double sigma0,
    double alpha,
    double gapShare,
    long seed) {

  /** The true amplitudes differ a little from the nominal ones. */
  public static final double SOLAR_DIPOLE_FACTOR = 0.999;

  public static final double SKY_AMPLITUDE = 1.005;

  private static final int RING_POINTS = 12;
  private static final int COLUMNS = 6;
  private static final int LONG_GAPS = 4;
  private static final double ORBITAL_KELVIN = 271e-6;
  private static final double SKY_RMS_KELVIN = 60e-6;
  private static final double SOLAR_LATITUDE = Math.toRadians(-11);

  /** Planck's 30 GHz band in gain and noise, 1/f noise at the spin frequency included. */
  public static SyntheticGrams planckLike(int detectors, int pids, double sigma0, long seed) {
    double[] gains =
        IntStream.range(0, detectors).mapToDouble(i -> 0.078 - 0.009 * (i % 4)).toArray();
    return new SyntheticGrams("030", gains, pids, 4, 13e-6, sigma0, -2.5, 0.04, seed);
  }

  /** A detector's true gains, one for each PID from 1 on. */
  public double[] gains(int detector) {
    double[] modes = RandomStream.of(seed, detector, 0).gaussians(pids);
    Arrays.setAll(
        modes, k -> k == 0 ? 0 : modes[k] * sigma0 * Math.pow(k / (2.0 * pids), alpha / 2));
    double[] gains = new CosineTransform(pids).inverse(modes);
    Arrays.setAll(gains, j -> meanGains[detector] * (1 + gains[j]));
    return gains;
  }

  public ReducedBand reduced() {
    return reduced(this::gains);
  }

  /** The band as it would be seen with other true gains, under the very same noise. */
  public ReducedBand reduced(IntFunction<double[]> gains) {
    List<Template> templates = new ArrayList<>();
    templates.add(new Template("orbital", Template.Kind.ORBITAL, 0));
    for (int axis = 0; axis < 3; axis++) {
      templates.add(new Template("solar_" + axis, Template.Kind.SOLAR_DIPOLE, axis));
    }
    templates.add(new Template("sky", Template.Kind.SKY, 0));
    return new ReducedBand(
        name,
        IntStream.range(0, meanGains.length).mapToObj(i -> "d" + i).toList(),
        IntStream.rangeClosed(1, pids).toArray(),
        templates,
        detector -> grams(detector, gains.apply(detector)));
  }

  private DetectorGrams grams(int detector, double[] gains) {
    int size = DetectorGrams.packedSize(COLUMNS);
    double[] packed = new double[pids * size];
    PidStatus[] status = new PidStatus[pids];
    int[] freedom = new int[pids];
    Arrays.fill(freedom, RING_POINTS - 1);
    double variance = Math.pow(noiseKelvin * meanGains[detector], 2) * RING_POINTS;
    RandomStream random = RandomStream.of(seed, detector, 1);
    double[][] frame = eclipticFrame();
    for (int j = 0; j < pids; j++) {
      boolean longGap = (LONG_GAPS * (double) j / pids + 0.7) % 1 < gapShare / 2;
      boolean gap = random.nextDouble() < gapShare / 2 || longGap;
      status[j] = gap ? PidStatus.NO_DATA : PidStatus.ACCEPTED;
      double[][] ring = ring(frame, 2 * Math.PI * years * j / pids, gains[j], variance, random);
      for (int a = 0; a < COLUMNS; a++) {
        for (int b = 0; b <= a; b++) {
          double means = Vectors.sum(ring[a]) * Vectors.sum(ring[b]) / RING_POINTS;
          packed[j * size + DetectorGrams.index(a, b)] =
              (Vectors.dot(ring[a], ring[b]) - means) / variance;
        }
      }
    }
    return new DetectorGrams(
        COLUMNS,
        IntStream.rangeClosed(1, pids).toArray(),
        status,
        packed,
        freedom,
        dipoleRates(frame));
  }

  /** A ring is swept once a minute, from the direction of the orbit toward the pole. */
  private Map<String, double[]> dipoleRates(double[][] frame) {
    double[][] rates = new double[3][pids];
    double[] solar = Dipole.solarKelvin();
    for (int j = 0; j < pids; j++) {
      double[] ahead = ahead(frame, 2 * Math.PI * years * j / pids);
      double alongOrbit = Vectors.dot(solar, ahead) + ORBITAL_KELVIN;
      double alongPole = Vectors.dot(solar, frame[2]);
      for (int axis = 0; axis < 3; axis++) {
        rates[axis][j] = 2 * Math.PI / 60 * (alongPole * ahead[axis] - alongOrbit * frame[2][axis]);
      }
    }
    return IntStream.range(0, 3)
        .boxed()
        .collect(Collectors.toMap(DetectorGrams.DIPOLE_RATE::get, axis -> rates[axis]));
  }

  private static double[] ahead(double[][] frame, double longitude) {
    return Vectors.plusScaled(
        Vectors.scaled(-Math.sin(longitude), frame[0]), Math.cos(longitude), frame[1]);
  }

  /** The columns along one ring: orbital dipole, x, y, z, sky and data. */
  private static double[][] ring(
      double[][] frame, double longitude, double gain, double variance, RandomStream random) {
    double[] ahead = ahead(frame, longitude);
    double[] solar = Dipole.solarKelvin();
    double[][] columns = new double[COLUMNS][RING_POINTS];
    for (int t = 0; t < RING_POINTS; t++) {
      double cos = Math.cos(2 * Math.PI * t / RING_POINTS);
      double sin = Math.sin(2 * Math.PI * t / RING_POINTS);
      columns[0][t] = ORBITAL_KELVIN * cos;
      columns[4][t] = SKY_RMS_KELVIN * random.nextGaussian();
      double signal = columns[0][t] + SKY_AMPLITUDE * columns[4][t];
      for (int axis = 0; axis < 3; axis++) {
        columns[1 + axis][t] = cos * ahead[axis] + sin * frame[2][axis];
        signal += SOLAR_DIPOLE_FACTOR * solar[axis] * columns[1 + axis][t];
      }
      columns[5][t] = gain * signal + Math.sqrt(variance) * random.nextGaussian();
    }
    return columns;
  }

  /** Three axes, the last a pole from whose equator the Solar dipole lies as from the ecliptic. */
  private static double[][] eclipticFrame() {
    double[] d = Vectors.scaled(1 / Dipole.SOLAR_AMPLITUDE_KELVIN, Dipole.solarKelvin());
    double planar = Math.hypot(d[0], d[1]);
    double[] side = {-d[1] / planar, d[0] / planar, 0};
    double[] up = {-d[2] * side[1], d[2] * side[0], planar};
    double cos = Math.cos(SOLAR_LATITUDE);
    double sin = Math.sin(SOLAR_LATITUDE);
    return new double[][] {
      Vectors.plusScaled(Vectors.scaled(cos, d), -sin, up),
      side,
      Vectors.plusScaled(Vectors.scaled(sin, d), cos, up)
    };
  }
}
