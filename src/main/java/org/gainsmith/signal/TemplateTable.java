package org.gainsmith.signal;

import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * Remembers what the templates are where a scan has been, since a PID repeats its circle many
 * times. Finding and summing are separate loops: together they need more registers than there are.
 */
interface TemplateTable {
  /** A table for any samples. */
  static TemplateTable of(SignalModel model) {
    return new EitherTemplates(model);
  }

  /** The table for samples that are given by pixel and angle bin. */
  static TemplateTable forPixels(SignalModel model) {
    return model.quadrupole() || !model.beams().isEmpty() || !model.sidelobes().isEmpty()
        ? new TemplatesByPointing(model)
        : new TemplatesByPixel(model);
  }

  /** Starts on one detector and PID. */
  void start(Samples samples, int detector, int flagMask, OrbitalDipole dipole);

  /** Moves on to the batch of {@code length} samples from {@code first} on. */
  void moveTo(int first, int length);

  /**
   * Sets {@code places[k]} to where the table holds the batch's sample k: negated if it is masked,
   * and zero if it is flagged.
   */
  void writePlaces(int[] places);

  /**
   * Writes the counts and averages of the batch, which starts with a block. {@link #sum} must not
   * follow for the same batch.
   */
  void average(int samplesPerBlock, BlockSeries into);

  /**
   * Sets {@code out[k]} to Σ a_c T_c of the batch's sample k, or NaN unless its place is positive.
   */
  void sum(int[] places, double[] amplitudes, double[] out);
}
