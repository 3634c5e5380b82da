package org.gainsmith.signal;

import java.util.Arrays;
import org.gainsmith.sky.Angles;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.PixelCentres;
import org.gainsmith.tod.Samples;

/**
 * Orders a PID's batches of samples by where on the scan's circle they start. The tables of a whole
 * circle overflow the processor's cache, but all passes over one stretch of it then come together.
 * A scan that is no circle loses nothing by it. One object serves one thread.
 */
public final class BatchOrder {
  /** Samples in a batch, or as near as whole blocks allow; a small part of a turn. */
  public static final int BATCH = 512;

  private static final int SECTORS = 64;

  private final Healpix grid;
  private final PixelCentres centres;
  private final double[] direction = new double[3];

  public BatchOrder(int nside) {
    grid = new Healpix(nside);
    centres = new PixelCentres(grid);
  }

  /** The first sample of each batch of this length, in the order in which to take them. */
  public int[] starts(Samples samples, int length) {
    int[] starts = new int[-Math.floorDiv(-samples.count(), length)];
    if (starts.length < SECTORS || samples.exactPointing().isPresent()) {
      Arrays.setAll(starts, batch -> batch * length);
      return starts;
    }
    int[] sectors = sectors(samples.pixels(), length, starts.length);
    int[] next = new int[SECTORS + 1];
    for (int sector : sectors) {
      next[sector + 1]++;
    }
    for (int sector = 0; sector < SECTORS; sector++) {
      next[sector + 1] += next[sector];
    }
    for (int batch = 0; batch < starts.length; batch++) {
      starts[next[sectors[batch]]++] = batch * length;
    }
    return starts;
  }

  /** Angles are measured in the plane of two directions from the middle of the PID. */
  private int[] sectors(int[] pixels, int length, int batches) {
    double[] first = directionOf(pixels[batches / 2 * length]).clone();
    double[] second = directionOf(pixels[(batches / 2 + 1) * length]).clone();
    double overlap = dot(first, second);
    double norm = Math.sqrt(Math.max(1e-12, 1 - overlap * overlap));
    Arrays.setAll(second, k -> (second[k] - overlap * first[k]) / norm);
    int[] sectors = new int[batches];
    for (int batch = 0; batch < batches; batch++) {
      double[] n = directionOf(pixels[batch * length]);
      double turns = Angles.longitude(dot(n, first), dot(n, second)) / (2 * Math.PI);
      sectors[batch] = (int) (turns * SECTORS) % SECTORS;
    }
    return sectors;
  }

  /** A flagged sample may hold any number, and any order is a right one. */
  private double[] directionOf(int pixel) {
    centres.write(pixel >= 0 && pixel < grid.pixels() ? pixel : 0, direction, 0);
    return direction;
  }

  private static double dot(double[] a, double[] b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
}
