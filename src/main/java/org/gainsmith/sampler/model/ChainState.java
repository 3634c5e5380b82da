package org.gainsmith.sampler.model;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftPrior;

/**
 * Where a chain stands: θ, which every rank holds, and the drifts and priors of this rank's
 * detectors. Steps replace these values and never modify them, so copies are cheap.
 */
public final class ChainState {
  private static final String THETA = "parameters";
  private static final String STEPS = "steps";
  private static final String PRIOR = "prior";

  private double[] theta;
  private final Drift[] drifts;
  private final DriftPrior[] priors;

  public ChainState(double[] theta, int detectors) {
    this(theta, new Drift[detectors], new DriftPrior[detectors]);
  }

  private ChainState(double[] theta, Drift[] drifts, DriftPrior[] priors) {
    this.theta = theta;
    this.drifts = drifts;
    this.priors = priors;
  }

  public ChainState copy() {
    return new ChainState(theta, drifts.clone(), priors.clone());
  }

  public double[] theta() {
    return theta;
  }

  public void setTheta(double[] theta) {
    this.theta = theta;
  }

  public Drift drift(DetectorShare detector) {
    return drifts[detector.number()];
  }

  public void setDrift(DetectorShare detector, Drift drift) {
    drifts[detector.number()] = drift;
  }

  public DriftPrior prior(DetectorShare detector) {
    return priors[detector.number()];
  }

  public void setPrior(DetectorShare detector, DriftPrior prior) {
    priors[detector.number()] = prior;
  }

  /** The state as arrays whose names end in {@code suffix}, each from one rank. */
  public Map<String, double[]> save(DetectorPool team, String suffix) {
    Map<String, double[]> arrays = new HashMap<>();
    if (team.leads()) {
      arrays.put(THETA + suffix, theta.clone());
    }
    for (DetectorShare detector : team.own()) {
      Drift drift = drift(detector);
      double[] whole = detector.grid().slice().joinOnLeader(drift.values());
      if (detector.leads()) {
        arrays.put(detector.key(ArrayNames.DRIFT + suffix), whole);
        arrays.put(
            detector.key(PRIOR + suffix),
            new double[] {prior(detector).sigma(), prior(detector).alpha()});
        if (drift.jumps().length > 0) {
          arrays.put(detector.key(ArrayNames.JUMPS + suffix), detector.pidsAt(drift.jumps()));
          arrays.put(detector.key(STEPS + suffix), drift.steps().clone());
        }
      }
    }
    return arrays;
  }

  public static ChainState load(
      DetectorPool team, Parameters parameters, StoredArrays stored, String suffix) {
    double[] theta = require(stored, THETA + suffix, parameters.size());
    ChainState state = new ChainState(theta, team.roster().size());
    for (DetectorShare detector : team.own()) {
      double[] whole =
          require(stored, detector.key(ArrayNames.DRIFT + suffix), detector.grid().length());
      int[] jumps = detector.positionsOf(stored.read(detector.key(ArrayNames.JUMPS + suffix)));
      double[] steps = require(stored, detector.key(STEPS + suffix), jumps.length);
      state.setDrift(detector, new Drift(detector.grid().slice().cut(whole), jumps, steps));
      double[] prior = require(stored, detector.key(PRIOR + suffix), 2);
      state.setPrior(detector, new DriftPrior(detector.grid(), prior[0], prior[1]));
    }
    return state;
  }

  public static double[] require(StoredArrays stored, String name, int length) {
    double[] values = stored.read(name);
    if (values.length != length || Arrays.stream(values).anyMatch(Double::isNaN)) {
      throw new BadInputException("the stored chain's " + name + " does not fit this run");
    }
    return values;
  }
}
