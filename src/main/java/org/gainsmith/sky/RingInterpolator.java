package org.gainsmith.sky;

/** Cubic interpolation of HEALPix maps, over four pixels on each of four rings. For one thread. */
public final class RingInterpolator {
  private static final int TAPS = 4;

  /** Rings repeated beyond each pole. */
  private static final int BEYOND = 2;

  /** Rings this short cannot follow the turning of Q and U around a pole. */
  private static final int SHORT_RING_PIXELS = 128;

  private final Healpix grid;
  private final Healpix.Ring[] rings;
  private final double[] colatitudes;
  private final int[] pixels = new int[TAPS * TAPS];
  private final double[] weights = new double[TAPS * TAPS];

  /** Near a pole, the angle from the local meridian to each pixel's; elsewhere zero. */
  private final double[] twists = new double[TAPS * TAPS];

  public RingInterpolator(Healpix grid) {
    this.grid = grid;
    int count = grid.rings();
    rings = new Healpix.Ring[count + 2 * BEYOND];
    colatitudes = new double[rings.length];
    for (int slot = 0; slot < rings.length; slot++) {
      int index = slot - BEYOND;
      int mirrored = index < 0 ? -1 - index : index >= count ? 2 * count - 1 - index : index;
      rings[slot] = grid.ring(mirrored);
      double theta = Angles.longitude(rings[slot].z(), rings[slot].sinTheta());
      colatitudes[slot] = index < 0 ? -theta : index >= count ? 2 * Math.PI - theta : theta;
    }
  }

  /** Sets the unit vector at which values are taken. */
  public void moveTo(double x, double y, double z) {
    double theta = Angles.longitude(z, Math.sqrt(x * x + y * y));
    double turns = Angles.longitude(x, y) / (2 * Math.PI);
    int own = grid.ringOf(grid.pixel(x, y, z)) + BEYOND;
    int top = theta < colatitudes[own] ? own - 2 : own - 1;
    boolean polar = Math.abs(z) > 0.8 && rings[own].count() <= SHORT_RING_PIXELS;
    double twistPerTurn = polar ? Math.copySign(2 * Math.PI, z) : 0;
    for (int row = 0; row < TAPS; row++) {
      int slot = top + row;
      double across = 1;
      for (int other = top; other < top + TAPS; other++) {
        if (other != slot) {
          across *= (theta - colatitudes[other]) / (colatitudes[slot] - colatitudes[other]);
        }
      }
      Healpix.Ring ring = rings[slot];
      boolean overThePole = slot < BEYOND || slot >= rings.length - BEYOND;
      double position = (overThePole ? turns + 0.5 : turns) * ring.count() - ring.shift();
      int before = (int) Math.floor(position);
      double t = position - before;
      weights[TAPS * row] = -across * t * (t - 1) * (t - 2) / 6;
      weights[TAPS * row + 1] = across * (t + 1) * (t - 1) * (t - 2) / 2;
      weights[TAPS * row + 2] = -across * (t + 1) * t * (t - 2) / 2;
      weights[TAPS * row + 3] = across * (t + 1) * t * (t - 1) / 6;
      for (int k = 0; k < TAPS; k++) {
        pixels[TAPS * row + k] = ring.first() + Math.floorMod(before - 1 + k, ring.count());
        twists[TAPS * row + k] = twistPerTurn * (k - 1 - t) / ring.count();
      }
    }
  }

  public double q(SkyMap map) {
    return stokes(map.q(), map.u(), 1);
  }

  public double u(SkyMap map) {
    return stokes(map.u(), map.q(), -1);
  }

  private double stokes(float[] wanted, float[] other, int sign) {
    double sum = 0;
    for (int k = 0; k < pixels.length; k++) {
      double value = wanted[pixels[k]];
      if (twists[k] != 0) {
        value =
            value * StrictMath.cos(2 * twists[k])
                - sign * other[pixels[k]] * StrictMath.sin(2 * twists[k]);
      }
      sum += weights[k] * value;
    }
    return sum;
  }

  public double value(float[] map) {
    double sum = 0;
    for (int k = 0; k < pixels.length; k++) {
      sum += weights[k] * map[pixels[k]];
    }
    return sum;
  }
}
