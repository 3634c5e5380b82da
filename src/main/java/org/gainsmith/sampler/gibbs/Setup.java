package org.gainsmith.sampler.gibbs;

import java.util.Optional;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.step.RidgeMove;

/**
 * All that is fixed before the first draw, and shared by every chain. {@link SetupFormat} stores
 * it.
 *
 * @param start the state near the posterior's peak from which chains begin
 */
public record Setup(
    GlobalPosterior posterior,
    ChainState start,
    ByDetector<JumpStep> jumpSteps,
    Optional<RidgeMove> ridge) {}
