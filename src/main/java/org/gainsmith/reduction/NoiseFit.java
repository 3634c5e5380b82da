package org.gainsmith.reduction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleBounds;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.BOBYQAOptimizer;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.signal.BlockSeries;

/**
 * Noise parameters of a pool of one detector's PIDs by restricted maximum likelihood: each PID's
 * offset and template amplitudes are marginalised, so the signal neither leaks into the noise nor
 * takes part of it away. The PIDs share f_knee and α, and each has its own σ, which is profiled:
 *
 * <p>−2 ln L = Σ [ν ln χ² + ln det N + ln det TᵀN⁻¹T], with N for σ = 1 and ν degrees of freedom.
 */
final class NoiseFit {
  /** Good blocks that fix f_knee and α well enough for weighting. */
  static final int BLOCKS_FOR_SHAPE = 1500;

  /** With fewer degrees of freedom, a PID's own σ would make the error bars too small by 1 %. */
  private static final int MIN_DEGREES_FOR_OWN_SIGMA = 200;

  /**
   * The search is over ln(P_1/f ÷ P_white) at this many cycles per block, and α in units of {@link
   * #ALPHA_STEP}; the two are far less correlated than f_knee and α.
   */
  private static final double PIVOT = 0.03;

  private static final double ALPHA_STEP = 0.4;

  /** A weak prior on α, which decides only where the data show no 1/f noise. */
  private static final double USUAL_ALPHA = -1.3;

  private static final double ALPHA_SIGMA = 1;
  private static final SimpleBounds BOUNDS =
      new SimpleBounds(new double[] {-14, -3.5 / ALPHA_STEP}, new double[] {12, -0.4 / ALPHA_STEP});

  private final List<BlockSeries> pool;
  private final NoiseBump bump;
  private final BlockGrid grid;
  private final NoiseFilter filter;
  private final GramProduct product;
  private final List<BestFit> fits = new ArrayList<>();
  private final int[] degreesOfFreedom;
  private double[] best = {0, USUAL_ALPHA / ALPHA_STEP};
  private double[] bestVariances = new double[0];
  private double lowestDeviance = Double.POSITIVE_INFINITY;

  private NoiseFit(
      List<BlockSeries> pool,
      NoiseBump bump,
      BlockGrid grid,
      NoiseFilter filter,
      GramProduct product) {
    this.pool = pool;
    this.bump = bump;
    this.grid = grid;
    this.filter = filter;
    this.product = product;
    degreesOfFreedom = new int[pool.size()];
  }

  /**
   * The noise of each series beside a fixed bump; their {@link PidStatus#of status} must be
   * accepted.
   */
  static List<NoiseSpectrum> of(
      List<BlockSeries> pool,
      NoiseBump bump,
      BlockGrid grid,
      NoiseFilter filter,
      GramProduct product) {
    return new NoiseFit(pool, bump, grid, filter, product).search();
  }

  private List<NoiseSpectrum> search() {
    try {
      new BOBYQAOptimizer(6, 1, 0.03)
          .optimize(
              new ObjectiveFunction(this::deviance),
              GoalType.MINIMIZE,
              BOUNDS,
              new InitialGuess(best),
              new MaxEval(200));
    } catch (MathIllegalStateException e) {
      // The search stalls only where the likelihood is flat, and then its best point serves.
    }
    double pooled = pooledVariance();
    return IntStream.range(0, pool.size())
        .mapToObj(
            i ->
                spectrum(
                    degreesOfFreedom[i] < MIN_DEGREES_FOR_OWN_SIGMA ? pooled : bestVariances[i],
                    best))
        .toList();
  }

  private NoiseSpectrum spectrum(double variance, double[] point) {
    double alpha = point[1] * ALPHA_STEP;
    double kneeHz = PIVOT / grid.blockSeconds() * Math.exp(-point[0] / alpha);
    return new NoiseSpectrum(Math.sqrt(variance), kneeHz, alpha, bump);
  }

  private double deviance(double[] point) {
    NoiseSpectrum shape = spectrum(1, point);
    int columns = pool.get(0).columns().length;
    double[] gram = new double[DetectorGrams.packedSize(columns)];
    double[] variances = new double[pool.size()];
    double deviance = Math.pow((shape.alpha() - USUAL_ALPHA) / ALPHA_SIGMA, 2);
    for (int i = 0; i < pool.size(); i++) {
      BlockSeries series = pool.get(i);
      if (!filter.set(shape, grid, series.counts(), series.blocks())) {
        return lowestDeviance + 1e3;
      }
      product.multiply(filter, series.columns(), gram, 0);
      if (fits.size() == i) {
        fits.add(BestFit.of(gram, columns));
        degreesOfFreedom[i] = filter.used() - 1 - fits.get(i).rank();
      }
      BestFit fit = fits.get(i).reweighted(gram, columns);
      variances[i] = fit.chiSquare() / degreesOfFreedom[i];
      deviance += degreesOfFreedom[i] * Math.log(variances[i]);
      deviance += filter.logDeterminant() + fit.logDeterminant();
    }
    if (deviance < lowestDeviance || bestVariances.length == 0) {
      lowestDeviance = deviance;
      best = point.clone();
      bestVariances = variances;
    }
    return deviance;
  }

  /** σ² of the pool, without PIDs far above the rest, which the selection should still catch. */
  private double pooledVariance() {
    double median = new Median().evaluate(bestVariances);
    int[] typical =
        IntStream.range(0, pool.size())
            .filter(i -> PidSelection.deviate(bestVariances[i] / median, degreesOfFreedom[i]) < 5)
            .toArray();
    return Arrays.stream(typical).mapToDouble(i -> degreesOfFreedom[i] * bestVariances[i]).sum()
        / Arrays.stream(typical).map(i -> degreesOfFreedom[i]).sum();
  }
}
