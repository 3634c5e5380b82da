package org.gainsmith.sampler.step;

import java.util.Locale;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;

/**
 * The paper's literal draw of g0, with the sky held fixed: r = d − g·s + g0·s_orb, and then g0 =
 * s_orbᵀN⁻¹r/A + η/√A with A = s_orbᵀN⁻¹s_orb.
 *
 * <p>It is no conditional. Each sweep multiplies g0's error by 1 − s_orbᵀN⁻¹s/A, which is below −1
 * or above 1 for many spans that are not whole years.
 */
public final class PaperGainStep {
  private static final int ORBITAL = 0;

  // No sky model is wrong by this fraction, nor does noise move g0 by this many σ.
  private static final double MAX_EXCURSION = 0.03;
  private static final double MAX_SIGMAS = 8;

  private PaperGainStep() {}

  public static void draw(
      DetectorPool team, Parameters parameters, ChainState state, RandomStream random) {
    double[] before = state.theta();
    double[][] sums = team.sum(3, detector -> sums(detector, parameters, state));
    double[] g0 = new double[team.roster().bands().size()];
    for (int band = 0; band < g0.length; band++) {
      double[] total = new double[3];
      team.roster().detectorsOf(band).forEach(i -> Vectors.addScaled(total, 1, sums[i]));
      double old = parameters.g0(before, band);
      double growth = 1 - total[1] / old / total[0];
      g0[band] = old + (total[2] + Math.sqrt(total[0]) * random.gaussianAt(band)) / total[0];
      String name = team.roster().bands().get(band).name();
      if (!(Math.abs(growth) < 1)) {
        throw diverges(
            name,
            String.format(
                Locale.ROOT,
                "over this span the orbital dipole overlaps the Solar one, and each sweep multiplies"
                    + " g0's error by %.2f",
                growth));
      }
      double excursion = g0[band] / parameters.firstG0(band) - 1;
      double spread = 1 / Math.sqrt(total[0] * (1 - growth * growth)) / Math.abs(old);
      if (!(Math.abs(excursion) < MAX_EXCURSION + MAX_SIGMAS * spread)) {
        throw diverges(
            name,
            String.format(
                Locale.ROOT, "g0 has run %+.0f %% from the total signal's value", 100 * excursion));
      }
    }
    // Δg and δg keep their values, so their forms relative to g0 must change.
    double[] theta = before.clone();
    parameters.setG0(theta, g0);
    double[] factors = new double[team.roster().size()];
    for (int i = 0; i < factors.length; i++) {
      int band = team.roster().bandOf(i);
      factors[i] = parameters.g0(before, band) / g0[band];
      theta[parameters.relative(i)] *= factors[i];
    }
    state.setTheta(theta);
    team.forEach(
        detector ->
            state.setDrift(detector, state.drift(detector).scaled(factors[detector.number()])));
  }

  /**
   * Draws a constant gain error, given the drift, and takes it out of the data for the next draw of
   * the drift. That makes it the paper's: free in its mean, which is then dropped. A drift that is
   * conditioned on its zero sum would push g0's error into the PIDs of least weight, which hide it
   * from the orbital dipole, and g0 would run away over most spans.
   */
  public static void freeMeanDrift(
      DetectorShare detector, ChainState state, DriftData data, RandomStream random) {
    double[] sums = {
      Vectors.sum(data.weights()), Vectors.sum(data.pull(state.drift(detector).values()))
    };
    detector.grid().slice().group().sum(sums);
    double constant = (sums[1] + Math.sqrt(sums[0]) * random.nextGaussian()) / sums[0];
    Vectors.addScaled(data.projections(), -constant, data.weights());
  }

  /** This rank's part of s_orbᵀN⁻¹ times s_orb, g0·s and the residual d − g·s. */
  private static double[] sums(DetectorShare detector, Parameters parameters, ChainState state) {
    double[] local = parameters.local(state.theta(), detector.number());
    int data = local.length - 1;
    double[] overlaps = detector.likelihood().overlapsWithSignal(ORBITAL, local);
    double overlap = Vectors.sum(overlaps);
    double model =
        (1 + local[data]) * overlap + Vectors.dot(overlaps, state.drift(detector).values());
    return new double[] {
      detector.likelihood().total(ORBITAL, ORBITAL),
      overlap,
      detector.likelihood().total(ORBITAL, data) - model
    };
  }

  private static BadInputException diverges(String band, String cause) {
    return new BadInputException(
        "gain.calibrator = \"paper\" diverges on band "
            + band
            + ": "
            + cause
            + ". Use \"orbital\", which is exact, or \"total\"");
  }
}
