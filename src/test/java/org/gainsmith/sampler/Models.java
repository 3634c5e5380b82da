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
import org.gainsmith.sampler.gibbs.GainSampler;

/** Builds a {@link GainModel} that differs from the default in a few choices. */
public final class Models {
  public Calibrator calibrator = Calibrator.ORBITAL;
  public Smoother smoother = Smoother.WIENER;
  public Optional<PowerLaw> prior = Optional.empty();
  public boolean findJumps = true;
  public Map<Integer, List<Integer>> listedJumps = Map.of();
  public boolean ridgeMove = true;
  public Optional<DipolePrior> dipolePrior = Optional.empty();
  boolean quadrupoleFromPrior;
  public Map<Integer, double[]> startingGains = Map.of();

  public static Models fixedPrior(double sigma0) {
    Models models = new Models();
    models.prior = Optional.of(new PowerLaw(sigma0, -2.5, false));
    return models;
  }

  public GainModel build() {
    return GainModel.builder()
        .calibrator(calibrator)
        .smoother(smoother)
        .prior(prior)
        .boxcarPids(20)
        .findJumps(findJumps)
        .listedJumps(listedJumps)
        .ridgeMove(ridgeMove)
        .dipolePrior(dipolePrior)
        .quadrupoleFromPrior(quadrupoleFromPrior)
        .startingGains(startingGains)
        .build();
  }

  public GainSampler prepare(ReducedBand... bands) {
    return GainSampler.prepare(
        List.of(bands), build(), 1, new Resources(new SingleRank(), 1, 0), Optional.empty());
  }

  public Trace run(int draws, ReducedBand... bands) {
    return Trace.of(prepare(bands), draws);
  }
}
