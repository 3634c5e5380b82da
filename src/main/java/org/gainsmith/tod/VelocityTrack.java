package org.gainsmith.tod;

/**
 * The observer's velocity relative to the Sun through one PID. It is taken as constant in each step
 * of {@code samplesPerStep} samples.
 *
 * @param metresPerSecond Galactic x, y and z for each step
 */
public record VelocityTrack(int samplesPerStep, double[][] metresPerSecond) {
  /** In half of this time the Earth's velocity changes by 0.36 m/s, 10⁻⁵ of itself. */
  private static final double STEP_SECONDS = 120;

  /** The length of a step that follows the Earth's orbit closely enough. */
  public static int samplesPerStep(double sampleRateHz) {
    return (int) Math.max(1, Math.round(STEP_SECONDS * sampleRateHz));
  }

  public double[] at(int sample) {
    return metresPerSecond[sample / samplesPerStep];
  }
}
