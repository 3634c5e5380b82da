package org.gainsmith.simulation;

import java.util.HashMap;
import java.util.Map;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.RealFft;

/**
 * Draws noise with the spectrum σ²[1 + (f/f_knee)^α], mode by mode. It shares nothing with the
 * filters that the reduction weights it by. One thread may use an instance.
 */
final class NoiseGenerator {
  private record Shape(int length, double kneeHz, double alpha) {}

  private final double sampleRateHz;
  private final Map<Integer, RealFft> transforms = new HashMap<>();
  private final Map<Shape, float[]> amplitudes = new HashMap<>();
  private double[] series = new double[0];

  NoiseGenerator(double sampleRateHz) {
    this.sampleRateHz = sampleRateHz;
  }

  /** Returns an array, valid until the next call, that starts with {@code count} samples. */
  double[] draw(NoiseSpectrum spectrum, int count, RandomStream random) {
    // At least twice the length, so that the end of the PID does not join its start.
    int length = Integer.highestOneBit(4 * count - 1);
    if (series.length < length + 2) {
      series = new double[length + 2];
    }
    if (spectrum.kneeHz() == 0) {
      for (int i = 0; i < count; i++) {
        series[i] = spectrum.sigma() * random.nextGaussian();
      }
      return series;
    }
    if (amplitudes.size() > 64) {
      amplitudes.clear();
    }
    float[] amplitude =
        amplitudes.computeIfAbsent(
            new Shape(length, spectrum.kneeHz(), spectrum.alpha()), this::tabulate);
    for (int i = 0; i < length + 2; i++) {
      series[i] = spectrum.sigma() * amplitude[i / 2] * random.nextGaussian();
    }
    transforms.computeIfAbsent(length, RealFft::new).inverse(series);
    return series;
  }

  /** Standard deviations of each mode's real and imaginary parts; the first and last are real. */
  private float[] tabulate(Shape shape) {
    int nyquist = shape.length() / 2;
    float[] amplitude = new float[nyquist + 1];
    for (int k = 0; k <= nyquist; k++) {
      double hertz = k * sampleRateHz / shape.length();
      double power = k == 0 ? 1 : 1 + Math.pow(hertz / shape.kneeHz(), shape.alpha());
      amplitude[k] = (float) Math.sqrt(power * (k % nyquist == 0 ? 2 * nyquist : nyquist));
    }
    return amplitude;
  }
}
