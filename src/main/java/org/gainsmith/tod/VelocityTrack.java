package org.gainsmith.tod;

import java.util.Arrays;

/**
 * The observer's velocity relative to the Sun through one PID, as steps within which it is
 * constant.
 *
 * @param firstSamples where each step begins, ascending from 0
 * @param metresPerSecond Galactic x, y and z for each step
 */
public record VelocityTrack(int[] firstSamples, double[][] metresPerSecond) {
  /** The step that holds a sample. */
  public int stepOf(int sample) {
    int found = Arrays.binarySearch(firstSamples, sample);
    return found >= 0 ? found : -found - 2;
  }

  /** The first sample after a step; the last step has no end. */
  public int endOf(int step) {
    return step + 1 < firstSamples.length ? firstSamples[step + 1] : Integer.MAX_VALUE;
  }

  public double[] at(int sample) {
    return metresPerSecond[stepOf(sample)];
  }
}
