package org.gainsmith.tod.observations;

/**
 * The evenly spaced samples of one file.
 *
 * @param startSeconds of the first sample, on a steady clock that all files of one format share
 * @param startMjd of the first sample, in the files' own time scale
 */
public record TimeSpan(double startSeconds, double startMjd, int samples, double rateHz) {
  private static final double SECONDS_PER_DAY = 86_400;

  public double secondsAt(double sample) {
    return startSeconds + sample / rateHz;
  }

  public double mjdAt(double sample) {
    return startMjd + sample / rateHz / SECONDS_PER_DAY;
  }

  /** When the sample after the last would be. */
  public double endSeconds() {
    return secondsAt(samples);
  }

  /** Whether two times mean the same sample. */
  public boolean sameSample(double seconds, double otherSeconds) {
    return Math.abs(seconds - otherSeconds) * rateHz < 0.5;
  }
}
