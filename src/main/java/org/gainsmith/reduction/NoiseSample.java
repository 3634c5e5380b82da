package org.gainsmith.reduction;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.signal.BlockSeries;

/**
 * Some of one detector's PIDs, averaged into blocks, on which models of its noise are tried. A
 * model is a list with a spectrum for each PID.
 */
final class NoiseSample {
  /** A PID whose χ²/ν is so many σ above the others' holds a glitch, and not just other noise. */
  private static final double WILD_SIGMAS = 5;

  private final List<BlockSeries> pids;
  private final BlockGrid grid;
  private final NoiseFilter filter = new NoiseFilter();
  private final GramProduct product = new GramProduct();

  /** The templates that each PID's fits use, which must not change with the model. */
  private final List<BestFit> firstFits = new ArrayList<>();

  /** One PID's best fit under one spectrum. */
  private record Trial(double chiSquare, int freedom, double logDeterminants) {}

  NoiseSample(List<BlockSeries> pids, BlockGrid grid) {
    this.pids = pids;
    this.grid = grid;
  }

  int size() {
    return pids.size();
  }

  BlockGrid grid() {
    return grid;
  }

  NoiseSample only(int[] indices) {
    return new NoiseSample(IntStream.of(indices).mapToObj(pids::get).toList(), grid);
  }

  /** The best model without a bump. */
  List<NoiseSpectrum> fitPowerLaw() {
    NoiseFit fit = new NoiseFit(pids, NoiseBump.NONE, grid, filter, product);
    return fit.from(NoiseShape.USUAL).pids().stream().map(NoiseFit.Weighted::noise).toList();
  }

  /** −2 ln L of {@link NoiseFit}, with each PID's σ free; infinite if a spectrum is unusable. */
  double deviance(List<NoiseSpectrum> model) {
    return trials(model).stream()
        .mapToDouble(t -> t.freedom() * Math.log(t.chiSquare() / t.freedom()) + t.logDeterminants())
        .sum();
  }

  /** The indices of the PIDs whose χ² under this model is like that of most. */
  int[] typical(List<NoiseSpectrum> model) {
    List<Trial> trials = trials(model);
    double[] levels = trials.stream().mapToDouble(t -> t.chiSquare() / t.freedom()).toArray();
    double median = new Median().evaluate(levels);
    return IntStream.range(0, size())
        .filter(
            i -> PidSelection.deviate(levels[i] / median, trials.get(i).freedom()) < WILD_SIGMAS)
        .toArray();
  }

  /** The residuals of the {@link #typical} PIDs. */
  ResidualOctaves octaves(List<NoiseSpectrum> model) {
    ResidualOctaves octaves = new ResidualOctaves();
    for (int i : typical(model)) {
      if (weigh(i, model.get(i))) {
        octaves.add(pids.get(i), filter);
      }
    }
    return octaves;
  }

  private boolean weigh(int index, NoiseSpectrum noise) {
    return filter.set(noise, grid, pids.get(index).counts(), pids.get(index).blocks());
  }

  private List<Trial> trials(List<NoiseSpectrum> model) {
    int columns = pids.get(0).columns().length;
    double[] gram = new double[DetectorGrams.packedSize(columns)];
    List<Trial> trials = new ArrayList<>();
    for (int i = 0; i < size(); i++) {
      if (firstFits.size() == i) {
        weigh(i, new NoiseSpectrum(1, 0, -1));
        product.multiply(filter, pids.get(i).columns(), gram, 0);
        firstFits.add(BestFit.of(gram, columns));
      }
      if (weigh(i, model.get(i))) {
        product.multiply(filter, pids.get(i).columns(), gram, 0);
        BestFit fit = firstFits.get(i).reweighted(gram, columns);
        double logDeterminants = filter.logDeterminant() + fit.logDeterminant();
        trials.add(new Trial(fit.chiSquare(), filter.used() - 1 - fit.rank(), logDeterminants));
      } else {
        trials.add(new Trial(Double.POSITIVE_INFINITY, 1, 0));
      }
    }
    return trials;
  }
}
