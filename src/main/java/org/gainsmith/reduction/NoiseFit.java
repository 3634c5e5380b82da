package org.gainsmith.reduction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.signal.BlockSeries;

/**
 * Noise parameters of a pool of one detector's PIDs by restricted maximum likelihood: each PID's
 * offset and template amplitudes are marginalised, so the signal neither leaks into the noise nor
 * takes part of it away. The PIDs share f_knee and α, and each has its own σ, which is profiled:
 *
 * <p>−2 ln L = Σ [ν ln χ² + ln det N + ln det TᵀN⁻¹T], with N for σ = 1 and ν degrees of freedom.
 *
 * <p>The search is Fisher scoring: Newton's method with the exact gradient, from differences, and
 * the {@link WhittleCurvature}. From a neighbouring PID's result one step is mostly enough.
 *
 * <p>The last term's small gradient is nearly the same in neighbouring PIDs, and χ² changes to
 * first order as if the amplitudes were held. So, given that gradient, a difference needs only the
 * residual weighted, and not every template.
 */
final class NoiseFit {
  /** Good blocks that fix f_knee and α well enough for weighting. */
  static final int BLOCKS_FOR_SHAPE = 1500;

  /** With fewer degrees of freedom, a PID's own σ would make the error bars too small by 1 %. */
  private static final int MIN_DEGREES_FOR_OWN_SIGMA = 200;

  /** A weak prior about the usual α, which decides only where the data show no 1/f noise. */
  private static final double ALPHA_SIGMA = 1;

  /** The step for differences; rounding would show in a shorter one when the signal is strong. */
  private static final double DIFFERENCE = 0.01;

  /** With less 1/f noise than this the likelihood is nearly flat, and a search can be stranded. */
  private static final double LEAST_STARTING_LOG_POWER = -3;

  private static final double LONGEST_LOG_POWER_STEP = 2;
  private static final double LONGEST_ALPHA_STEP = 0.5;
  private static final int MOST_STEPS = 30;
  private static final int MOST_HALVINGS = 4;

  /** The deviance that may be left above its least; 0.04 is 0.2 σ. */
  private static final double TOLERANCE = 0.04;

  /**
   * A step that gains more deviance than this is too long to end on, even if it went as planned.
   */
  private static final double LARGEST_LAST_GAIN = 8;

  /** One PID's noise, and its packed YᵀN⁻¹Y under that noise. */
  record Weighted(NoiseSpectrum noise, double[] gram) {}

  /** The gradient of ln det TᵀN⁻¹T, and where it was found. */
  record TemplateSlopes(NoiseShape at, double byPower, double byAlpha) {}

  /** The shape that a pool shares, a result for each of its PIDs, and the latest such gradient. */
  record Result(NoiseShape shape, List<Weighted> pids, Optional<TemplateSlopes> slopes) {}

  /**
   * A shape's deviance and the last term of that; with each PID's best σ², and its Gram matrix for
   * σ = 1.
   */
  private record Trial(
      NoiseShape shape,
      double deviance,
      double ofTemplates,
      double[] variances,
      double[][] grams) {}

  /** The deviance's forward differences. */
  private record Differences(double byPower, double byAlpha) {}

  /** Where a step leads, and the deviance that it is expected to gain. */
  private record Step(NoiseShape to, double gain) {}

  private final List<BlockSeries> pool;
  private final NoiseBump bump;
  private final BlockGrid grid;
  private final NoiseFilter filter;
  private final GramProduct product;
  private final WhittleCurvature curvature;
  private final List<BestFit> fits = new ArrayList<>();
  private final int[] degreesOfFreedom;
  private Optional<TemplateSlopes> templateSlopes = Optional.empty();

  /** A fit beside a fixed bump. The series' {@link PidStatus#of status} must be accepted. */
  NoiseFit(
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
    curvature = new WhittleCurvature(pool, bump, grid);
    degreesOfFreedom = new int[pool.size()];
  }

  /** Searches from this shape. */
  Result from(NoiseShape start) {
    return from(start, Optional.empty());
  }

  /** The same, for one PID whose like has been fitted just before. */
  Result from(NoiseShape start, Optional<TemplateSlopes> ofNeighbour) {
    templateSlopes = ofNeighbour;
    Trial best = evaluate(start.logPower() < LEAST_STARTING_LOG_POWER ? NoiseShape.USUAL : start);
    if (!Double.isFinite(best.deviance)) {
      best = evaluate(NoiseShape.USUAL);
    }
    for (int steps = 0; steps < MOST_STEPS; steps++) {
      Step step = newtonStep(best);
      if (!(step.gain > TOLERANCE / 4)) {
        break;
      }
      Trial next = evaluate(step.to);
      // On a parabola, a step that misses its expected gain by m leaves about m²/gain.
      double miss = step.gain - (best.deviance - next.deviance);
      boolean shortStep = step.gain < LARGEST_LAST_GAIN && areNear(step.to, best.shape);
      boolean settled = shortStep && miss * miss < TOLERANCE * step.gain;
      for (int i = 0; i < MOST_HALVINGS && !settled && !(next.deviance < best.deviance); i++) {
        next = evaluate(best.shape.toward(next.shape, 0.5));
      }
      if (!(next.deviance < best.deviance)) {
        break;
      }
      best = next;
      if (settled) {
        break;
      }
    }
    return result(best);
  }

  private static boolean areNear(NoiseShape one, NoiseShape other) {
    return Math.abs(one.logPower() - other.logPower()) < LONGEST_LOG_POWER_STEP / 4
        && Math.abs(one.alpha() - other.alpha()) < LONGEST_ALPHA_STEP / 2;
  }

  /** −2 ln L with the prior, but for a constant; infinite if the shape gives no covariance. */
  double deviance(NoiseShape shape) {
    return evaluate(shape).deviance;
  }

  private Step newtonStep(Trial at) {
    WhittleCurvature.Matrix expected = curvature.at(at.shape);
    double inPower = expected.inPower();
    double mixed = expected.mixed();
    double inAlpha = expected.inAlpha() + 2 / (ALPHA_SIGMA * ALPHA_SIGMA);
    // The curvature adds to a forward difference.
    Differences differences = differences(at);
    double byPower = differences.byPower - inPower * DIFFERENCE / 2;
    double byAlpha = differences.byAlpha - inAlpha * DIFFERENCE / 2;

    // α's step is found first and limited, and the power's is the best one beside it.
    double freeAlphaStep =
        -(byAlpha - mixed / inPower * byPower) / (inAlpha - mixed * mixed / inPower);
    NoiseShape to = at.shape.plus(0, limited(freeAlphaStep, LONGEST_ALPHA_STEP)).withinLimits();
    double powerStep = -(byPower + mixed * (to.alpha() - at.shape.alpha())) / inPower;
    to = to.plus(limited(powerStep, LONGEST_LOG_POWER_STEP), 0).withinLimits();
    double p = to.logPower() - at.shape.logPower();
    if (Math.abs(p - powerStep) > DIFFERENCE) {
      // The power's step was cut, so α's is found again beside what is left of it.
      double alphaStep = limited(-(byAlpha + mixed * p) / inAlpha, LONGEST_ALPHA_STEP);
      to = at.shape.plus(p, alphaStep).withinLimits();
    }
    double a = to.alpha() - at.shape.alpha();
    double change =
        byPower * p + byAlpha * a + (inPower * p * p + inAlpha * a * a) / 2 + mixed * p * a;
    return new Step(to, -change);
  }

  private Differences differences(Trial at) {
    return templateSlopes
        .filter(known -> pool.size() == 1 && areNear(known.at, at.shape))
        .map(known -> differencesFromResidual(at, known))
        .orElseGet(() -> differencesInFull(at));
  }

  private Differences differencesFromResidual(Trial at, TemplateSlopes known) {
    double[] residual = residual(at.grams[0]);
    double here = at.deviance - at.ofTemplates;
    return new Differences(
        (devianceOf(residual, at.shape.plus(DIFFERENCE, 0)) - here) / DIFFERENCE + known.byPower,
        (devianceOf(residual, at.shape.plus(0, DIFFERENCE)) - here) / DIFFERENCE + known.byAlpha);
  }

  /** Also notes the templates' share of them. */
  private Differences differencesInFull(Trial at) {
    Trial first = evaluate(at.shape.plus(DIFFERENCE, 0));
    Trial second = evaluate(at.shape.plus(0, DIFFERENCE));
    templateSlopes =
        Optional.of(
                new TemplateSlopes(
                    at.shape,
                    (first.ofTemplates - at.ofTemplates) / DIFFERENCE,
                    (second.ofTemplates - at.ofTemplates) / DIFFERENCE))
            .filter(slopes -> Double.isFinite(slopes.byPower + slopes.byAlpha));
    return new Differences(
        (first.deviance - at.deviance) / DIFFERENCE, (second.deviance - at.deviance) / DIFFERENCE);
  }

  /** The one PID's data less their best fit. */
  private double[] residual(double[] gram) {
    double[][] columns = pool.get(0).columns();
    double[] residual = Arrays.copyOf(pool.get(0).data(), pool.get(0).blocks());
    Vectors.addCombination(
        residual,
        Vectors.scaled(-1, fits.get(0).amplitudes(gram, columns.length)),
        Arrays.copyOf(columns, columns.length - 1));
    return residual;
  }

  /** The one PID's deviance without its last term, with the amplitudes held. */
  private double devianceOf(double[] residual, NoiseShape shape) {
    if (!setFilter(shape, pool.get(0))) {
      return Double.POSITIVE_INFINITY;
    }
    return prior(shape)
        + degreesOfFreedom[0] * Math.log(filter.chiSquare(residual) / degreesOfFreedom[0])
        + filter.logDeterminant();
  }

  private boolean setFilter(NoiseShape shape, BlockSeries series) {
    return filter.set(shape.spectrum(1, bump, grid), grid, series.counts(), series.blocks());
  }

  private static double prior(NoiseShape shape) {
    return Math.pow((shape.alpha() - NoiseShape.USUAL.alpha()) / ALPHA_SIGMA, 2);
  }

  private static double limited(double step, double longest) {
    return Math.max(-longest, Math.min(step, longest));
  }

  private Trial evaluate(NoiseShape shape) {
    int columns = pool.get(0).columns().length;
    double[][] grams = new double[pool.size()][DetectorGrams.packedSize(columns)];
    double[] variances = new double[pool.size()];
    double deviance = prior(shape);
    double ofTemplates = 0;
    for (int i = 0; i < pool.size(); i++) {
      BlockSeries series = pool.get(i);
      if (!setFilter(shape, series)) {
        return new Trial(shape, Double.POSITIVE_INFINITY, Double.NaN, variances, grams);
      }
      product.multiply(filter, series.columns(), grams[i], 0);
      if (fits.size() == i) {
        fits.add(BestFit.of(grams[i], columns));
        degreesOfFreedom[i] = filter.used() - 1 - fits.get(i).rank();
      }
      BestFit fit = fits.get(i).reweighted(grams[i], columns);
      variances[i] = fit.chiSquare() / degreesOfFreedom[i];
      deviance += degreesOfFreedom[i] * Math.log(variances[i]);
      deviance += filter.logDeterminant() + fit.logDeterminant();
      ofTemplates += fit.logDeterminant();
    }
    return new Trial(shape, deviance, ofTemplates, variances, grams);
  }

  private Result result(Trial best) {
    double pooled = pooledVariance(best.variances);
    List<Weighted> pids = new ArrayList<>();
    for (int i = 0; i < pool.size(); i++) {
      double variance =
          degreesOfFreedom[i] < MIN_DEGREES_FOR_OWN_SIGMA ? pooled : best.variances[i];
      pids.add(
          new Weighted(
              best.shape.spectrum(Math.sqrt(variance), bump, grid),
              Vectors.scaled(1 / variance, best.grams[i])));
    }
    return new Result(best.shape, pids, templateSlopes);
  }

  /** σ² of the pool, without PIDs far above the rest, which the selection should still catch. */
  private double pooledVariance(double[] variances) {
    double median = new Median().evaluate(variances);
    int[] typical =
        IntStream.range(0, pool.size())
            .filter(i -> PidSelection.deviate(variances[i] / median, degreesOfFreedom[i]) < 5)
            .toArray();
    return Arrays.stream(typical).mapToDouble(i -> degreesOfFreedom[i] * variances[i]).sum()
        / Arrays.stream(typical).map(i -> degreesOfFreedom[i]).sum();
  }
}
