package org.gainsmith.sampler.step;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftResponse;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Quadratic;

/**
 * Moves all global parameters at once and carries the drifts along: (θ, δ) → (θ + ε, δ + R·Δφ),
 * with Δφ the change in the local parameters. g0 and the Solar dipole trade against slow drifts, so
 * steps that hold either fixed crawl; along the ridge the Hessian is the Schur complement, and ε
 * comes from nearly the marginal posterior. The map is a shear, so it keeps volume, and −ε undoes
 * it. The paper has no such step.
 */
public final class RidgeMove {
  private final GlobalPosterior posterior;
  private final ByDetector<DetectorRidge> ridges;
  private final GaussianBlock block;

  /** By detector number, once it is needed, where the prior is fixed. */
  private final DriftResponse.FixedPriorTerms[] fixedPriorTerms;

  public RidgeMove(GlobalPosterior posterior, ByDetector<DetectorRidge> ridges) {
    this.posterior = posterior;
    this.ridges = ridges;
    fixedPriorTerms = new DriftResponse.FixedPriorTerms[posterior.pool().roster().size()];
    Parameters parameters = posterior.parameters();
    List<GaussianBlock.Direction> directions = new ArrayList<>();
    for (int band = 0; band < posterior.pool().roster().bands().size(); band++) {
      directions.add(new GaussianBlock.Direction(band));
      int[] active = parameters.activeDetectors(band);
      for (int i = 1; i < active.length; i++) {
        directions.add(
            new GaussianBlock.Direction(
                parameters.relative(active[i]), parameters.relative(active[0])));
      }
    }
    for (int amplitude : parameters.amplitudes()) {
      directions.add(new GaussianBlock.Direction(amplitude));
    }
    block = new GaussianBlock("the gains and the templates' amplitudes together", directions);
  }

  /** Finds the ridges at a state. */
  public static RidgeMove at(GlobalPosterior posterior, DriftStep drifts, ChainState state) {
    return new RidgeMove(
        posterior,
        posterior
            .pool()
            .map(
                detector -> {
                  LocalParameters local =
                      posterior.parameters().local(state.theta(), detector.number());
                  DriftData data = detector.likelihood().ofDrift(local);
                  DriftSystem system = drifts.system(detector, state, data);
                  return DetectorRidge.at(detector, local, state.drift(detector), data, system);
                }));
  }

  public DetectorRidge ridge(DetectorShare detector) {
    return ridges.get(detector);
  }

  /** Returns whether the move was accepted. */
  public boolean draw(ChainState state, RandomStream random) {
    Path path = new Path(state);
    GaussianBlock.Proposal proposal =
        block.propose(state.theta(), path.at(state.theta()).energy(), random);
    Point end = path.at(proposal.theta());
    boolean accepted = block.accepts(proposal, end.energy(), random);
    if (accepted) {
      state.setTo(end.state());
    }
    return accepted;
  }

  /** Takes a Gauss–Newton step toward the posterior's peak. */
  public void climb(ChainState state) {
    Path path = new Path(state);
    double[] amounts = block.requireGaussian(path.at(state.theta()).energy()).mean();
    state.setTo(path.at(block.moved(state.theta(), amounts)).state());
  }

  /** The marginal standard deviation of g over its value; infinite if it is undetermined. */
  public double scaleUncertainty(ChainState state) {
    Optional<GaussianBlock.Gaussian> marginal =
        block.gaussian(new Path(state).at(state.theta()).energy());
    return marginal.map(gaussian -> gaussian.sigma(0)).orElse(Double.POSITIVE_INFINITY)
        / Math.abs(state.theta()[Parameters.SCALE]);
  }

  /** A state on the ridge, and the energy there. */
  private record Point(ChainState state, Quadratic energy) {}

  /** The ridge through one state. */
  private final class Path {
    private final ChainState origin;
    private final ByDetector<Quadratic> priors;

    Path(ChainState origin) {
      this.origin = origin;
      priors = posterior.pool().map(this::prior);
    }

    /** The drift's prior is exactly quadratic along the ridge. */
    private Quadratic prior(DetectorShare detector) {
      if (posterior.model().smoother() != Smoother.WIENER) {
        return Quadratic.zero(detector.likelihood().localSize());
      }
      DriftResponse response = ridge(detector).response();
      if (posterior.model().prior().isPresent()) {
        if (fixedPriorTerms[detector.number()] == null) {
          fixedPriorTerms[detector.number()] = response.fixedPriorTerms(origin.prior(detector));
        }
        DriftResponse.FixedPriorTerms fixed = fixedPriorTerms[detector.number()];
        return new Quadratic(0, fixed.gradient(origin.drift(detector)), fixed.curvature());
      }
      return new Quadratic(
          0,
          response.priorGradient(origin.prior(detector), origin.drift(detector)),
          response.priorCurvature(origin.prior(detector)));
    }

    Point at(double[] theta) {
      ChainState end = origin.copy();
      end.setTheta(theta);
      return new Point(
          end, posterior.assemble(theta, posterior.collect(detector -> carry(detector, end))));
    }

    /**
     * Carries a detector's drift to the θ of {@code end}; returns this rank's part of its energy.
     */
    private Quadratic carry(DetectorShare detector, ChainState end) {
      double[] change = posterior.localChange(origin.theta(), end.theta(), detector.number());
      end.setDrift(detector, ridge(detector).response().carry(origin.drift(detector), change));
      LocalParameters local = posterior.parameters().local(end.theta(), detector.number());
      return ridge(detector)
          .likelihood(detector, local, end.drift(detector))
          .plus(priors.get(detector).shifted(change));
    }
  }
}
