package org.gainsmith.simulation;

import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.SkyMap;

/**
 * How the map that an analyst is given differs from the true sky: by a Gaussian field with equal
 * power in each octave of ℓ, the same in E and B. The data do not depend on it.
 *
 * @param intensityKelvin its rms in I, over the whole sky
 * @param polarisationKelvin its rms in each of Q and U
 * @param nside if present, the error is constant over pixels of this size, so that a sampled map of
 *     this nside can hold it exactly
 */
public record MapError(
    double intensityKelvin,
    double polarisationKelvin,
    int minMultipole,
    int maxMultipole,
    OptionalInt nside) {

  /** The resolution at which the error is drawn, for a map of this one. */
  public int nsideFor(int mapNside) {
    return Math.min(mapNside, nside.orElse(mapNside));
  }

  /** One realisation, scaled to the very rms that is asked for. */
  SkyMap draw(int mapNside, RandomStream random) {
    double[] spectrum =
        IntStream.rangeClosed(0, maxMultipole)
            .mapToDouble(l -> l < minMultipole ? 0 : 1 / (l * (l + 1.0)))
            .toArray();
    SkyMap field =
        GaussianSky.draw(nsideFor(mapNside), spectrum, spectrum, spectrum, new double[0], random);
    double intensityScale = intensityKelvin / Math.sqrt(meanSquare(field.i()));
    double polarisationScale =
        polarisationKelvin / Math.sqrt((meanSquare(field.q()) + meanSquare(field.u())) / 2);
    return new SkyMap(
        field.nside(),
        scaled(intensityScale, field.i()),
        scaled(polarisationScale, field.q()),
        scaled(polarisationScale, field.u()));
  }

  private static double meanSquare(float[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value * value;
    }
    return sum / values.length;
  }

  private static float[] scaled(double factor, float[] values) {
    float[] result = new float[values.length];
    for (int pixel = 0; pixel < result.length; pixel++) {
      result[pixel] = (float) (factor * values[pixel]);
    }
    return result;
  }
}
