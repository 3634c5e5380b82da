package org.gainsmith.signal;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;

/**
 * The direction and map values of the pixels that one thread has met lately. A PID circles over a
 * few thousand pixels many times, so rows that are filled on demand, in the order of the scan, stay
 * in the processor's cache, and their number does not depend on nside.
 *
 * <p>A pixel's row is found through a directory of pages of consecutive pixels. A hash table would
 * be smaller, but its collisions are branches that the processor cannot predict.
 */
final class PixelTable {
  /** Stands for the row of a pixel that is masked or unseen. */
  static final int MASKED = -1;

  /** Stands for the row of a pixel that has not been met. */
  static final int ABSENT = 0;

  /** A row holds x, y and z, then I, Q and U of the sky, then those of each further map. */
  static final int SKY = 3;

  static final int EXTRA_MAPS = 6;

  private static final int MIN_CAPACITY = 1 << 16;
  private static final int PAGE_BITS = 4;
  private static final int PAGE = 1 << PAGE_BITS;

  private final SignalModel model;
  private final Healpix grid;
  private final int rowLength;
  private final int capacity;
  private final double[] centre = new double[3];

  /** Where each page starts in {@link #rows}. Pages not yet met share the empty one at 0. */
  private final int[] directory;

  private final int[] rows;
  private final int[] heldPages;
  private final double[] values;
  private int pagesHeld;
  private int pixelsHeld;
  private int rowsHeld;

  /** A table in which {@link #makeRoom} can be asked for up to {@code batch} pixels. */
  PixelTable(SignalModel model, int batch) {
    this.model = model;
    grid = new Healpix(model.nside());
    rowLength = EXTRA_MAPS + 3 * model.extraMaps().size();
    capacity = Math.min(Math.max(MIN_CAPACITY, batch), grid.pixels());
    directory = new int[(grid.pixels() + PAGE - 1) / PAGE];
    heldPages = new int[Math.min(capacity, directory.length)];
    rows = new int[(heldPages.length + 1) * PAGE];
    values = new double[(capacity + 1) * rowLength];
  }

  /** Forgets all rows unless {@code batch} more pixels fit. */
  void makeRoom(int batch) {
    if (pixelsHeld + batch > capacity && capacity < grid.pixels()) {
      for (int i = 0; i < pagesHeld; i++) {
        directory[heldPages[i]] = 0;
      }
      Arrays.fill(rows, 0, (pagesHeld + 1) * PAGE, ABSENT);
      pagesHeld = 0;
      pixelsHeld = 0;
      rowsHeld = 0;
    }
  }

  double[] values() {
    return values;
  }

  /** I + Q cos 2ψ + U sin 2ψ of the map whose values start at {@code at}. */
  static double signal(double[] values, int at, double[] doubledAngles, int angle) {
    return values[at]
        + values[at + 1] * doubledAngles[angle]
        + values[at + 2] * doubledAngles[angle + 1];
  }

  /** Where the pixel's row starts in {@link #values}, or {@link #MASKED} or {@link #ABSENT}. */
  int row(int pixel) {
    int page = pixel >>> PAGE_BITS;
    return page < directory.length ? rows[directory[page] + (pixel & (PAGE - 1))] : ABSENT;
  }

  /** The pixel's {@link #row}, which is filled first if it is absent. */
  int findOrFill(int pixel) {
    int known = row(pixel);
    if (known != ABSENT) {
      return known;
    }
    if (pixel < 0 || pixel >= grid.pixels()) {
      throw new BadInputException("there is no pixel " + pixel + " at nside " + grid.nside());
    }
    int page = pixel >>> PAGE_BITS;
    if (directory[page] == 0) {
      heldPages[pagesHeld++] = page;
      directory[page] = pagesHeld * PAGE;
    }
    pixelsHeld++;
    int row = fill(pixel);
    rows[directory[page] + (pixel & (PAGE - 1))] = row;
    return row;
  }

  private int fill(int pixel) {
    grid.centre(pixel, centre);
    if (model.mask().isPresent()) {
      SkyMask mask = model.mask().get();
      if (!mask.isGood(pixelAt(mask.nside(), pixel))) {
        return MASKED;
      }
    }
    int row = (rowsHeld + 1) * rowLength;
    System.arraycopy(centre, 0, values, row, 3);
    boolean seen = model.sky().isEmpty() || copyStokes(model.sky().get(), pixel, row + SKY);
    List<SkyMap> extraMaps = model.extraMaps();
    for (int i = 0; i < extraMaps.size(); i++) {
      seen &= copyStokes(extraMaps.get(i), pixel, row + EXTRA_MAPS + 3 * i);
    }
    if (!seen) {
      return MASKED;
    }
    rowsHeld++;
    return row;
  }

  private boolean copyStokes(SkyMap map, int pointingPixel, int at) {
    int pixel = pixelAt(map.nside(), pointingPixel);
    values[at] = map.i()[pixel];
    values[at + 1] = map.polarised() ? map.q()[pixel] : 0;
    values[at + 2] = map.polarised() ? map.u()[pixel] : 0;
    return Double.isFinite(values[at] + values[at + 1] + values[at + 2]);
  }

  private int pixelAt(int nside, int pointingPixel) {
    return nside == grid.nside()
        ? pointingPixel
        : new Healpix(nside).pixel(centre[0], centre[1], centre[2]);
  }
}
