package org.gainsmith.sampler;

import java.util.List;
import java.util.Map;

/**
 * A Markov chain's kernel, spread over a team of ranks. Every rank of the team calls every method.
 *
 * <p>Results are maps of named arrays (see {@link ArrayNames}), spread over the team: each name is
 * returned by exactly one rank, always the same one, so storing them needs only a gather.
 */
public interface Sampler {
  /** The small arrays of each draw; the same list on every rank. */
  List<Quantity> quantities();

  /** The numbers in each draw beside its quantities and drifts. */
  default long mapValuesPerDraw() {
    return 0;
  }

  /** What the user should know about this run; the same list on every rank. */
  List<String> warnings();

  /** What was fixed before the first draw. Stored once, it lets a later run go on unchanged. */
  Map<String, double[]> setup();

  /** Begins the chain with this number, counted from 1. */
  Chain start(int chain);

  /** Continues a chain from a {@link Chain#checkpoint()}, written on any number of ranks. */
  Chain resume(int chain, StoredArrays checkpoint);

  /** One chain's state. */
  interface Chain {
    /**
     * Makes the draw with this number, counted from 0.
     *
     * @return every quantity, on the team's rank 0, and each detector's {@link ArrayNames#DRIFT}
     */
    Map<String, double[]> sweep(int iteration);

    /** The state after the last sweep, exactly. */
    Map<String, double[]> checkpoint();
  }
}
