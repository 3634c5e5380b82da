package org.gainsmith.reduction;

import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * Remembers what the templates are where a scan has been, since a PID repeats its circle many
 * times. Finding and summing are separate loops: together they need more registers than there are.
 */
interface TemplateTable {
  /** Turns to one detector and PID. */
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
}
