package org.gainsmith.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.signal.Template.Kind;
import org.gainsmith.signal.TemplateLayout;

/**
 * Fits a band's Solar dipole, its other amplitudes and its detectors' time lags, with a free gain
 * in every PID. It is one Gauss–Newton step from the chain's solution, through the sums of {@link
 * PidResidual}'s u and F. It owes nothing to the drifts' prior, so its errors hold whatever the
 * gains do.
 */
final class FreeGainFit {
  /**
   * These priors are far wider than any fault, and only close directions that the data leave open.
   */
  private static final double DIPOLE_PRIOR_KELVIN = 1e-3;

  private static final double LAG_PRIOR_SECONDS = 1e3;
  private static final double RELATIVE_DAMPING = 1e-8;

  /** A tie outweighs what the data say of its amplitude by this factor. */
  private static final double TIE_STIFFNESS = 1e4;

  /** A lag and its standard deviation, in seconds. */
  record Lag(double seconds, double sigmaSeconds) {}

  /**
   * One fit.
   *
   * @param change from the chain's amplitudes, by column
   * @param covariance of that change; zero for columns that are held
   */
  record Solution(double[] change, double[][] covariance, List<Lag> lags) {}

  /** The sums over the PIDs that share one lag, with l the amplitudes that it adds. */
  private static final class LagSums {
    /** Fl. */
    final double[] coupling;

    /** lᵀFl. */
    double information = 1 / (LAG_PRIOR_SECONDS * LAG_PRIOR_SECONDS);

    /** lᵀu. */
    double score;

    /** Σ (lᵀQa)²/aᵀQa: the weighted squares of what the gains take up of the lag. */
    double alongSignal;

    LagSums(int templates) {
      coupling = new double[templates];
    }

    void add(PidResidual pid, double[] lagScore) {
      Vectors.addScaled(coupling, 1, lagScore);
      information += Vectors.dot(pid.lag(), lagScore);
      score += Vectors.dot(pid.lag(), pid.score());
      double along = Vectors.dot(pid.lag(), pid.overlap());
      alongSignal += along * along / pid.weight();
    }
  }

  private final BandFit band;
  private final int templates;
  private final int[] free;
  private final double[][] information;
  private final double[] score;
  private final double[] overlap;
  private final LagSums shared;
  private final List<LagSums> byDetector = new ArrayList<>();
  private double weight;
  private double weightedSquaredRate;

  FreeGainFit(BandFit band) {
    this.band = band;
    templates = band.data().templates().size();
    information = new double[templates][templates];
    score = new double[templates];
    overlap = new double[templates];
    shared = new LagSums(templates);
    for (BandFit.Detector detector : band.detectors()) {
      LagSums own = new LagSums(templates);
      byDetector.add(own);
      PidResidual.forEach(band, detector, pid -> add(pid, own));
    }
    free = IntStream.range(0, templates).filter(this::isFree).toArray();
  }

  private void add(PidResidual pid, LagSums own) {
    for (int k = 0; k < templates; k++) {
      Vectors.addScaled(information[k], 1, pid.information()[k]);
    }
    Vectors.addScaled(score, 1, pid.score());
    Vectors.addScaled(overlap, 1, pid.overlap());
    weight += pid.weight();
    weightedSquaredRate += pid.weight() * Vectors.dot(pid.lag(), pid.lag());
    double[] lagScore = pid.scoreOf(pid.lag());
    own.add(pid, lagScore);
    shared.add(pid, lagScore);
  }

  /** An amplitude that stayed held would set the scale, in place of the orbital dipole. */
  private boolean isFree(int column) {
    return kind(column) == Kind.SOLAR_DIPOLE
        || (kind(column) != Kind.ORBITAL
            && kind(column) != Kind.TIME_LAG
            && information[column][column] > 0);
  }

  private Kind kind(int column) {
    return band.data().templates().get(column).kind();
  }

  /** Whether the data say anything of a lag. */
  boolean seesLags() {
    return shared.information > new LagSums(0).information;
  }

  /** The rms amplitude of the dipole that a lag of one second adds. */
  double kelvinPerSecondOfLag() {
    return Math.sqrt(weightedSquaredRate / weight);
  }

  Solution withSharedLag() {
    return solve(List.of(shared), List.of());
  }

  /** Its lags are in the order of the band's detectors. */
  Solution withOwnLags() {
    return solve(byDetector, List.of());
  }

  /**
   * The same, but a map that the chain held only follows the Solar dipole's change of scale. What
   * this leaves is the fault of the sky model, to which a wrong amplitude of such a map belongs.
   */
  Solution withHeldMapsTied() {
    double[] amplitudes = band.detectors().get(0).amplitudes();
    int from = TemplateLayout.SOLAR_X;
    int to = TemplateLayout.DIPOLE_COLUMNS;
    double squaredDipole = Vectors.dot(amplitudes, amplitudes, from, to);
    List<double[]> ties = new ArrayList<>();
    for (int column : free) {
      if (column >= to && !band.sampled().get(column)) {
        double[] tie = new double[templates];
        tie[column] = 1;
        for (int axis = from; axis < to; axis++) {
          tie[axis] = -amplitudes[column] * amplitudes[axis] / squaredDipole;
        }
        ties.add(
            ofFree(Vectors.scaled(Math.sqrt(TIE_STIFFNESS * information[column][column]), tie)));
      }
    }
    return solve(byDetector, ties);
  }

  /**
   * The rms fraction by which these lags, one for each detector, bias the chain's gains: through
   * the amplitudes that it samples, and directly.
   */
  double gainErrorOf(Solution withLags) {
    double throughAmplitudes =
        band.sampled().stream().mapToDouble(k -> withLags.change()[k] * overlap[k]).sum();
    double direct = 0;
    for (int d = 0; d < byDetector.size(); d++) {
      direct += Math.pow(withLags.lags().get(d).seconds(), 2) * byDetector.get(d).alongSignal;
    }
    return Math.hypot(throughAmplitudes / weight, Math.sqrt(direct / weight));
  }

  /**
   * Eliminates the lags first, since each couples only to the amplitudes.
   *
   * @param ties vectors t over the free columns, each of which adds (tᵀδ)² to χ²
   */
  private Solution solve(List<LagSums> lags, List<double[]> ties) {
    double[][] normal = new double[free.length][];
    double[] right = ofFree(score);
    for (int i = 0; i < free.length; i++) {
      normal[i] = ofFree(information[free[i]]);
      normal[i][i] += RELATIVE_DAMPING * Math.abs(normal[i][i]);
      normal[i][i] += kind(free[i]) == Kind.SOLAR_DIPOLE ? Math.pow(DIPOLE_PRIOR_KELVIN, -2) : 0;
      for (double[] tie : ties) {
        Vectors.addScaled(normal[i], tie[i], tie);
      }
      for (LagSums lag : lags) {
        double share = lag.coupling[free[i]] / lag.information;
        Vectors.addScaled(normal[i], -share, ofFree(lag.coupling));
        right[i] -= share * lag.score;
      }
    }
    Cholesky factor = Cholesky.of(normal).orElseThrow(Undetermined::new);
    double[] change = ofAll(factor.solve(right));
    double[][] covariance = new double[templates][templates];
    for (int i = 0; i < free.length; i++) {
      double[] unit = new double[free.length];
      unit[i] = 1;
      covariance[free[i]] = ofAll(factor.solve(unit));
    }
    List<Lag> found = new ArrayList<>();
    for (LagSums lag : lags) {
      double[] spread =
          factor.solveLower(Vectors.scaled(1 / lag.information, ofFree(lag.coupling)));
      found.add(
          new Lag(
              (lag.score - Vectors.dot(lag.coupling, change)) / lag.information,
              Math.sqrt(1 / lag.information + Vectors.dot(spread, spread))));
    }
    return new Solution(change, covariance, found);
  }

  private double[] ofFree(double[] byColumn) {
    return Arrays.stream(free).mapToDouble(column -> byColumn[column]).toArray();
  }

  private double[] ofAll(double[] byFree) {
    double[] byColumn = new double[templates];
    for (int i = 0; i < free.length; i++) {
      byColumn[free[i]] = byFree[i];
    }
    return byColumn;
  }

  /** The data cannot tell the amplitudes apart once every gain is free. */
  static final class Undetermined extends RuntimeException {}
}
