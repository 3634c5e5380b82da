package org.gainsmith.tod;

import java.util.Optional;
import org.gainsmith.noise.NoiseSpectrum;

/** One pointing period (PID) of one band. */
public interface Scan {
  /** Samples per detector. */
  int sampleCount();

  /** The observer's velocity relative to the Sun, as Galactic x, y and z. */
  double[] velocityMetresPerSecond();

  /** Time of the first sample, or NaN if unknown. */
  default double startMjd() {
    return Double.NaN;
  }

  /** The noise that the source states for a detector, if it does. */
  default Optional<NoiseSpectrum> noise(int detector) {
    return Optional.empty();
  }

  /**
   * Fills {@code samples} with a detector's data.
   *
   * @return false if the detector has none in this PID
   */
  boolean load(int detector, Samples samples);
}
