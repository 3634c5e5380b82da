package org.gainsmith.noise;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.gainsmith.noise.PowerLawTerms.Basis;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The noise covariance N of one detector's block averages in one PID: white noise of variance σ²/m
 * in a block of m good samples, 1/f noise, and a free offset. Blocks without good samples and the
 * offset are marginalised exactly. One object serves one thread for PID after PID.
 */
public final class NoiseFilter {
  private static final int MOST_SLOPES = 256;

  /** The terms fitted lately, since a detector mostly keeps its slope from PID to PID. */
  private final Map<Slope, PowerLawTerms> fitted = new HashMap<>();

  private record Slope(int samplesPerBlock, int span, double alpha) {}

  private final InnovationFilter factor = new InnovationFilter();
  private final double[] scaledWeights = new double[PowerLawTerms.COUNT];
  private PowerLawTerms terms = new PowerLawTerms(Basis.of(1, Basis.spanFor(1)), -1);

  /** Factor of the power law alone, for drawing it, and the terms for which it was made. */
  private final InnovationFilter powerLaw = new InnovationFilter();

  private @Nullable PowerLawTerms powerLawTerms;

  private int blocks;
  private double sampleVariance;
  private double correlatedScale;
  private double offsetPrecision;
  private int[] counts = new int[0];
  private double[] ones = new double[0];
  private double[] whitenedOnes = new double[0];
  private double[] scratch = new double[0];
  private double[] weighted = new double[0];

  /**
   * Prepares for one detector and PID.
   *
   * @param goodCounts good samples in each block; must not change while the filter is in use
   * @return false if the spectrum is unusable or no block has a good sample
   */
  public boolean set(NoiseSpectrum spectrum, BlockGrid grid, int[] goodCounts, int blocks) {
    if (!spectrum.isUsable()) {
      return false;
    }
    reserve(blocks);
    this.blocks = blocks;
    counts = goodCounts;
    sampleVariance = spectrum.sigma() * spectrum.sigma();
    correlatedScale = 0;
    if (!spectrum.bump().isNone()) {
      terms = PowerLawTerms.withBump(basis(grid, blocks), spectrum, grid.blockSeconds());
      correlatedScale = sampleVariance / grid.samplesPerBlock();
    } else if (spectrum.kneeHz() > 0) {
      chooseTerms(basis(grid, blocks), spectrum.alpha());
      double kneePerBlock = spectrum.kneeHz() * grid.blockSeconds();
      correlatedScale =
          sampleVariance / grid.samplesPerBlock() * Math.pow(kneePerBlock, -spectrum.alpha());
    }
    for (int j = 0; j < scaledWeights.length; j++) {
      scaledWeights[j] = correlatedScale * terms.weights[j];
    }
    double flat = correlatedScale * terms.flat;
    for (int t = 0; t < blocks; t++) {
      scratch[t] = sampleVariance / goodCounts[t] + flat;
    }
    if (!factor.factor(terms.basis.poles(), scaledWeights, scratch, blocks)) {
      return false;
    }
    factor.whiten(ones, 0, whitenedOnes, 0);
    offsetPrecision = dotWithOnes(whitenedOnes, 0);
    return offsetPrecision > 0;
  }

  private void reserve(int length) {
    if (ones.length < length) {
      int capacity = length + length / 8;
      ones = new double[capacity];
      Arrays.fill(ones, 1);
      whitenedOnes = new double[capacity];
      scratch = new double[capacity];
      weighted = new double[capacity];
    }
  }

  /** The last one, if it serves. */
  private Basis basis(BlockGrid grid, int blocks) {
    int span = Basis.spanFor(blocks);
    boolean serves =
        terms.basis.samplesPerBlock() == grid.samplesPerBlock() && terms.basis.span() == span;
    return serves ? terms.basis : Basis.of(grid.samplesPerBlock(), span);
  }

  private void chooseTerms(Basis basis, double alpha) {
    if (fitted.size() > MOST_SLOPES) {
      fitted.clear();
    }
    terms =
        fitted.computeIfAbsent(
            new Slope(basis.samplesPerBlock(), basis.span(), alpha),
            slope -> new PowerLawTerms(basis, alpha));
  }

  /** N⁻¹ for the present scan, in a form that outlives it. */
  public InverseCovariance inverse() {
    double[] weightedOnes = new double[blocks];
    factor.whitenTransposed(whitenedOnes, weightedOnes);
    double[] offset = new double[used()];
    double scale = 1 / Math.sqrt(offsetPrecision);
    for (int t = 0, row = 0; t < blocks; t++) {
      if (counts[t] > 0) {
        offset[row++] = scale * weightedOnes[t];
      }
    }
    return InverseCovariance.of(factor.steps(), offset);
  }

  /** Number of blocks with a good sample. */
  public int used() {
    return factor.size();
  }

  /** ln det N + ln 1ᵀN⁻¹1, with N before the offset is added: the restricted likelihood's norm. */
  public double logDeterminant() {
    return factor.logDeterminant() + Math.log(offsetPrecision);
  }

  /**
   * Writes {@link #used()} values to {@code out} from {@code at} on, such that the dot product of
   * two series' outputs is aᵀN⁻¹b. Values in blocks without good samples are not read.
   *
   * @return the series' best-fitting offset
   */
  public double whiten(double[] series, double[] out, int at) {
    // A detector's offset can dwarf its noise; removing most of it first saves the digits.
    double level = series[factor.firstBlock()];
    factor.whiten(series, level, out, at);
    return level + removeOffset(out, at);
  }

  /** Returns yᵀN⁻¹y. */
  public double chiSquare(double[] series) {
    whiten(series, scratch, 0);
    return Vectors.dot(scratch, scratch, 0, used());
  }

  /** Whitens each column as {@link #whiten} does, and writes them one after another. */
  public void whitenAll(double[][] columns, double[] out) {
    int first = factor.firstBlock();
    int k = 0;
    for (; k + 2 <= columns.length; k += 2) {
      factor.whitenTwo(columns[k], columns[k + 1], first, out, k * used());
      removeOffset(out, k * used());
      removeOffset(out, (k + 1) * used());
    }
    if (k < columns.length) {
      whiten(columns[k], out, k * used());
    }
  }

  /** Takes the best-fitting offset out of a whitened series, and returns it. */
  private double removeOffset(double[] out, int at) {
    double offset = dotWithOnes(out, at) / offsetPrecision;
    for (int i = 0, used = used(); i < used; i++) {
      out[at + i] -= offset * whitenedOnes[i];
    }
    return offset;
  }

  private double dotWithOnes(double[] values, int at) {
    int used = used();
    double even = 0;
    double odd = used % 2 == 1 ? values[at + used - 1] * whitenedOnes[used - 1] : 0;
    for (int i = 0; i < used - 1; i += 2) {
      even += values[at + i] * whitenedOnes[i];
      odd += values[at + i + 1] * whitenedOnes[i + 1];
    }
    return even + odd;
  }

  /**
   * Sets {@code out}, which may be {@code series}, to N⁻¹·series; it is zero in gaps.
   *
   * @return the series' best-fitting offset
   */
  public double solve(double[] series, double[] out) {
    double offset = whiten(series, scratch, 0);
    Arrays.fill(out, 0, blocks, 0);
    factor.whitenTransposed(scratch, out);
    return offset;
  }

  /**
   * Sets {@code out}, which may be {@code residual}, to the Wiener estimate of the correlated noise
   * and offset in every block, gaps included.
   */
  public void correlatedMean(double[] residual, double[] out) {
    double offset = solve(residual, weighted);
    Arrays.fill(out, 0, blocks, offset);
    addCovarianceTimesWeighted(out);
  }

  /** Like {@link #correlatedMean}, but a draw from the conditional distribution. */
  public void drawCorrelated(double[] residual, RandomStream random, double[] out) {
    // Draw all the noise freely, and correct the draw by the Wiener estimate of what it misses.
    for (int t = 0; t < blocks; t++) {
      weighted[t] =
          counts[t] == 0
              ? 0
              : residual[t] - Math.sqrt(sampleVariance / counts[t]) * random.nextGaussian();
    }
    drawUnconstrained(random, out);
    for (int t = 0; t < blocks; t++) {
      weighted[t] -= out[t];
    }
    double offset = solve(weighted, weighted);
    for (int t = 0; t < blocks; t++) {
      out[t] += offset;
    }
    addCovarianceTimesWeighted(out);
  }

  private void addCovarianceTimesWeighted(double[] out) {
    double flat = correlatedScale * terms.flat;
    for (int t = 0; t < blocks; t++) {
      out[t] += flat * weighted[t];
    }
    terms.addProduct(correlatedScale, weighted, blocks, out);
  }

  @SuppressWarnings("ReferenceEquality")
  private void drawUnconstrained(RandomStream random, double[] out) {
    if (correlatedScale == 0) {
      Arrays.fill(out, 0, blocks, 0);
      return;
    }
    // The factor of a longer series starts with that of a shorter one.
    if (powerLawTerms != terms || powerLaw.size() < blocks) {
      double roundingFloor = 1e-14 * Arrays.stream(terms.weights).map(Math::abs).sum();
      Arrays.fill(scratch, 0, blocks, terms.flat + roundingFloor);
      if (!powerLaw.factor(terms.basis.poles(), terms.weights, scratch, blocks)) {
        throw new IllegalStateException("cannot draw 1/f noise of slope " + terms.alpha);
      }
      powerLawTerms = terms;
    }
    double amplitude = Math.sqrt(correlatedScale);
    for (int t = 0; t < blocks; t++) {
      out[t] = amplitude * random.nextGaussian();
    }
    powerLaw.colour(out, blocks);
  }
}
