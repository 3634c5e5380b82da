package org.gainsmith.run.maps;

import org.gainsmith.signal.PixelPlaces;
import org.gainsmith.sky.Healpix;

/**
 * The map-making sums of the few pixels that some PIDs cross, gathered by one thread. With p = (1,
 * η cos 2ψ, η sin 2ψ), a pixel's row holds its hits, the upper triangle of Σ w·ppᵀ, and Σ w·p·y for
 * three signals y. Sums travel and are stored as messages: for each pixel, its number and its row.
 */
final class BinningSums implements PixelPlaces.Table {
  static final int HITS = 0;
  static final int NORMAL = 1;
  static final int FREQUENCY = 7;
  static final int CORRELATED = 10;
  static final int RESIDUAL = 13;
  static final int ROW = 16;

  /** A pixel's length in a message. */
  static final int ENTRY = 1 + ROW;

  private final Healpix pointing;
  private final Healpix map;
  private final PixelPlaces places;
  private final double[] centre = new double[3];

  private final PixelRows held = new PixelRows();

  BinningSums(Healpix pointing, Healpix map) {
    this.pointing = pointing;
    this.map = map;
    places = new PixelPlaces(pointing, this);
  }

  /** Finds where the rows start into which samples fall; they stay there until they are drained. */
  PixelPlaces places() {
    return places;
  }

  /**
   * Brings some rows into the processor's cache. In this short loop their loads wait side by side,
   * where {@link #addSamples} would wait for one after another.
   */
  void fetch(int[] starts, int from, int to) {
    double[] rows = held.rows();
    double sum = 0;
    for (int k = from; k < to; k++) {
      sum += rows[starts[k] + ROW - 1] + rows[starts[k]] + rows[starts[k] + ROW / 2];
    }
    // Row 0 belongs to no pixel. Without a use for the sum, the compiler would drop the loop.
    rows[0] = sum;
  }

  /** Adds samples of one angle, given their summed weight and mean signals, to the row here. */
  void addSamples(
      int at,
      double hits,
      double weight,
      double cos,
      double sin,
      double frequency,
      double correlated,
      double residual) {
    double[] rows = held.rows();
    double weightedCos = weight * cos;
    double weightedSin = weight * sin;
    // With the last element first, two checks of the bounds serve for all.
    rows[at + RESIDUAL + 2] += weightedSin * residual;
    rows[at + HITS] += hits;
    rows[at + NORMAL] += weight;
    rows[at + NORMAL + 1] += weightedCos;
    rows[at + NORMAL + 2] += weightedSin;
    rows[at + NORMAL + 3] += weightedCos * cos;
    rows[at + NORMAL + 4] += weightedCos * sin;
    rows[at + NORMAL + 5] += weightedSin * sin;
    rows[at + FREQUENCY] += weight * frequency;
    rows[at + FREQUENCY + 1] += weightedCos * frequency;
    rows[at + FREQUENCY + 2] += weightedSin * frequency;
    rows[at + CORRELATED] += weight * correlated;
    rows[at + CORRELATED + 1] += weightedCos * correlated;
    rows[at + CORRELATED + 2] += weightedSin * correlated;
    rows[at + RESIDUAL] += weight * residual;
    rows[at + RESIDUAL + 1] += weightedCos * residual;
  }

  /** Empties the sums into one message. */
  double[] drain() {
    places.clear();
    return held.drain();
  }

  @Override
  public void add(int[] pointingPixels, int newCount, int[] newPlaces) {
    for (int i = 0; i < newCount; i++) {
      int pixel = pointingPixels[i];
      if (map.nside() != pointing.nside()) {
        pointing.centre(pixel, centre);
        pixel = map.pixel(centre[0], centre[1], centre[2]);
      }
      newPlaces[i] = held.startOf(pixel);
    }
  }

  @Override
  public void forget() {
    // The rows stay, and are found again by their pixels.
  }
}
