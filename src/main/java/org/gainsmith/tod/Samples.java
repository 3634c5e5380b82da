package org.gainsmith.tod;

import java.util.List;
import java.util.Optional;
import org.gainsmith.sky.Angles;
import org.gainsmith.sky.Healpix;

/**
 * A reusable buffer for one detector's samples in one pointing period. The arrays may be longer
 * than {@link #count()}. Pixels and angles need to be valid only where the sample is not flagged.
 */
public final class Samples {
  private int count;
  private AngleGrid angles = AngleGrid.FINE;
  private final SignalBuffer signal = new SignalBuffer();
  private final FlagBuffer flags = new FlagBuffer();
  private int[] pixels = new int[0];
  private int[] angleBins = new int[0];
  private Optional<ExactPointing> exactPointing = Optional.empty();
  private boolean binned = true;

  /** The pixels as they were filled, and what {@link #keep} has left of them. */
  private PixelsKey whole = new PixelsKey(new Object(), 0, 0);

  private PixelsKey kept = whole;

  /** Those that the array held whole at the last reset. */
  private Optional<PixelsKey> beforeReset = Optional.empty();

  private boolean restored;

  private record PixelsKey(Object filling, int first, int count) {}

  /** Makes room for {@code count} samples; the caller then fills all four arrays. */
  public void reset(int count, AngleGrid angles) {
    this.angles = angles;
    exactPointing = Optional.empty();
    binned = true;
    beforeReset = kept.first == 0 && whole.count == count ? Optional.of(whole) : Optional.empty();
    whole = new PixelsKey(new Object(), 0, count);
    kept = whole;
    restored = false;
    this.count = count;
    signal.reset(count);
    flags.reset(count);
    if (pixels.length < count) {
      pixels = new int[capacityFor(count)];
      angleBins = new int[pixels.length];
    }
  }

  /** The length for a buffer of samples. PIDs differ a little, so there is room to spare. */
  public static int capacityFor(int count) {
    return count + count / 8;
  }

  /** Keeps the pointing and flags of some samples alone; the caller then fills their signal. */
  public void keep(int first, int count) {
    if (first > 0) {
      for (int[] values : List.of(pixels(), angleBins(), flags())) {
        System.arraycopy(values, first, values, 0, count);
      }
    }
    kept = new PixelsKey(kept.filling, kept.first + first, count);
    this.count = count;
    signal.reset(count);
    flags.truncate(count);
  }

  /**
   * Gives the samples exact pointing after a {@link #reset}, in place of filling pixels and angle
   * bins. Those are worked out from it if anyone asks for them.
   */
  public void setExactPointing(ExactPointing pointing) {
    exactPointing = Optional.of(pointing);
    binned = false;
  }

  /** The true directions and angles, if the source has them. */
  public Optional<ExactPointing> exactPointing() {
    return exactPointing;
  }

  /** η, by which the detector's response to Q and U is multiplied. */
  public double polarisationEfficiency() {
    return exactPointing.isPresent() ? exactPointing.get().polarisationEfficiency() : 1;
  }

  public int count() {
    return count;
  }

  /** The detector's output, in the data's unit. */
  public double[] signal() {
    return signal.doubles();
  }

  /** The signal as it is held, for code that can do without {@link #signal()}. */
  public SignalBuffer signalBuffer() {
    return signal;
  }

  /** HEALPix RING pixels, Galactic, at the source's nside. */
  public int[] pixels() {
    if (!binned) {
      binExactPointing();
    }
    return pixels;
  }

  /** Stands for the pixels of this filling. */
  public Object pixelsKey() {
    return kept;
  }

  /**
   * In place of filling the pixels after a {@link #reset}, takes those from before it.
   *
   * @return false, having done nothing, unless those had this key
   */
  public boolean restorePixels(Object key) {
    whole = beforeReset.filter(key::equals).orElse(whole);
    kept = whole;
    restored = key.equals(whole);
    return restored;
  }

  /**
   * Whether the reader has vouched that these are the pixels of an earlier filling, so that what
   * was worked out from them still holds. Any other source may have written to the array since.
   */
  public boolean repeatsPixels(Object earlierKey) {
    return restored && kept.equals(earlierKey);
  }

  /** Bins on {@link #angles()} of the angle ψ in I + Q cos 2ψ + U sin 2ψ. */
  public int[] angleBins() {
    if (!binned) {
      binExactPointing();
    }
    return angleBins;
  }

  public AngleGrid angles() {
    return angles;
  }

  /** Bit fields; a sample is bad where its flags share a bit with the band's flag mask. */
  public int[] flags() {
    return flags.array();
  }

  /** The flags as they are held, for code that can do without {@link #flags()}. */
  public FlagBuffer flagBuffer() {
    return flags;
  }

  private void binExactPointing() {
    Healpix grid = new Healpix(ExactPointing.NSIDE);
    Directions batch = new Directions();
    for (int first = 0; first < count; first += Directions.BATCH) {
      int length = Math.min(Directions.BATCH, count - first);
      exactPointing.orElseThrow().fill(first, length, batch);
      for (int k = 0; k < length; k++) {
        pixels[first + k] = grid.pixel(batch.x()[k], batch.y()[k], batch.z()[k]);
        angleBins[first + k] =
            angles.bin(Angles.longitude(batch.cos2Psi()[k], batch.sin2Psi()[k]) / 2);
      }
    }
    binned = true;
  }
}
