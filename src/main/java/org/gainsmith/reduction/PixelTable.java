package org.gainsmith.reduction;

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
 */
final class PixelTable {
  /** Stands for the row of a pixel that is masked or unseen. */
  static final int MASKED = -1;

  /** A row holds x, y and z, then I, Q and U of the sky, then those of each further map. */
  static final int SKY = 3;

  static final int EXTRA_MAPS = 6;

  private static final int MIN_CAPACITY = 1 << 16;

  private final SignalModel model;
  private final Healpix grid;
  private final int rowLength;
  private final int capacity;
  private final int hashShift;
  private final double[] centre = new double[3];

  /** Pairs of pixel and row, by open addressing; never more than a quarter are taken. */
  private final int[] slots;

  private final double[] values;
  private int pixelsHeld;
  private int valuesHeld;

  /** A table in which {@link #makeRoom} can be asked for up to {@code batch} pixels. */
  PixelTable(SignalModel model, int batch) {
    this.model = model;
    grid = new Healpix(model.nside());
    rowLength = EXTRA_MAPS + 3 * model.extraMaps().size();
    int wanted = Math.min(Math.max(MIN_CAPACITY, batch), grid.pixels());
    capacity = Integer.highestOneBit(wanted - 1) << 1;
    slots = new int[2 * 4 * capacity];
    hashShift = Integer.numberOfLeadingZeros(4 * capacity - 1);
    values = new double[capacity * rowLength];
    Arrays.fill(slots, MASKED);
  }

  /** Forgets all rows unless {@code batch} more pixels fit. */
  void makeRoom(int batch) {
    if (pixelsHeld + batch > capacity && capacity < grid.pixels()) {
      Arrays.fill(slots, MASKED);
      pixelsHeld = 0;
      valuesHeld = 0;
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

  /** Where the pixel's row starts in {@link #values}, or {@link #MASKED}. */
  int row(int pixel) {
    int slot = (pixel * 0x9E3779B9 >>> hashShift) << 1;
    return slots[slot] == pixel ? slots[slot + 1] : search(pixel, slot);
  }

  private int search(int pixel, int start) {
    int slot = start;
    while (slots[slot] != pixel && slots[slot] != MASKED) {
      slot = (slot + 2) & (slots.length - 1);
    }
    if (slots[slot] == MASKED) {
      slots[slot + 1] = fill(pixel);
      slots[slot] = pixel;
      pixelsHeld++;
    }
    return slots[slot + 1];
  }

  private int fill(int pixel) {
    if (pixel < 0 || pixel >= grid.pixels()) {
      throw new BadInputException("there is no pixel " + pixel + " at nside " + grid.nside());
    }
    grid.centre(pixel, centre);
    if (model.mask().isPresent()) {
      SkyMask mask = model.mask().get();
      if (!mask.isGood(pixelAt(mask.nside(), pixel))) {
        return MASKED;
      }
    }
    int row = valuesHeld;
    System.arraycopy(centre, 0, values, row, 3);
    boolean seen = model.sky().isEmpty() || copyStokes(model.sky().get(), pixel, row + SKY);
    List<SkyMap> extraMaps = model.extraMaps();
    for (int i = 0; i < extraMaps.size(); i++) {
      seen &= copyStokes(extraMaps.get(i), pixel, row + EXTRA_MAPS + 3 * i);
    }
    if (!seen) {
      return MASKED;
    }
    valuesHeld += rowLength;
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
