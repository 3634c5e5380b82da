package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.GainEvents.PossibleJump;
import org.gainsmith.sampler.drift.GainSpectrum;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;

/** The quantities of a draw that describe one detector's prior and jumps, in their stored order. */
enum DetectorQuantity {
  PRIOR_SIGMA0(ArrayNames.PRIOR_SIGMA0, false),
  PRIOR_ALPHA(ArrayNames.PRIOR_ALPHA, false),
  JUMP_SIZE(ArrayNames.JUMP_SIZE, true),
  JUMP_PID(ArrayNames.JUMP_PID, true),
  PRIOR_WHITE(ArrayNames.PRIOR_WHITE, false),
  PRIOR_LINE_RMS(ArrayNames.PRIOR_LINE_RMS, true),
  POSSIBLE_JUMP_SIZE(ArrayNames.POSSIBLE_JUMP_SIZE, true),
  POSSIBLE_JUMP_PID(ArrayNames.POSSIBLE_JUMP_PID, true);

  /** Exports number their columns, so those that release 0.1.0 lacked go after all others. */
  static final Set<DetectorQuantity> LAST = EnumSet.range(PRIOR_WHITE, POSSIBLE_JUMP_PID);

  static final Set<DetectorQuantity> FIRST = EnumSet.range(PRIOR_SIGMA0, JUMP_PID);

  final String storedName;

  /** Whether a detector may have any number of values, and not just one. */
  final boolean isList;

  DetectorQuantity(String storedName, boolean isList) {
    this.storedName = storedName;
    this.isList = isList;
  }

  /** A detector's values; their number never changes in a run, and is 0 if its model lacks them. */
  double[] of(GlobalPosterior posterior, ChainState state, DetectorShare detector) {
    Drift drift = state.drift(detector);
    GainSpectrum spectrum = state.prior(detector).spectrum();
    List<PossibleJump> possible = drift.events().possibleJumps();
    double unit = posterior.parameters().priorUnit(detector.number());
    double meanGain = 1 + state.theta()[posterior.parameters().relative(detector.number())];
    boolean learnt = posterior.model().learnsPrior();
    return switch (this) {
      case PRIOR_SIGMA0 -> oneIf(learnt, spectrum.sigma() / unit);
      case PRIOR_ALPHA -> oneIf(learnt, spectrum.alpha());
      case JUMP_SIZE -> Arrays.stream(drift.steps()).map(step -> step / meanGain).toArray();
      case JUMP_PID -> detector.pidsAt(drift.jumps());
      case PRIOR_WHITE -> oneIf(state.prior(detector).bins().isPresent(), spectrum.white() / unit);
      case PRIOR_LINE_RMS -> Vectors.scaled(1 / unit, spectrum.lineRms());
      case POSSIBLE_JUMP_SIZE ->
          possible.stream().mapToDouble(jump -> jump.size() / meanGain).toArray();
      case POSSIBLE_JUMP_PID ->
          detector.pidsAt(possible.stream().mapToInt(PossibleJump::position).toArray());
    };
  }

  private static double[] oneIf(boolean present, double value) {
    return present ? new double[] {value} : new double[0];
  }
}
