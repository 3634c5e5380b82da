package org.gainsmith.sampler;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.DipolePrior;
import org.gainsmith.sampler.GainModel.PowerLaw;
import org.gainsmith.sampler.GainModel.Smoother;

/**
 * Puts a {@link GainModel} together by name. It starts from the paper's steps with a learnt prior.
 */
public final class GainModelBuilder {
  private Calibrator calibrator = Calibrator.ORBITAL;
  private Smoother smoother = Smoother.WIENER;
  private Optional<PowerLaw> prior = Optional.empty();
  private int boxcarPids = 1;
  private boolean findJumps = true;
  private Map<Integer, List<Integer>> listedJumps = Map.of();
  private boolean ridgeMove = true;
  private Optional<DipolePrior> dipolePrior = Optional.empty();
  private boolean quadrupoleFromPrior;
  private Map<Integer, double[]> startingGains = Map.of();

  GainModelBuilder() {}

  GainModelBuilder(GainModel model) {
    calibrator = model.calibrator();
    smoother = model.smoother();
    prior = model.prior();
    boxcarPids = model.boxcarPids();
    findJumps = model.findJumps();
    listedJumps = model.listedJumps();
    ridgeMove = model.ridgeMove();
    dipolePrior = model.dipolePrior();
    quadrupoleFromPrior = model.quadrupoleFromPrior();
    startingGains = model.startingGains();
  }

  public GainModelBuilder calibrator(Calibrator value) {
    calibrator = value;
    return this;
  }

  public GainModelBuilder smoother(Smoother value) {
    smoother = value;
    return this;
  }

  public GainModelBuilder prior(Optional<PowerLaw> value) {
    prior = value;
    return this;
  }

  public GainModelBuilder boxcarPids(int value) {
    boxcarPids = value;
    return this;
  }

  public GainModelBuilder findJumps(boolean value) {
    findJumps = value;
    return this;
  }

  public GainModelBuilder listedJumps(Map<Integer, List<Integer>> value) {
    listedJumps = value;
    return this;
  }

  public GainModelBuilder ridgeMove(boolean value) {
    ridgeMove = value;
    return this;
  }

  public GainModelBuilder dipolePrior(Optional<DipolePrior> value) {
    dipolePrior = value;
    return this;
  }

  public GainModelBuilder quadrupoleFromPrior(boolean value) {
    quadrupoleFromPrior = value;
    return this;
  }

  public GainModelBuilder startingGains(Map<Integer, double[]> value) {
    startingGains = value;
    return this;
  }

  public GainModel build() {
    return new GainModel(
        calibrator,
        smoother,
        prior,
        boxcarPids,
        findJumps,
        listedJumps,
        ridgeMove,
        dipolePrior,
        quadrupoleFromPrior,
        startingGains);
  }
}
