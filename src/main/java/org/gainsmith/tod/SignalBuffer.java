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

  /** Whether the signal is held in single precision, as {@link #floats()}. */
  public boolean isSingle() {
    return single;
  }

  public float[] floats() {
    return floats;
  }

  /** The signal as an array that may also be written. */
  double[] doubles() {
    if (doubles.length < count) {
      doubles = new double[Samples.capacityFor(count)];
    }
    if (single) {
      copy(0, count, doubles);
      single = false;
    }
    return doubles;
  }

  /** Writes some samples from {@code out[0]} on. */
  public void copy(int first, int length, double[] out) {
    if (!single) {
      System.arraycopy(doubles(), first, out, 0, length);
      return;
    }
    float[] floats = this.floats;
    for (int k = 0; k < length; k++) {
      out[k] = floats[first + k];
    }
  }

  /** Whether every sample is zero. */
  public boolean isZero() {
    int zeros = 0;
    while (zeros < count && (single ? floats[zeros] : doubles[zeros]) == 0) {
      zeros++;
    }
    return zeros == count;
  }
}
