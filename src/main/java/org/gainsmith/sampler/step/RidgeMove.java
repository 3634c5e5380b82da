package org.gainsmith.sampler.step;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.DriftResponse;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.Detector;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Quadratic;

/**
 * Moves all global parameters at once and carries the drifts along: (θ, δ) → (θ + ε, δ + R·Δφ),
 * with Δφ the change in the local parameters. g0 and the Solar dipole trade against slow drifts, so
 * steps that hold either fixed crawl; along the ridge the Hessian is the Schur complement, and ε
 * comes from nearly the marginal posterior. The map is a shear, so it keeps volume, and −ε undoes
 * it.
 */
public final class RidgeMove {
  private final GlobalPosterior posterior;
  private final Ridge[] ridges;
  private final Block block;

  /** By detector number, once it is needed, where the prior is fixed. */
  private final DriftResponse.Stiffness[] stiffnesses;

  /** Takes the ridges of this rank's detectors, by detector number. */
  public RidgeMove(GlobalPosterior posterior, Ridge[] ridges) {
    this.posterior = posterior;
    this.ridges = ridges;
    stiffnesses = new DriftResponse.Stiffness[ridges.length];
    Parameters parameters = posterior.parameters();
    List<Block.Direction> directions = new ArrayList<>();
    for (int band = 0; band < posterior.team().roster().bands().size(); band++) {
      directions.add(new Block.Direction(band));
      int[] living = parameters.living(band);
      for (int i = 1; i < living.length; i++) {
        directions.add(
            new Block.Direction(parameters.relative(living[i]), parameters.relative(living[0])));
      }
    }
    for (int amplitude : parameters.amplitudes()) {
      directions.add(new Block.Direction(amplitude));
    }
    block = new Block("the gains and the templates' amplitudes together", directions);
  }

  /** Finds the ridges at a state. */
  public static RidgeMove at(GlobalPosterior posterior, DriftStep drifts, ChainState state) {
    Ridge[] ridges = new Ridge[posterior.team().roster().size()];
    posterior
        .team()
        .forEach(
            own -> {
              double[] local = posterior.parameters().local(state.theta(), own.number());
              var data = own.likelihood().ofDrift(local);
              ridges[own.number()] =
                  Ridge.at(own, local, state.drift(own), data, drifts.system(own, state, data));
            });
    return new RidgeMove(posterior, ridges);
  }

  public Ridge ridge(Detector own) {
    return ridges[own.number()];
  }

  /** Returns whether the move was accepted. */
  public boolean draw(ChainState state, RandomStream random) {
    Path path = new Path(state);
    boolean accepted = block.draw(state.theta(), path, random).isPresent();
    if (accepted) {
      path.adopt();
    }
    return accepted;
  }

  /** Takes a Gauss–Newton step toward the posterior's peak. */
  public void climb(ChainState state) {
    Path path = new Path(state);
    double[] amounts = block.requireGaussian(path.apply(state.theta())).mean();
    path.apply(block.moved(state.theta(), amounts));
    path.adopt();
  }

  /** The marginal standard deviation of g over its value; infinite if it is undetermined. */
  public double scaleUncertainty(ChainState state) {
    Optional<Block.Gaussian> marginal = block.gaussian(new Path(state).apply(state.theta()));
    return marginal.map(gaussian -> gaussian.sigma(0)).orElse(Double.POSITIVE_INFINITY)
        / Math.abs(state.theta()[Parameters.SCALE]);
  }

  /**
   * The energy along the ridge through one state. It remembers the last point it was asked about.
   */
  private final class Path implements Function<double[], Quadratic> {
    private final ChainState origin;
    private final ChainState end;
    private final Quadratic[] priors = new Quadratic[ridges.length];

    Path(ChainState origin) {
      this.origin = origin;
      this.end = origin.copy();
      posterior.team().forEach(own -> priors[own.number()] = prior(own));
    }

    /** The drift's prior is exactly quadratic along the ridge. */
    private Quadratic prior(Detector own) {
      if (posterior.model().smoother() != Smoother.WIENER) {
        return Quadratic.zero(own.likelihood().localSize());
      }
      DriftResponse response = ridge(own).response();
      if (posterior.model().prior().isPresent()) {
        if (stiffnesses[own.number()] == null) {
          stiffnesses[own.number()] = response.stiffness(origin.prior(own));
        }
        DriftResponse.Stiffness fixed = stiffnesses[own.number()];
        return new Quadratic(0, fixed.gradient(origin.drift(own)), fixed.curvature());
      }
      return new Quadratic(
          0,
          response.priorGradient(origin.prior(own), origin.drift(own)),
          response.priorCurvature(origin.prior(own)));
    }

    @Override
    public Quadratic apply(double[] theta) {
      end.setTheta(theta);
      return posterior.assemble(theta, posterior.collect(own -> part(own, theta)));
    }

    private Quadratic part(Detector own, double[] theta) {
      double[] change = posterior.localChange(origin.theta(), theta, own.number());
      end.setDrift(own, ridge(own).response().carry(origin.drift(own), change));
      double[] local = posterior.parameters().local(theta, own.number());
      return ridge(own)
          .likelihood(own, local, end.drift(own))
          .plus(priors[own.number()].shifted(change));
    }

    void adopt() {
      origin.setTheta(end.theta());
      posterior.team().own().forEach(own -> origin.setDrift(own, end.drift(own)));
    }
  }
}
