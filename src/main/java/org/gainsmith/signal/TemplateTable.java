package org.gainsmith.signal;

import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * Remembers what the templates are where a scan has been, since a PID repeats its circle many
 * times. Finding and summing are separate loops: together they need more registers than there are.
 */
interface TemplateTable {
  /** A table that locates up to {@code batch} samples at a time. */
  static TemplateTable of(SignalModel model, int batch) {
    return model.hasOnlyDipolesAndSky()
        ? new TemplatesByPixel(model, batch)
        : new TemplatesByPointing(model);
  }

  /** Starts on one detector and PID. */
  void start(Samples samples, int detector, OrbitalDipole dipole);

  /**
   * Sets {@code places[k]} to where the table holds sample {@code first + k}, or to zero or less if
   * it is flagged or masked. The places are valid until the next call.
   */
  void locate(int first, int length, int flagMask, int[] places);

  /**
   * Writes one block: the count and the averages of the samples {@code first + k} in a range, whose
   * places it may overwrite.
   */
  void average(int first, int[] places, int from, int to, BlockSeries into, int block);

  /** Sets {@code out[k]} to Σ a_c T_c of sample {@code first + k}, or NaN if it has no place. */
  void sum(int first, int[] places, int length, double[] amplitudes, double[] out);
}
