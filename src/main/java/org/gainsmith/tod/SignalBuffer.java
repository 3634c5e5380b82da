package org.gainsmith.tod;

/**
 * The signal of {@link Samples}. Files mostly hold it in single precision, and it stays so until
 * someone asks for doubles: widening a PID costs more than summing it.
 */
public final class SignalBuffer {
  private double[] doubles = new double[0];
  private float[] floats = new float[0];
  private boolean single;
  private int count;

  SignalBuffer() {}

  void reset(int count) {
    this.count = count;
    single = false;
  }

  /** Room for the signal in single precision, which the caller must then fill. */
  public float[] roomForFloats() {
    if (floats.length < count) {
      floats = new float[Samples.capacityFor(count)];
    }
    single = true;
    return floats;
  }

  /** The signal as an array that may also be written. */
  double[] doubles() {
    if (doubles.length < count) {
      doubles = new double[Samples.capacityFor(count)];
    }
    if (single) {
      for (int i = 0; i < count; i++) {
        doubles[i] = floats[i];
      }
      single = false;
    }
    return doubles;
  }

  /** One sample, in whichever precision it is held. */
  public double get(int sample) {
    return single ? floats[sample] : doubles()[sample];
  }

  /** Whether every sample is zero. */
  public boolean isZero() {
    int zeros = 0;
    while (zeros < count && get(zeros) == 0) {
      zeros++;
    }
    return zeros == count;
  }
}
