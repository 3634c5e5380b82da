package org.gainsmith.sampler.drift;

import org.gainsmith.numerics.RandomStream;

/**
 * Draws a learnt prior's {@link GainSpectrum} with the drift's smooth part y marginalised. The
 * paper fixes σ0 and α instead (BeyondPlanck VII, Sect. 3.5.1).
 *
 * <p>Given y the spectrum would barely move: the data constrain only y's lowest modes, and all the
 * others were drawn from the present spectrum and so pin it. Each round therefore draws it given a
 * {@link Messenger}, and then renews that. The caller must draw the drift anew straight afterwards.
 */
public final class SpectrumStep {
  private static final int CONTINUUM_PROPOSALS = 8;
  private static final int FLOOR_PROPOSALS = 4;

  // The more uneven the weights, the more of z is old drift, and the more rounds renew it.
  private static final double ROUNDS_PER_UNEVENNESS = 1.3;
  private static final int MAX_ROUNDS = 24;

  private SpectrumStep() {}

  public static DriftPrior draw(
      DriftGrid grid,
      DriftData data,
      Drift drift,
      DriftPrior current,
      Hyperprior hyperprior,
      RandomStream random) {
    SpectrumBins bins = current.bins().orElseThrow();
    Messenger messenger = new Messenger(grid, bins, data, drift, random);
    GainSpectrum spectrum = current.spectrum();
    for (int left = rounds(messenger.unevenness()); left > 0; left--) {
      SpectrumWalk walk = new SpectrumWalk(messenger.likelihood(), hyperprior, spectrum, random);
      walk.switchFloor(FLOOR_PROPOSALS);
      walk.moveContinuum(CONTINUUM_PROPOSALS);
      walk.moveLines();
      if (left > 1) {
        messenger.advance(spectrum, walk.spectrum(), random);
      }
      spectrum = walk.spectrum();
    }
    return new DriftPrior(grid, bins, spectrum);
  }

  private static int rounds(double unevenness) {
    return (int) Math.min(MAX_ROUNDS, Math.ceil(ROUNDS_PER_UNEVENNESS * unevenness));
  }
}
