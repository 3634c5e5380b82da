package org.gainsmith.signal;

import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * Gives sums of templates, Σ a_c T_c, sample by sample. It goes through a PID in batches that stay
 * in the processor's cache, and serves one thread.
 */
public final class SampleModel {
  /** The most samples in a batch. */
  public static final int BATCH = 1024;

  private final SignalModel model;
  private final int flagMask;
  private final TemplateTable table;
  private final int[] places = new int[BATCH];

  public SampleModel(SignalModel model, int flagMask) {
    this.model = model;
    this.flagMask = flagMask;
    table = TemplateTable.of(model);
  }

  /** Starts on one PID of the detector with this index in the band. */
  public void start(Samples samples, int detector, double[] velocityMetresPerSecond) {
    table.start(
        samples,
        detector,
        flagMask,
        OrbitalDipole.of(velocityMetresPerSecond, model.quadrupoleFactor()));
  }

  /** Moves on to the batch of {@code length} samples from {@code first} on. */
  public void moveTo(int first, int length) {
    table.moveTo(first, length);
    table.writePlaces(places);
  }

  /**
   * The same, but only flagged samples are then left out, and a map counts as zero where it is
   * unseen.
   *
   * @param masked is told which samples lie under the mask, or where a map is unseen
   */
  public void moveToUnmasked(int first, int length, boolean[] masked) {
    moveTo(first, length);
    for (int k = 0; k < length; k++) {
      masked[k] = places[k] < 0;
      places[k] = Math.abs(places[k]);
    }
  }

  /** Writes the batch's sums from {@code out[0]} on, with NaN where it is flagged or masked. */
  public void sum(double[] amplitudes, double[] out) {
    table.sum(places, amplitudes, out);
  }
}
