package org.gainsmith.reduction;

import java.util.List;
import java.util.function.IntFunction;
import org.gainsmith.signal.Template;
import org.gainsmith.tod.PidGrid;

/**
 * A band after the reduction. The description is the same on every rank; a rank loads the Gram
 * matrices of its own detectors only.
 *
 * @param pids the listed PIDs, ascending
 * @param templates the signal's columns; the first is the orbital dipole
 * @param loader gives the matrices of the detector with that index, with the selection applied
 */
public record ReducedBand(
    String name,
    List<String> detectors,
    int[] pids,
    List<Template> templates,
    IntFunction<DetectorGrams> loader) {

  /** The grid on which the band's gains are drawn. */
  public PidGrid grid() {
    return PidGrid.spanning(pids);
  }

  public int gridLength() {
    return grid().length();
  }
}
