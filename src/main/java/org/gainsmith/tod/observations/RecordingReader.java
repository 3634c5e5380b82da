package org.gainsmith.tod.observations;

import java.util.function.IntFunction;
import org.gainsmith.tod.pointing.DetectorPointing;

/** Reads slices of one open file, on one thread. Rows are those of its header's detectors. */
public interface RecordingReader {
  /** Adds the signal to {@code sums} from the index {@code at} on; in K_CMB if its unit allows. */
  void addSignal(int row, int first, int count, double[] sums, int at);

  /** Sets {@code flags}, from the index {@code at} on, to 1 at bad samples, and leaves the rest. */
  void markBad(int row, int first, int count, int[] flags, int at);

  /** Reads the pointing that all detectors share, and gives each row's on request. */
  IntFunction<DetectorPointing> pointing(int first, int count);

  /** The observer's Galactic velocity at a sample, without the Solar motion. */
  double[] velocityMetresPerSecond(int sample);
}
