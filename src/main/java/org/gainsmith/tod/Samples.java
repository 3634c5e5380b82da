package org.gainsmith.tod;

/**
 * A reusable buffer for one detector's samples in one pointing period. The arrays may be longer
 * than {@link #count()}. Pixels and angles need to be valid only where the sample is not flagged.
 */
public final class Samples {
  private int count;
  private AngleGrid angles = AngleGrid.FINE;
  private double[] signal = new double[0];
  private int[] pixels = new int[0];
  private int[] angleBins = new int[0];
  private int[] flags = new int[0];

  /** Makes room for {@code count} samples; the caller then fills all four arrays. */
  public void reset(int count, AngleGrid angles) {
    this.count = count;
    this.angles = angles;
    if (signal.length < count) {
      int capacity = count + count / 8;
      signal = new double[capacity];
      pixels = new int[capacity];
      angleBins = new int[capacity];
      flags = new int[capacity];
    }
  }

  public int count() {
    return count;
  }

  /** The detector's output, in the data's unit. */
  public double[] signal() {
    return signal;
  }

  /** HEALPix RING pixels, Galactic, at the source's nside. */
  public int[] pixels() {
    return pixels;
  }

  /** Bins on {@link #angles()} of the angle ψ in I + Q cos 2ψ + U sin 2ψ. */
  public int[] angleBins() {
    return angleBins;
  }

  public AngleGrid angles() {
    return angles;
  }

  /** Bit fields; a sample is bad where its flags share a bit with the band's flag mask. */
  public int[] flags() {
    return flags;
  }
}
