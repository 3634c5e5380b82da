package org.gainsmith.chain.commander;

import org.gainsmith.noise.NoiseBump;

/**
 * What the last three of a Commander3 chain's six noise parameters mean. They add σ²(A/f)exp(−u²/2)
 * to the spectrum, and Commander's releases differ in u. A chain does not say which one made it.
 */
public enum BumpFormula {
  /** u = log₁₀ f − (log₁₀ position)/width, with which the BeyondPlanck chains were made. */
  BEYONDPLANCK,
  /** u = (log₁₀ f − log₁₀ position)/width, as in later releases. */
  LOG_NORMAL;

  /** Chains hold a hash of the results, so they must be the same on every machine. */
  private static final double LN_10 = StrictMath.log(10);

  /** The factor 1/f moves a log-normal's peak down by width²·ln 10 decades, and keeps its shape. */
  NoiseBump bump(double amplitudeHz, double positionHz, double width) {
    double centre = StrictMath.log10(positionHz) / (this == BEYONDPLANCK ? width : 1);
    double decades = this == BEYONDPLANCK ? 1 : width;
    double shift = decades * decades * LN_10;
    return NoiseBump.orNone(
        amplitudeHz * StrictMath.pow(10, shift / 2 - centre),
        StrictMath.pow(10, centre - shift),
        decades);
  }
}
