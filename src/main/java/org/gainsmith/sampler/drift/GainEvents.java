package org.gainsmith.sampler.drift;

import java.util.ArrayList;
import java.util.List;
import org.gainsmith.parallel.sliced.Slice;

/**
 * The parts of a drift that neither its prior nor its certain jumps describe. Sizes are in the
 * drift's unit, and positions are on the detector's grid. Never modified.
 */
public record GainEvents(List<Excursion> excursions, List<PossibleJump> possibleJumps) {
  public static final GainEvents NONE = new GainEvents(List.of(), List.of());

  /**
   * One PID whose gain is free of its neighbours', and how far it lies from the rest of the drift.
   */
  public record Excursion(int position, double size) {}

  /**
   * Where a possible jump may lie, and how large it may be.
   *
   * @param first the least position that it may take; {@code last} is the greatest
   * @param found the position at which the search saw it
   * @param sizeSigma the standard deviation of the Gaussian prior on its size
   */
  public record JumpRange(int first, int last, int found, double sizeSigma) {}

  /** A step just before {@code position} that may not be there; its size is then 0. */
  public record PossibleJump(JumpRange range, int position, double size) {}

  public boolean isEmpty() {
    return excursions.isEmpty() && possibleJumps.isEmpty();
  }

  /** Adds {@code scale} times the events to this rank's share of a series. */
  public void addTo(DriftGrid grid, double[] share, double scale) {
    Slice slice = grid.slice();
    for (Excursion excursion : excursions) {
      if (excursion.position >= slice.from() && excursion.position < slice.to()) {
        share[excursion.position - slice.from()] += scale * excursion.size;
      }
    }
    for (PossibleJump jump : possibleJumps) {
      grid.addSteps(share, new int[] {jump.position}, new double[] {jump.size}, scale);
    }
  }

  /** The excursions that exceed a size, and no possible jumps. */
  public GainEvents excursionsAbove(double size) {
    return new GainEvents(
        excursions.stream().filter(e -> Math.abs(e.size) > size).toList(), List.of());
  }

  public GainEvents withPossibleJump(int index, PossibleJump jump) {
    List<PossibleJump> changed = new ArrayList<>(possibleJumps);
    changed.set(index, jump);
    return new GainEvents(excursions, changed);
  }

  GainEvents scaled(double factor) {
    return new GainEvents(
        excursions.stream().map(e -> new Excursion(e.position, factor * e.size)).toList(),
        possibleJumps.stream()
            .map(j -> new PossibleJump(j.range, j.position, factor * j.size))
            .toList());
  }
}
