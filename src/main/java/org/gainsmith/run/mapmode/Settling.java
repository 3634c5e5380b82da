package org.gainsmith.run.mapmode;

import org.gainsmith.sampler.linearmap.MapFit;

/** Judges when the rounds have brought the gains to rest. */
final class Settling {
  /** The gains have settled once further rounds would move them by less than this. */
  static final double SETTLED_SIGMAS = 0.1;

  static final int MAX_ROUNDS = 40;

  /** The posterior's weakest mode magnifies an error in the model about this much. */
  private static final double MAGNIFICATION = 20;

  /** A slower decline than this cannot be told from the fits' own scatter. */
  private static final double SLOWEST_RATIO = 0.85;

  /** A faster one is not believed. */
  private static final double FASTEST_RATIO = 0.25;

  private Settling() {}

  /**
   * How far further rounds would move the gains that a chain draws about this round's point.
   *
   * @param refining whether each round changes the fine map
   * @param previousSigmas how far the round before moved the gains
   */
  static double remainingSigmas(MapFit fit, boolean refining, double previousSigmas) {
    if (!refining) {
      // The chain makes this round's step by itself, and misses only a product of two such steps.
      return Math.min(1, MAGNIFICATION * fit.movedFraction()) * fit.movedSigmas();
    }
    // The steps shrink as a geometric series, but one may be small by luck.
    double ratio = Math.min(SLOWEST_RATIO, fit.movedSigmas() / previousSigmas);
    double least = Double.isFinite(previousSigmas) ? FASTEST_RATIO * previousSigmas : 0;
    return Math.max(least, fit.movedSigmas() * Math.max(1, ratio / (1 - ratio)));
  }

  /**
   * A round that leaves out more scans, or fits the noise again, has not settled, however small its
   * step was: nothing has yet shown what that does to the gains.
   */
  static double allowingFor(int rejectedScans, boolean refitsNoise, double remainingSigmas) {
    boolean changed = rejectedScans > 0 || refitsNoise;
    return changed ? Math.max(SETTLED_SIGMAS, remainingSigmas) : remainingSigmas;
  }
}
