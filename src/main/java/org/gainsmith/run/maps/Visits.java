package org.gainsmith.run.maps;

import java.util.Arrays;
import org.gainsmith.signal.PixelPlaces;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.SampleRanges;
import org.gainsmith.tod.Samples;

/**
 * Numbers the pointings that one detector visits in one PID: its pairs of pixel and angle bin. The
 * signal model is the same for all samples of a pointing, and a scan that repeats its circle has a
 * tenth as many pointings as samples, so the model and the maps' sums are made once for each.
 *
 * <p>Such a scan passes a pixel at a few neighbouring angles, so each pixel has a few cells, which
 * a bin's last bits choose. A pointing that loses its cell to another just gets a second number.
 */
final class Visits implements PixelPlaces.Table {
  /** Stands for the pointing of a flagged sample. The others are numbered from 1. */
  static final int FLAGGED = 0;

  private static final int BATCH = PixelPlaces.batchLength(1);

  /** The cells cover a turn of ψ by this many pixels' widths, as far as these limits allow. */
  private static final double TURN_IN_PIXELS = 3;

  private static final int LEAST_CELLS_PER_PIXEL = 4;
  private static final int MOST_CELLS_ON_THE_SKY = 1 << 23;

  // A cell holds, from the top down, a number, an era and a bin. Those of other eras are empty.
  private static final int BIN_BITS = 20;
  private static final int ERAS = 1 << (Integer.SIZE - BIN_BITS);

  private final Healpix grid;
  private final PixelPlaces pixelPlaces;
  private final SampleRanges flagged = new SampleRanges();
  private final Samples distinct = new Samples();
  private int[] ofSamples = new int[0];

  /** By number, the first sample that has it. */
  private int[] firstSamples = new int[0];

  private long[] cells = new long[0];
  private int cellsPerPixel;
  private int pixelsHeld;
  private int era;
  private int count;

  Visits(int nside) {
    grid = new Healpix(nside);
    pixelPlaces = new PixelPlaces(grid, this);
  }

  /** Returns the pointings as samples without a signal: number p is at the index p − 1. */
  Samples find(Samples samples, int flagMask) {
    if (ofSamples.length < samples.count()) {
      ofSamples = new int[Samples.capacityFor(samples.count())];
      firstSamples = new int[ofSamples.length + 1];
    }
    if (samples.exactPointing().isPresent()) {
      // No two samples then point alike.
      Arrays.setAll(ofSamples, i -> i + 1);
      return samples;
    }
    count = 0;
    cellsPerPixel = cellsPerPixel(samples.angles().bins());
    emptyCells();
    samples.flagBuffer().find(flagMask, flagged);
    pixelPlaces.start(samples);
    for (int first = 0; first < samples.count(); first += BATCH) {
      numberBatch(samples.angleBins(), first, Math.min(samples.count(), first + BATCH));
    }
    distinct.reset(count, samples.angles());
    gather(samples.pixels(), distinct.pixels());
    gather(samples.angleBins(), distinct.angleBins());
    distinct.flagBuffer().setFrom(0, 0);
    return distinct;
  }

  /** The number of each sample's pointing. */
  int[] ofSamples() {
    return ofSamples;
  }

  private int cellsPerPixel(int bins) {
    int wanted = (int) (2 * TURN_IN_PIXELS * grid.pixelRadians() * bins / (2 * Math.PI));
    int allowed = MOST_CELLS_ON_THE_SKY / grid.pixels();
    return Integer.highestOneBit(Math.max(LEAST_CELLS_PER_PIXEL, Math.min(wanted, allowed)));
  }

  private void emptyCells() {
    if (++era == ERAS) {
      Arrays.fill(cells, 0);
      era = 1;
    }
  }

  private void numberBatch(int[] bins, int first, int end) {
    int[] places = pixelPlaces.locate(first, end - first);
    if (cells.length < (pixelsHeld + 1) * cellsPerPixel) {
      cells = Arrays.copyOf(cells, 2 * (pixelsHeld + 1) * cellsPerPixel);
    }
    for (int from = first, to; from < end; from = to) {
      int unflagged = Math.min(end, flagged.nextOutside(from));
      Arrays.fill(ofSamples, from, unflagged, FLAGGED);
      to = Math.min(end, flagged.next(unflagged));
      number(places, bins, unflagged, to);
    }
  }

  private void number(int[] places, int[] bins, int from, int to) {
    long[] cells = this.cells;
    int[] numbers = ofSamples;
    int cellsPerPixel = this.cellsPerPixel;
    int eraBits = era << BIN_BITS;
    for (int i = from; i < to; i++) {
      int cell = places[i] * cellsPerPixel + (bins[i] & (cellsPerPixel - 1));
      int key = eraBits | bins[i];
      long held = cells[cell];
      if ((int) held == key) {
        numbers[i] = (int) (held >>> Integer.SIZE);
      } else {
        firstSamples[++count] = i;
        cells[cell] = ((long) count << Integer.SIZE) | Integer.toUnsignedLong(key);
        numbers[i] = count;
      }
    }
  }

  private void gather(int[] bySample, int[] byPointing) {
    for (int p = 1; p <= count; p++) {
      byPointing[p - 1] = bySample[firstSamples[p]];
    }
  }

  @Override
  public void add(int[] pixels, int newCount, int[] newPlaces) {
    for (int i = 0; i < newCount; i++) {
      newPlaces[i] = ++pixelsHeld;
    }
  }

  @Override
  public void forget() {
    pixelsHeld = 0;
    emptyCells();
  }
}
