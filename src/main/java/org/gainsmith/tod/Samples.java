package org.gainsmith.tod;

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
  private double[] signal = new double[0];
  private int[] pixels = new int[0];
  private int[] angleBins = new int[0];
  private int[] flags = new int[0];
  private Optional<ExactPointing> exactPointing = Optional.empty();
  private boolean binned = true;

  /** Makes room for {@code count} samples; the caller then fills all four arrays. */
  public void reset(int count, AngleGrid angles) {
    this.count = count;
    this.angles = angles;
    exactPointing = Optional.empty();
    binned = true;
    if (signal.length < count) {
      int capacity = count + count / 8;
      signal = new double[capacity];
      pixels = new int[capacity];
      angleBins = new int[capacity];
      flags = new int[capacity];
    }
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
    return signal;
  }

  /** HEALPix RING pixels, Galactic, at the source's nside. */
  public int[] pixels() {
    if (!binned) {
      binExactPointing();
    }
    return pixels;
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
