package org.gainsmith.signal;

import static org.gainsmith.signal.PixelTable.I;
import static org.gainsmith.signal.PixelTable.ORBITAL;
import static org.gainsmith.signal.PixelTable.ROW;
import static org.gainsmith.signal.PixelTable.X;
import static org.gainsmith.signal.PixelTable.Y;
import static org.gainsmith.signal.PixelTable.Z;

/**
 * What the averages of a PID's blocks owe to the pixels alone: the count of good samples, the four
 * dipoles and the sky's I. They serve every detector that has the same pixels and velocity.
 */
final class PixelMeans {
  private int[] counts = new int[0];
  private double[] orbital = new double[0];
  private double[] x = new double[0];
  private double[] y = new double[0];
  private double[] z = new double[0];
  private double[] intensity = new double[0];

  /** Whether a block's means are those of all its samples outside the mask. */
  private boolean[] shared = new boolean[0];

  /** Forgets all blocks, and makes room for this many. */
  void reset(int blocks) {
    if (counts.length < blocks) {
      counts = new int[blocks + blocks / 8];
      orbital = new double[counts.length];
      x = new double[counts.length];
      y = new double[counts.length];
      z = new double[counts.length];
      intensity = new double[counts.length];
    }
    shared = new boolean[blocks];
  }

  /**
   * Makes sure of a block's means.
   *
   * @param flagged whether the places leave out samples that another detector may have
   */
  void require(int block, boolean flagged, double[] rows, int[] places, int from, int to) {
    if (flagged || !shared[block]) {
      average(block, rows, places, from, to);
      shared[block] = !flagged;
    }
  }

  private void average(int block, double[] rows, int[] places, int from, int to) {
    int count = 0;
    double sumOrbital = 0;
    double sumX = 0;
    double sumY = 0;
    double sumZ = 0;
    double sumI = 0;
    for (int i = from; i < to; i++) {
      if (places[i] > 0) {
        // With the last element first, two checks of the bounds serve for all.
        int row = ROW * places[i];
        sumOrbital += rows[row + ORBITAL];
        sumX += rows[row + X];
        sumY += rows[row + Y];
        sumZ += rows[row + Z];
        sumI += rows[row + I];
        count++;
      }
    }
    double weight = 1.0 / Math.max(1, count);
    counts[block] = count;
    orbital[block] = weight * sumOrbital;
    x[block] = weight * sumX;
    y[block] = weight * sumY;
    z[block] = weight * sumZ;
    intensity[block] = weight * sumI;
  }

  /** Copies some blocks' counts and means. The sky's column then lacks only Q and U. */
  void copy(int first, int blocks, boolean sky, BlockSeries into) {
    System.arraycopy(counts, first, into.counts(), first, blocks);
    System.arraycopy(orbital, first, into.column(TemplateLayout.ORBITAL), first, blocks);
    System.arraycopy(x, first, into.column(TemplateLayout.SOLAR_X), first, blocks);
    System.arraycopy(y, first, into.column(TemplateLayout.SOLAR_Y), first, blocks);
    System.arraycopy(z, first, into.column(TemplateLayout.SOLAR_Z), first, blocks);
    if (sky) {
      System.arraycopy(intensity, first, into.column(TemplateLayout.SKY), first, blocks);
    }
  }
}
