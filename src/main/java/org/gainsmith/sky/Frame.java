package org.gainsmith.sky;

import java.util.Arrays;
import java.util.BitSet;

/** The coordinate systems that maps come in, at epoch J2000. */
public enum Frame {
  GALACTIC,
  EQUATORIAL,
  ECLIPTIC;

  private static final double OBLIQUITY_RADIANS = Math.toRadians(23.4392911);
  private static final double[][] GALACTIC_AXES = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  private static final double[][] EQUATORIAL_AXES = tiltedAxes(0);
  private static final double[][] ECLIPTIC_AXES = tiltedAxes(OBLIQUITY_RADIANS);

  /**
   * The map on the Galactic grid of the same nside, by cubic interpolation. Pixels within two of an
   * unseen one become unseen.
   */
  public SkyMap toGalactic(SkyMap map) {
    if (this == GALACTIC) {
      return map;
    }
    double[][] axes = axes();
    double[] pole = axes[2];
    RingInterpolator stencil = new RingInterpolator(map.grid());
    float[] i = new float[map.i().length];
    float[] q = new float[map.q().length];
    float[] u = new float[map.u().length];
    map.grid()
        .forEachCentre(
            (pixel, x, y, z) -> {
              double height = dot(pole, x, y, z);
              stencil.moveTo(dot(axes[0], x, y, z), dot(axes[1], x, y, z), height);
              i[pixel] = (float) stencil.value(map.i());
              if (map.polarised()) {
                // This frame's south lies at the angle a from Galactic south, toward Galactic east.
                double cos = pole[2] - z * height;
                double sin = pole[0] * y - pole[1] * x;
                double norm = cos * cos + sin * sin;
                double cos2 = (cos * cos - sin * sin) / norm;
                double sin2 = 2 * sin * cos / norm;
                double ownQ = stencil.q(map);
                double ownU = stencil.u(map);
                q[pixel] = (float) (ownQ * cos2 - ownU * sin2);
                u[pixel] = (float) (ownQ * sin2 + ownU * cos2);
              }
            });
    return new SkyMap(map.nside(), i, q, u);
  }

  /** The mask on the Galactic grid: a pixel is good if the one under its centre is. */
  public SkyMask toGalactic(SkyMask mask) {
    if (this == GALACTIC) {
      return mask;
    }
    double[][] axes = axes();
    Healpix grid = new Healpix(mask.nside());
    BitSet good = new BitSet(grid.pixels());
    grid.forEachCentre(
        (pixel, x, y, z) -> {
          int own = grid.pixel(dot(axes[0], x, y, z), dot(axes[1], x, y, z), dot(axes[2], x, y, z));
          good.set(pixel, mask.isGood(own));
        });
    return new SkyMask(mask.nside(), good);
  }

  /** The Galactic components of a vector that is given in this frame. */
  public double[] toGalactic(double[] vector) {
    double[][] axes = axes();
    double[] galactic = new double[3];
    for (int k = 0; k < 3; k++) {
      galactic[k] = axes[0][k] * vector[0] + axes[1][k] * vector[1] + axes[2][k] * vector[2];
    }
    return galactic;
  }

  /** The components in this frame of a Galactic vector. */
  public double[] fromGalactic(double[] vector) {
    return Arrays.stream(axes())
        .mapToDouble(axis -> dot(axis, vector[0], vector[1], vector[2]))
        .toArray();
  }

  /** This frame's x, y and z axes as Galactic vectors. */
  private double[][] axes() {
    return switch (this) {
      case GALACTIC -> GALACTIC_AXES;
      case EQUATORIAL -> EQUATORIAL_AXES;
      case ECLIPTIC -> ECLIPTIC_AXES;
    };
  }

  /** The equatorial axes, turned about the equinox by this many radians. */
  private static double[][] tiltedAxes(double tilt) {
    double[] equinox = Healpix.unitVector(96.3372696081, -60.1885517310);
    double[] pole = Healpix.unitVector(122.9319185680, 27.1282511809);
    double[][] axes = {equinox, new double[3], new double[3]};
    for (int k = 0; k < 3; k++) {
      double y =
          pole[(k + 1) % 3] * equinox[(k + 2) % 3] - pole[(k + 2) % 3] * equinox[(k + 1) % 3];
      axes[1][k] = y * Math.cos(tilt) + pole[k] * Math.sin(tilt);
      axes[2][k] = pole[k] * Math.cos(tilt) - y * Math.sin(tilt);
    }
    return axes;
  }

  private static double dot(double[] axis, double x, double y, double z) {
    return axis[0] * x + axis[1] * y + axis[2] * z;
  }
}
