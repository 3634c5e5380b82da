package org.gainsmith.signal;

import java.util.Arrays;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.PixelCentres;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;

/**
 * The direction and map values of the pixels that one thread has met lately. A pixel's place is
 * where its row starts; it is negated if the pixel is masked, or unseen in any map, which then
 * counts as zero.
 */
final class PixelTable implements PixelPlaces.Table {
  // A row holds the direction, then I, Q and U of the sky, then those of each extra map.
  static final int X = 0;
  static final int Y = 1;
  static final int Z = 2;
  static final int SKY = 3;

  // From the start of a map's values.
  static final int I = 0;
  static final int Q = 1;
  static final int U = 2;

  private static final int STOKES = 3;

  private final SignalModel model;
  private final PixelCentres centres;
  private final int rowLength;
  private double[] rows = new double[0];
  private int used;
  private int[] regridded = new int[0];

  PixelTable(SignalModel model) {
    this.model = model;
    centres = new PixelCentres(new Healpix(model.nside()));
    rowLength = extraMap(model.extraMaps().size());
    forget();
  }

  /** Where in a row the values of an extra map start. */
  static int extraMap(int index) {
    return SKY + STOKES * (1 + index);
  }

  /** The sky is zero if there is no map of it. */
  double[] rows() {
    return rows;
  }

  /** I + Q cos 2ψ + U sin 2ψ of the map whose values start at {@code at}. */
  static double signal(double[] rows, int at, double[] doubledAngles, int bin) {
    return polarised(rows, at, doubledAngles, bin) + rows[at + I];
  }

  /** Q cos 2ψ + U sin 2ψ of the map whose values start at {@code at}. */
  static double polarised(double[] rows, int at, double[] doubledAngles, int bin) {
    return rows[at + U] * doubledAngles[2 * bin + 1] + rows[at + Q] * doubledAngles[2 * bin];
  }

  @Override
  public void forget() {
    // No row starts at 0, which has no sign.
    used = rowLength;
  }

  @Override
  public void add(int[] pixels, int count, int[] places) {
    if (rows.length < used + rowLength * count) {
      rows = Arrays.copyOf(rows, 2 * (used + rowLength * count));
    }
    for (int i = 0; i < count; i++) {
      places[i] = used + rowLength * i;
      centres.write(pixels[i], rows, places[i]);
    }
    model.mask().ifPresent(mask -> applyMask(mask, pixels, count, places));
    model.sky().ifPresent(sky -> copy(sky, SKY, pixels, count, places));
    for (int index = 0; index < model.extraMaps().size(); index++) {
      copy(model.extraMaps().get(index), extraMap(index), pixels, count, places);
    }
    used += rowLength * count;
  }

  private void applyMask(SkyMask mask, int[] pixels, int count, int[] places) {
    int[] inMask = atNside(mask.nside(), pixels, count);
    for (int i = 0; i < count; i++) {
      places[i] = mask.isGood(inMask[i]) ? places[i] : -Math.abs(places[i]);
    }
  }

  private void copy(SkyMap map, int start, int[] pixels, int count, int[] places) {
    int[] inMap = atNside(map.nside(), pixels, count);
    gather(map.i(), inMap, count, start + I);
    if (map.polarised()) {
      gather(map.q(), inMap, count, start + Q);
      gather(map.u(), inMap, count, start + U);
    }
    for (int i = 0, at = used + start; i < count; i++, at += rowLength) {
      if (!Double.isFinite(rows[at + I] + rows[at + Q] + rows[at + U])) {
        Arrays.fill(rows, at, at + STOKES, 0);
        places[i] = -Math.abs(places[i]);
      }
    }
  }

  private void gather(float[] values, int[] pixels, int count, int element) {
    for (int i = 0; i < count; i++) {
      rows[used + rowLength * i + element] = values[pixels[i]];
    }
  }

  /** The pixels of another grid that hold the centres of the new rows. */
  private int[] atNside(int nside, int[] pixels, int count) {
    if (nside == model.nside()) {
      return pixels;
    }
    if (regridded.length < count) {
      regridded = new int[2 * count];
    }
    Healpix grid = new Healpix(nside);
    double[] centre = new double[3];
    for (int i = 0, row = used; i < count; i++, row += rowLength) {
      if (model.nside() % nside == 0) {
        System.arraycopy(rows, row + X, centre, 0, 3);
      } else {
        // A centre may then lie on an edge, where its rounding decides the side.
        new Healpix(model.nside()).centre(pixels[i], centre);
      }
      regridded[i] = grid.pixel(centre[0], centre[1], centre[2]);
    }
    return regridded;
  }
}
