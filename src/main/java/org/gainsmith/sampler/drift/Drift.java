package org.gainsmith.sampler.drift;

import org.gainsmith.numerics.Vectors;

/**
 * A detector's fractional gain drift δ = y + S·steps + events: a smooth part, free steps, and any
 * excursions and possible jumps. Never modified.
 *
 * @param values this rank's share of δ, all parts included; δ sums to zero over the accepted PIDs
 * @param jumps the first position after each step, ascending
 */
public record Drift(double[] values, int[] jumps, double[] steps, GainEvents events) {
  public Drift(double[] values, int[] jumps, double[] steps) {
    this(values, jumps, steps, GainEvents.NONE);
  }

  /** The same δ, of which these events are now a part. */
  public Drift withEvents(GainEvents other) {
    return new Drift(values, jumps, steps, other);
  }

  public static Drift zero(DriftGrid grid, int[] jumps) {
    return new Drift(new double[grid.slice().size()], jumps, new double[jumps.length]);
  }

  /** This rank's share of y, which is what the prior acts on. */
  public double[] smoothPart(DriftGrid grid) {
    double[] smooth = values.clone();
    grid.addSteps(smooth, jumps, steps, -1);
    events.addTo(grid, smooth, -1);
    return smooth;
  }

  /** The same drift in units that are {@code 1/factor} times as large. */
  public Drift scaled(double factor) {
    return new Drift(
        Vectors.scaled(factor, values),
        jumps,
        Vectors.scaled(factor, steps),
        events.scaled(factor));
  }
}
