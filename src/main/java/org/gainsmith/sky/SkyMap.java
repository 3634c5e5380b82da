package org.gainsmith.sky;

/**
 * Stokes parameters in K_CMB on a HEALPix RING grid in Galactic coordinates, with the HEALPix sign
 * of U. NaN marks a pixel that is unseen. The arrays are shared, not copied: do not change them.
 *
 * @param q empty in a map without polarisation, as is {@code u}
 */
public record SkyMap(int nside, float[] i, float[] q, float[] u) {
  /**
   * The least variance of (cos 2ψ, sin 2ψ) along any direction at which a pixel's Q and U count as
   * separated. Evenly spread angles give ½, so such a pixel is at most ten times noisier than it
   * could be.
   */
  public static final double MIN_ANGLE_VARIANCE = 0.005;

  public SkyMap {
    int pixels = new Healpix(nside).pixels();
    if (i.length != pixels || q.length != u.length || (q.length != 0 && q.length != pixels)) {
      throw new IllegalArgumentException("a map of nside " + nside + " has " + pixels + " pixels");
    }
  }

  /** A map without polarisation. */
  public static SkyMap intensity(int nside, float[] i) {
    return new SkyMap(nside, i, new float[0], new float[0]);
  }

  public Healpix grid() {
    return new Healpix(nside);
  }

  public boolean polarised() {
    return q.length > 0;
  }

  /** [I] or [I, Q, U]. */
  public float[][] stokes() {
    return polarised() ? new float[][] {i, q, u} : new float[][] {i};
  }

  /** The mean of I over the pixels that are seen. */
  public double meanKelvin() {
    double sum = 0;
    int seen = 0;
    for (float value : i) {
      if (!Float.isNaN(value)) {
        sum += value;
        seen++;
      }
    }
    return sum / seen;
  }

  /** This map less its mean I, with zero where it is unseen: fit for a harmonic transform. */
  public SkyMap centredAndFilled() {
    SkyMap copy = new SkyMap(nside, i.clone(), q.clone(), u.clone());
    double offset = meanKelvin();
    for (float[] values : copy.stokes()) {
      for (int pixel = 0; pixel < values.length; pixel++) {
        values[pixel] = Float.isNaN(values[pixel]) ? 0 : (float) (values[pixel] - offset);
      }
      offset = 0;
    }
    return copy;
  }

  /** I + Q cos 2ψ + U sin 2ψ. */
  public double signal(int pixel, double cos2Psi, double sin2Psi) {
    return polarised() ? i[pixel] + q[pixel] * cos2Psi + u[pixel] * sin2Psi : i[pixel];
  }

  /**
   * This map as pointing of another nside sees it. A finer pixel takes the value at its centre; a
   * coarser one takes the mean of its parts, and is unseen if any of them is.
   */
  public SkyMap atNside(int other) {
    if (other == nside) {
      return this;
    }
    Healpix to = new Healpix(other);
    return new SkyMap(
        other,
        Regrid.resample(i, to, false),
        Regrid.resample(q, to, false),
        Regrid.resample(u, to, false));
  }

  /** This map with d·n added to I at the pixel centres n, for a dipole vector d. */
  public SkyMap plusDipole(double[] kelvin) {
    float[] sum = new float[i.length];
    grid()
        .forEachCentre(
            (pixel, x, y, z) ->
                sum[pixel] = (float) (i[pixel] + kelvin[0] * x + kelvin[1] * y + kelvin[2] * z));
    return new SkyMap(nside, sum, q, u);
  }

  /** This map plus {@code amplitude} times another, on the finer of their grids. */
  public SkyMap plus(double amplitude, SkyMap other) {
    int finer = Math.max(nside, other.nside);
    float[][] these = atNside(finer).stokes();
    float[][] those = other.atNside(finer).stokes();
    float[][] sums = new float[3][these[0].length];
    for (int s = 0; s < sums.length; s++) {
      for (int pixel = 0; pixel < sums[s].length; pixel++) {
        double added = s < those.length ? amplitude * those[s][pixel] : 0;
        sums[s][pixel] = (float) (added + (s < these.length ? these[s][pixel] : 0));
      }
    }
    return new SkyMap(finer, sums[0], sums[1], sums[2]);
  }
}
