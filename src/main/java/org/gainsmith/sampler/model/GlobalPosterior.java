package org.gainsmith.sampler.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sky.Quadrupole;

/** Puts the detectors' likelihoods and the priors together into the energy, −ln p, of θ. */
public record GlobalPosterior(DetectorPool pool, Parameters parameters, GainModel model) {

  /** Allreduces this rank's parts of the detectors' expansions in their local parameters. */
  public Quadratic[] collect(Function<DetectorShare, Quadratic> part) {
    int detectors = pool.roster().size();
    int widest = IntStream.range(0, detectors).map(this::localSize).max().orElseThrow();
    List<double[]> sums =
        pool.sum(
            Packing.ofArrays(Quadratic.packedSize(widest)),
            detector -> part.apply(detector).pack());
    Quadratic[] expansions = new Quadratic[detectors];
    Arrays.setAll(
        expansions, detector -> Quadratic.unpack(sums.get(detector), localSize(detector)));
    return expansions;
  }

  /** The energy as a function of θ at fixed Δ and drifts. One allreduce serves all its values. */
  public Function<double[], Quadratic> givenRelativeGains(ChainState state) {
    double[] origin = state.theta();
    Quadratic[] expansions =
        collect(
            detector ->
                detector
                    .likelihood()
                    .ofCoefficients(
                        parameters.local(origin, detector.number()),
                        state.drift(detector).values()));
    return theta -> {
      Quadratic[] moved = new Quadratic[expansions.length];
      Arrays.setAll(moved, i -> expansions[i].shifted(localChange(origin, theta, i)));
      return assemble(theta, moved);
    };
  }

  public double[] localChange(double[] from, double[] to, int detector) {
    return parameters.local(to, detector).minus(parameters.local(from, detector));
  }

  /** The chain rule from each detector's local parameters to θ, plus the priors. */
  public Quadratic assemble(double[] theta, Quadratic[] expansions) {
    Quadratic total = Quadratic.zero(theta.length);
    double energy = 0;
    for (int detector = 0; detector < expansions.length; detector++) {
      energy += expansions[detector].energy();
      addDetector(total, theta, parameters.localForms(detector), expansions[detector]);
    }
    for (int band = 0; band < pool.external().size(); band++) {
      int detector = parameters.activeDetectors(band)[0];
      Quadratic external = pool.external().get(band).atUnitGain(parameters.local(theta, detector));
      energy += external.energy();
      addDetector(total, theta, parameters.localForms(detector), external);
    }
    double quadrupoleSigma = Math.sqrt(Quadrupole.PRIOR_VARIANCE_K2);
    for (int mode : parameters.quadrupoleModes()) {
      energy += addResidual(total, theta[mode], quadrupoleSigma, new int[] {mode}, 1);
    }
    if (model.dipolePrior().isPresent()) {
      GainModel.DipolePrior prior = model.dipolePrior().get();
      double g = theta[Parameters.SCALE];
      int axis = 0;
      for (int component : parameters.dipoleComponents()) {
        double kelvin = theta[component] / g;
        double offset = kelvin - prior.meanKelvin()[axis++];
        int[] indices = {component, Parameters.SCALE};
        energy += addResidual(total, offset, prior.sigmaKelvin(), indices, 1 / g, -kelvin / g);
      }
    }
    return new Quadratic(energy, total.gradient(), total.hessian());
  }

  private static void addDetector(
      Quadratic total, double[] theta, Monomial[] forms, Quadratic local) {
    for (int k = 0; k < forms.length; k++) {
      for (int a = 0; a < forms[k].factors().length; a++) {
        int row = forms[k].factors()[a];
        double slope = forms[k].derivative(theta, a);
        total.gradient()[row] += slope * local.gradient()[k];
        for (int m = 0; m < forms.length; m++) {
          for (int b = 0; b < forms[m].factors().length; b++) {
            total.hessian()[row][forms[m].factors()[b]] +=
                slope * local.hessian()[k][m] * forms[m].derivative(theta, b);
          }
        }
      }
    }
  }

  /** Adds the derivatives of ½(r/σ)², given those of r, and returns its value. */
  private static double addResidual(
      Quadratic total, double residual, double sigma, int[] indices, double... slopes) {
    double weight = 1 / (sigma * sigma);
    for (int a = 0; a < indices.length; a++) {
      total.gradient()[indices[a]] += weight * residual * slopes[a];
      for (int b = 0; b < indices.length; b++) {
        total.hessian()[indices[a]][indices[b]] += weight * slopes[a] * slopes[b];
      }
    }
    return weight * residual * residual / 2;
  }

  private int localSize(int detector) {
    return parameters.localForms(detector).length;
  }
}
