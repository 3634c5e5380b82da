package org.gainsmith.signal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.PixelCentres;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;

/**
 * The direction and map values of the pixels that one thread has met lately. A pixel's place is its
 * number among them, from 1; it is negated if the pixel is masked, or unseen in any map, which then
 * counts as zero.
 */
final class PixelTable implements PixelPlaces.Table {
  // A row holds what is summed whatever the angle: the direction, the sky's I, and the orbital
  // dipole, which is there only once it has been set.
  static final int X = 0;
  static final int Y = 1;
  static final int Z = 2;
  static final int I = 3;
  static final int ORBITAL = 4;
  static final int ROW = 5;

  /** One map's values by place. Q and U are zero if it has none. */
  record Stokes(double[] i, double[] q, double[] u) {
    private static final Stokes EMPTY = new Stokes(new double[0], new double[0], new double[0]);

    /** I + Q cos 2ψ + U sin 2ψ. */
    double signal(int place, AngleTables.Table doubled, int bin) {
      return (u[place] * doubled.sin()[bin] + q[place] * doubled.cos()[bin]) + i[place];
    }

    private Stokes withRoom(int places) {
      return new Stokes(
          Arrays.copyOf(i, places), Arrays.copyOf(q, places), Arrays.copyOf(u, places));
    }
  }

  private final SignalModel model;
  private final PixelCentres centres;
  private double[] rows = new double[0];
  private Stokes sky = Stokes.EMPTY;
  private List<Stokes> extraMaps;
  private int used;
  private OrbitalDipole dipole = OrbitalDipole.of(new double[3], 1);

  /** The places below this have {@link #dipole}. */
  private int withDipole;

  private int[] regridded = new int[0];

  PixelTable(SignalModel model) {
    this.model = model;
    centres = new PixelCentres(new Healpix(model.nside()));
    extraMaps = Stream.generate(() -> Stokes.EMPTY).limit(model.extraMaps().size()).toList();
    forget();
  }

  /** A pixel's row starts at {@link #ROW} times its place. */
  double[] rows() {
    return rows;
  }

  /** It is zero if there is no map of it. */
  Stokes sky() {
    return sky;
  }

  Stokes extraMap(int index) {
    return extraMaps.get(index);
  }

  OrbitalDipole dipole() {
    return dipole;
  }

  int size() {
    return used - 1;
  }

  /** Takes a PID's dipole, and returns whether it is that of the last. */
  boolean start(OrbitalDipole next) {
    boolean same = Arrays.equals(next.beta(), dipole.beta());
    withDipole = same ? withDipole : 1;
    dipole = next;
    return same;
  }

  /** Sets the orbital dipole in every row. */
  void setOrbital() {
    for (int place = withDipole; place < used; place++) {
      setOrbital(place);
    }
    withDipole = used;
  }

  /** Sets the orbital dipole in one row. */
  void setOrbital(int place) {
    int row = ROW * place;
    rows[row + ORBITAL] = dipole.kelvin(rows[row + X], rows[row + Y], rows[row + Z]);
  }

  @Override
  public void forget() {
    // No place is 0, which has no sign.
    used = 1;
    withDipole = 1;
  }

  @Override
  public void add(int[] pixels, int count, int[] places) {
    if (sky.i.length < used + count) {
      int room = 2 * (used + count);
      rows = Arrays.copyOf(rows, ROW * room);
      sky = sky.withRoom(room);
      extraMaps = extraMaps.stream().map(map -> map.withRoom(room)).toList();
    }
    for (int i = 0; i < count; i++) {
      places[i] = used + i;
      centres.write(pixels[i], rows, ROW * places[i]);
    }
    model.mask().ifPresent(mask -> applyMask(mask, pixels, count, places));
    model.sky().ifPresent(map -> copy(map, sky, pixels, count, places));
    for (int index = 0; index < extraMaps.size(); index++) {
      copy(model.extraMaps().get(index), extraMaps.get(index), pixels, count, places);
    }
    for (int place = used; place < used + count; place++) {
      rows[ROW * place + I] = sky.i[place];
    }
    used += count;
  }

  private void applyMask(SkyMask mask, int[] pixels, int count, int[] places) {
    int[] inMask = atNside(mask.nside(), pixels, count);
    for (int i = 0; i < count; i++) {
      places[i] = mask.isGood(inMask[i]) ? places[i] : -Math.abs(places[i]);
    }
  }

  private void copy(SkyMap map, Stokes into, int[] pixels, int count, int[] places) {
    int[] inMap = atNside(map.nside(), pixels, count);
    gather(map, inMap, count, into);
    for (int i = 0, at = used; i < count; i++, at++) {
      if (!Double.isFinite(into.i[at] + into.q[at] + into.u[at])) {
        into.i[at] = 0;
        into.q[at] = 0;
        into.u[at] = 0;
        places[i] = -Math.abs(places[i]);
      }
    }
  }

  /** In one loop, so that the three wait for memory side by side. */
  private void gather(SkyMap map, int[] pixels, int count, Stokes into) {
    boolean polarised = map.polarised();
    for (int i = 0; i < count; i++) {
      into.i[used + i] = map.i()[pixels[i]];
      if (polarised) {
        into.q[used + i] = map.q()[pixels[i]];
        into.u[used + i] = map.u()[pixels[i]];
      }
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
    for (int i = 0, row = ROW * used; i < count; i++, row += ROW) {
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
