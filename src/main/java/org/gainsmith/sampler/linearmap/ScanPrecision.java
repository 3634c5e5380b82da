package org.gainsmith.sampler.linearmap;

import static org.gainsmith.noise.InverseCovariance.STATES;

import java.util.Arrays;
import org.gainsmith.noise.InverseCovariance;
import org.gainsmith.sampler.map.MapScan;

/**
 * One scan's share of the normal matrix, weight·PᵀN⁻¹P, over its own pixels. All columns of P go
 * through the Kalman filter together, in loops that the compiler vectorises.
 */
record ScanPrecision(MapScan scan, InverseCovariance inverse, double weight) {
  /** The filter's states for this many pixels stay in the fastest cache. */
  private static final int PIXELS_PER_STRIP = 128;

  /**
   * Some columns of a matrix S whose S + Sᵀ is PᵀN⁻¹P before the offset is marginalised.
   *
   * @param firstPlace the first of the columns' pixels, among the scan's
   * @param width the number of columns
   * @param rows I, Q and U of each of the scan's pixels; it may have spare rows and columns
   * @param offset Pᵀ times {@link InverseCovariance#offset}
   */
  record Strip(
      int[] pixels, double weight, int firstPlace, int width, double[][] rows, double[] offset) {}

  /**
   * Holds one strip's rows after another's. New ones would keep the collector, and all threads,
   * waiting.
   */
  static final class Room {
    private double[][] rows = new double[0][];

    private double[][] zeros(int count, int width) {
      if (rows.length < count) {
        rows = new double[count + count / 8][3 * PIXELS_PER_STRIP];
      }
      for (int a = 0; a < count; a++) {
        Arrays.fill(rows[a], 0, width, 0);
      }
      return rows;
    }
  }

  int strips() {
    return -Math.floorDiv(-scan.pixels().length, PIXELS_PER_STRIP);
  }

  Strip strip(int number, Room room) {
    int places = scan.pixels().length;
    int first = (int) ((long) places * number / strips());
    int width = 3 * ((int) ((long) places * (number + 1) / strips()) - first);
    double[][] rows = room.zeros(3 * places, width);
    double[] offset = new double[3 * places];
    double[][] states = new double[STATES][width];
    double[] readout = new double[width];
    double[] innovation = new double[width];
    MapScan.Segments segments = scan.segments();
    // Columns are zero until the scan first meets their pixel.
    int met = 0;
    for (int t = 0, row = 0, begin = 0; t < scan.blocks(); begin += segments.perBlock()[t++]) {
      if (scan.counts()[t] == 0) {
        continue;
      }
      int end = begin + segments.perBlock()[t];
      for (int j = begin; j < end; j++) {
        int column = 3 * (segments.places()[j] - first);
        met = column < width ? Math.max(met, column + 3) : met;
      }
      read(states, row, readout, innovation, met);
      for (int j = begin; j < end; j++) {
        int column = 3 * (segments.places()[j] - first);
        for (int s = 0; column >= 0 && column < width && s < 3; s++) {
          double element = element(t, j, s);
          readout[column + s] += inverse.diagonal()[row] / 2 * element;
          innovation[column + s] += element;
        }
      }
      for (int j = begin; j < end; j++) {
        for (int s = 0, at = 3 * segments.places()[j]; s < 3; s++) {
          double element = element(t, j, s);
          offset[at + s] += element * inverse.offset()[row];
          addScaled(rows[at + s], element, readout, met);
        }
      }
      for (int i = 0, at = row * STATES; i < STATES; i++, at++) {
        advance(states[i], inverse.decays()[at], inverse.gains()[at], innovation, met);
      }
      row++;
    }
    return new Strip(scan.pixels(), weight, first, width, rows, offset);
  }

  /** The element of P for block t, segment j and Stokes parameter s. */
  private double element(int t, int j, int s) {
    MapScan.Segments segments = scan.segments();
    double share = (double) segments.counts()[j] / scan.counts()[t];
    return s == 0
        ? share
        : share * MapScan.ANGLE_UNIT * (s == 1 ? segments.cosines()[j] : segments.sines()[j]);
  }

  /** Sets readout·x and −Σx. Longer loop bodies than these would not be vectorised. */
  private void read(double[][] states, int row, double[] readout, double[] innovation, int length) {
    Arrays.fill(readout, 0, length, 0);
    Arrays.fill(innovation, 0, length, 0);
    for (int i = 0, at = row * STATES; i < STATES; i += 3, at += 3) {
      double[] x = states[i];
      double[] y = states[i + 1];
      double[] z = states[i + 2];
      double a = inverse.readouts()[at];
      double b = inverse.readouts()[at + 1];
      double c = inverse.readouts()[at + 2];
      for (int k = 0; k < length; k++) {
        readout[k] += a * x[k] + b * y[k] + c * z[k];
      }
      for (int k = 0; k < length; k++) {
        innovation[k] -= x[k] + y[k] + z[k];
      }
    }
  }

  private static void advance(double[] x, double decay, double gain, double[] e, int length) {
    for (int k = 0; k < length; k++) {
      x[k] = decay * x[k] + gain * e[k];
    }
  }

  private static void addScaled(double[] y, double a, double[] x, int length) {
    for (int k = 0; k < length; k++) {
      y[k] += a * x[k];
    }
  }
}
