package org.gainsmith.simulation;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.AngleGrid;

/**
 * The pointing of one PID. Where the line of sight sweeps the same circle every minute, the samples
 * of a long PID are rounded to a few points per pixel and the sky is evaluated once at each.
 */
final class ScanCircle {
  /** Commander3's bins of ψ. */
  static final AngleGrid ANGLES = new AngleGrid(4096, -0.5);

  static final double TURNS_PER_SECOND = 1.00165 / 60;
  static final double OPENING_ANGLE = Math.toRadians(85);

  private final Healpix grid;
  private final int pointsPerTurn;
  private final double[] centre = new double[3];
  private int points;
  private int[] pointOfSample = new int[0];
  private int[] pixels = new int[0];
  private int[] scanBins = new int[0];
  private double[] centres = new double[0];

  ScanCircle(int nside) {
    grid = new Healpix(nside);
    pointsPerTurn = Math.max(4096, Integer.highestOneBit(32 * nside));
  }

  /** Lays out {@code count} samples, the first at this phase of the spin, in turns. */
  void sweep(double[] spinAxis, double phase, int count, double sampleRateHz) {
    reserve(count, Math.min(count, pointsPerTurn));
    double turnsPerSample = TURNS_PER_SECOND / sampleRateHz;
    boolean rounded = count > points;
    if (rounded) {
      double pointsPerSample = turnsPerSample * points;
      for (int i = 0; i < count; i++) {
        pointOfSample[i] = (int) (long) (i * pointsPerSample) & (points - 1);
      }
    } else {
      Arrays.setAll(pointOfSample, i -> i);
    }
    trace(spinAxis, 2 * Math.PI * phase, 2 * Math.PI * (rounded ? 1.0 / points : turnsPerSample));
  }

  /**
   * Lays out {@code count} samples of a scan that does not repeat itself, each at its own point.
   */
  void follow(UnsteadySpin spin, int count, double sampleRateHz) {
    reserve(count, count);
    double[] sight = new double[3];
    double[] motion = new double[3];
    for (int i = 0; i < count; i++) {
      pointOfSample[i] = i;
      spin.aim(i / sampleRateHz, sight, motion);
      place(i, sight, motion);
    }
  }

  private void reserve(int count, int points) {
    this.points = points;
    if (pointOfSample.length < count) {
      pointOfSample = new int[count + count / 2];
    }
    if (pixels.length < points) {
      pixels = new int[points + points / 2];
      scanBins = new int[pixels.length];
      centres = new double[3 * pixels.length];
    }
  }

  private void trace(double[] axis, double firstAngle, double step) {
    double[] east = Orbit.cross(Orbit.ECLIPTIC_POLE, axis);
    double norm = Math.sqrt(Vectors.dot(east, east));
    Arrays.setAll(east, k -> east[k] / norm);
    double[] north = Orbit.cross(axis, east);
    double height = Math.cos(OPENING_ANGLE);
    double radius = Math.sin(OPENING_ANGLE);
    double[] sight = new double[3];
    double[] motion = new double[3];
    for (int point = 0; point < points; point++) {
      double cos = Math.cos(firstAngle + point * step);
      double sin = Math.sin(firstAngle + point * step);
      for (int k = 0; k < 3; k++) {
        sight[k] = height * axis[k] + radius * (cos * east[k] + sin * north[k]);
        motion[k] = cos * north[k] - sin * east[k];
      }
      place(point, sight, motion);
    }
  }

  private void place(int point, double[] sight, double[] motion) {
    pixels[point] = grid.pixel(sight[0], sight[1], sight[2]);
    if (point == 0 || pixels[point] != pixels[point - 1]) {
      grid.centre(pixels[point], centre);
    }
    System.arraycopy(centre, 0, centres, 3 * point, 3);
    // ψ runs from south toward east; both components below carry a factor sin θ.
    double eastward = sight[0] * motion[1] - sight[1] * motion[0];
    scanBins[point] = ANGLES.bin(Math.atan2(eastward, -motion[2]));
  }

  int points() {
    return points;
  }

  int[] pointOfSample() {
    return pointOfSample;
  }

  int[] pixels() {
    return pixels;
  }

  /** For each point, the bin of ψ for the direction of the scan. */
  int[] scanBins() {
    return scanBins;
  }

  /** For each point, x, y and z of its pixel's centre. */
  double[] centres() {
    return centres;
  }

  /** The whole number of bins by which a detector's ψ leads the scan's. */
  static int binShift(DetectorSpec detector) {
    return (int) Math.round(detector.angleDegrees() / 360 * ANGLES.bins());
  }
}
