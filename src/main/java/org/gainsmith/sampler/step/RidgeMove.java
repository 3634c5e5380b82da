package org.gainsmith.sampler.step;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.DriftResponse;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorShare;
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
  private final DetectorRidge[] ridges;
  private final GaussianBlock block;

  /** By detector number, once it is needed, where the prior is fixed. */
  private final DriftResponse.Stiffness[] stiffnesses;

  /** Takes the ridges of this rank's detectors, by detector number. */
  public RidgeMove(GlobalPosterior posterior, DetectorRidge[] ridges) {
    this.posterior = posterior;
    this.ridges = ridges;
    stiffnesses = new DriftResponse.Stiffness[ridges.length];
    Parameters parameters = posterior.parameters();
    List<GaussianBlock.Direction> directions = new ArrayList<>();
    for (int band = 0; band < posterior.team().roster().bands().size(); band++) {
      directions.add(new GaussianBlock.Direction(band));
      int[] living = parameters.living(band);
      for (int i = 1; i < living.length; i++) {
        directions.add(
            new GaussianBlock.Direction(
                parameters.relative(living[i]), parameters.relative(living[0])));
      }
    }
    for (int amplitude : parameters.amplitudes()) {
      directions.add(new GaussianBlock.Direction(amplitude));
    }
    block = new GaussianBlock("the gains and the templates' amplitudes together", directions);
  }

  /** Finds the ridges at a state. */
  public static RidgeMove at(GlobalPosterior posterior, DriftStep drifts, ChainState state) {
    DetectorRidge[] ridges = new DetectorRidge[posterior.team().roster().size()];
    posterior
        .team()
        .forEach(
            detector -> {
              double[] local = posterior.parameters().local(state.theta(), detector.number());
              var data = detector.likelihood().ofDrift(local);
              ridges[detector.number()] =
                  DetectorRidge.at(
                      detector,
                      local,
                      state.drift(detector),
                      data,
                      drifts.system(detector, state, data));
            });
    return new RidgeMove(posterior, ridges);
  }

  public DetectorRidge ridge(DetectorShare detector) {
    return ridges[detector.number()];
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
    Optional<GaussianBlock.Gaussian> marginal =
        block.gaussian(new Path(state).apply(state.theta()));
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
      posterior.team().forEach(detector -> priors[detector.number()] = prior(detector));
    }

    /** The drift's prior is exactly quadratic along the ridge. */
    private Quadratic prior(DetectorShare detector) {
      if (posterior.model().smoother() != Smoother.WIENER) {
        return Quadratic.zero(detector.likelihood().localSize());
      }
      DriftResponse response = ridge(detector).response();
      if (posterior.model().prior().isPresent()) {
        if (stiffnesses[detector.number()] == null) {
          stiffnesses[detector.number()] = response.stiffness(origin.prior(detector));
        }
        DriftResponse.Stiffness fixed = stiffnesses[detector.number()];
        return new Quadratic(0, fixed.gradient(origin.drift(detector)), fixed.curvature());
      }
      return new Quadratic(
          0,
          response.priorGradient(origin.prior(detector), origin.drift(detector)),
          response.priorCurvature(origin.prior(detector)));
    }

    @Override
    public Quadratic apply(double[] theta) {
      end.setTheta(theta);
      return posterior.assemble(theta, posterior.collect(detector -> part(detector, theta)));
    }

    private Quadratic part(DetectorShare detector, double[] theta) {
      double[] change = posterior.localChange(origin.theta(), theta, detector.number());
      end.setDrift(detector, ridge(detector).response().carry(origin.drift(detector), change));
      double[] local = posterior.parameters().local(theta, detector.number());
      return ridge(detector)
          .likelihood(detector, local, end.drift(detector))
          .plus(priors[detector.number()].shifted(change));
    }

    void adopt() {
      origin.setTheta(end.theta());
      posterior.team().own().forEach(detector -> origin.setDrift(detector, end.drift(detector)));
    }
  }
}
