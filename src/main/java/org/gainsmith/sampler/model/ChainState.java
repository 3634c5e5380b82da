package org.gainsmith.sampler.model;

import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftPrior;

/**
 * Where a chain stands: θ, which every rank holds, and the drifts and priors of this rank's
 * detectors. Steps replace these values and never modify them, so copies are cheap.
 */
public final class ChainState {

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

  /** Moves to where another state stands. */
  public void setTo(ChainState other) {
    theta = other.theta;
    System.arraycopy(other.drifts, 0, drifts, 0, drifts.length);
    System.arraycopy(other.priors, 0, priors, 0, priors.length);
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
}
