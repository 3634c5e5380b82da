package org.gainsmith.sky;

import java.util.stream.IntStream;

/** {@link Healpix#centre} to rounding error and several times faster, from a table of the rings. */
public final class PixelCentres {
  private static final int STEPS = 1024;
  private static final double STEP_RADIANS = 2 * Math.PI / STEPS;
  private static final double[] COSINES =
      IntStream.rangeClosed(0, STEPS).mapToDouble(k -> StrictMath.cos(k * STEP_RADIANS)).toArray();
  private static final double[] SINES =
      IntStream.rangeClosed(0, STEPS).mapToDouble(k -> StrictMath.sin(k * STEP_RADIANS)).toArray();

  private final Healpix grid;
  private final Healpix.Ring[] rings;

  public PixelCentres(Healpix grid) {
    this.grid = grid;
    rings = IntStream.range(0, grid.rings()).mapToObj(grid::ring).toArray(Healpix.Ring[]::new);
  }

  /** Writes x, y and z of a pixel's centre from {@code out[at]} on. */
  public void write(int pixel, double[] out, int at) {
    Healpix.Ring ring = rings[grid.ringOf(pixel)];
    double steps = (pixel - ring.first() + ring.shift()) * STEPS / ring.count();
    int nearest = (int) (steps + 0.5);
    // What is left of the longitude is small enough for three terms of each series.
    double rest = (steps - nearest) * STEP_RADIANS;
    double square = rest * rest;
    double cos = ring.sinTheta() * (1 - square * (1.0 / 2 - square * (1.0 / 24)));
    double sin = ring.sinTheta() * rest * (1 - square * (1.0 / 6 - square * (1.0 / 120)));
    out[at] = COSINES[nearest] * cos - SINES[nearest] * sin;
    out[at + 1] = SINES[nearest] * cos + COSINES[nearest] * sin;
    out[at + 2] = ring.z();
  }
}
