package org.gainsmith.sampler;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.DipolePrior;
import org.gainsmith.sampler.GainModel.PowerLaw;
import org.gainsmith.sampler.GainModel.Smoother;

/** Builds a {@link GainModel} that differs from the default in a few choices. */
final class Models {
  Calibrator calibrator = Calibrator.ORBITAL;
  Smoother smoother = Smoother.WIENER;
  Optional<PowerLaw> prior = Optional.empty();
  boolean findJumps = true;
  Map<Integer, List<Integer>> listedJumps = Map.of();
  boolean ridgeMove = true;
  Optional<DipolePrior> dipolePrior = Optional.empty();
  boolean quadrupoleFromPrior;
  Map<Integer, double[]> startingGains = Map.of();

  static Models fixedPrior(double sigma0) {
    Models models = new Models();
    models.prior = Optional.of(new PowerLaw(sigma0, -2.5, false));
    return models;
  }

  GainModel build() {
    return new GainModel(
        calibrator,
        smoother,
        prior,
        20,
        findJumps,
        listedJumps,
        ridgeMove,
        dipolePrior,
        quadrupoleFromPrior,
        startingGains);
  }

  GainSampler prepare(ReducedBand... bands) {
    return GainSampler.prepare(
        List.of(bands), build(), 1, new Resources(new SingleRank(), 1, 0), Optional.empty());
  }

  Trace run(int draws, ReducedBand... bands) {
    return Trace.of(prepare(bands), draws);
  }
}
