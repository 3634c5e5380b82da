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

  /**
   * Sets {@code places[k]} to where the table holds sample {@code first + k}: negated if it is
   * masked, and zero if it is flagged. The places are valid until the next call.
   */
  void locate(int first, int length, int[] places);

  /**
   * Writes the counts and averages of the batch last located, which starts with a block. It may
   * overwrite the places.
   */
  void average(int first, int[] places, int length, int samplesPerBlock, BlockSeries into);

  /** Sets {@code out[k]} to Σ a_c T_c of sample {@code first + k}, or NaN if it has no place. */
  void sum(int first, int[] places, int length, double[] amplitudes, double[] out);
}
