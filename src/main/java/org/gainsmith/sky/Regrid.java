package org.gainsmith.sky;

/** Carries per-pixel values from one HEALPix grid to another, of any nside. */
public final class Regrid {
  private Regrid() {}

  /** For counts: each pixel of a grid that is no finer takes the sum of those centred in it. */
  public static float[] summed(float[] counts, Healpix to) {
    float[] sums = new float[to.pixels()];
    Healpix.ofPixels(counts.length)
        .forEachCentre(
            (pixel, x, y, z) ->
                sums[to.pixel(x, y, z)] += Float.isNaN(counts[pixel]) ? 0 : counts[pixel]);
    return sums;
  }

  /**
   * Each new pixel takes the mean of the old ones whose centres it holds. On a finer grid, or if it
   * holds none, it takes the value at its own centre.
   *
   * @param skipUnseen whether NaN is left out of a mean, or makes the mean NaN
   */
  public static float[] resample(float[] values, Healpix to, boolean skipUnseen) {
    if (values.length == 0 || values.length == to.pixels()) {
      return values;
    }
    Healpix from = Healpix.ofPixels(values.length);
    float[] result = new float[to.pixels()];
    if (to.nside() > from.nside()) {
      to.forEachCentre((pixel, x, y, z) -> result[pixel] = values[from.pixel(x, y, z)]);
      return result;
    }
    double[] sums = new double[result.length];
    int[] counts = new int[result.length];
    from.forEachCentre(
        (pixel, x, y, z) -> {
          if (!(skipUnseen && Float.isNaN(values[pixel]))) {
            int target = to.pixel(x, y, z);
            sums[target] += values[pixel];
            counts[target]++;
          }
        });
    to.forEachCentre(
        (pixel, x, y, z) ->
            result[pixel] =
                counts[pixel] > 0
                    ? (float) (sums[pixel] / counts[pixel])
                    : values[from.pixel(x, y, z)]);
    return result;
  }
}
