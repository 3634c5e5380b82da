package org.gainsmith.reduction;

import java.util.List;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.signal.BlockSeries;

/**
 * The expected second derivatives of −2 ln L in a {@link NoiseShape}'s two numbers, with each PID's
 * σ profiled. Whittle's approximation gives them as a sum over Fourier modes, Σ ∂ln P ∂ln P. They
 * only steer a search, so gaps are ignored, and blocks of similar counts are taken together.
 */
final class WhittleCurvature {
  private static final int FREQUENCIES = 16;

  /** Blocks fall into classes by how often their count doubles before it is full. */
  private static final int CLASSES = 5;

  /** Stands for the frequencies, in cycles per block, beyond the nearest that aliases. */
  private static final double FAR_ALIAS = 2;

  /** A symmetric 2 × 2 matrix. */
  record Matrix(double inPower, double mixed, double inAlpha) {}

  private final NoiseBump bump;
  private final double blockSeconds;
  private final int samplesPerBlock;
  private final double meanBlocks;
  private final double[] blocks = new double[CLASSES];
  private final double[] samples = new double[CLASSES];

  WhittleCurvature(List<BlockSeries> pool, NoiseBump bump, BlockGrid grid) {
    this.bump = bump;
    blockSeconds = grid.blockSeconds();
    samplesPerBlock = grid.samplesPerBlock();
    meanBlocks = pool.stream().mapToInt(BlockSeries::blocks).average().orElseThrow();
    for (BlockSeries series : pool) {
      int[] counts = series.counts();
      for (int t = 0; t < series.blocks(); t++) {
        if (counts[t] > 0) {
          int doublings =
              Integer.numberOfLeadingZeros(counts[t])
                  - Integer.numberOfLeadingZeros(samplesPerBlock);
          int group = Math.max(0, Math.min(CLASSES - 1, doublings));
          blocks[group]++;
          samples[group] += counts[t];
        }
      }
    }
  }

  Matrix at(NoiseShape shape) {
    double step = Math.log(meanBlocks) / FREQUENCIES;
    double modes = 0;
    double sumPower = 0;
    double sumAlpha = 0;
    double inPower = 0;
    double mixed = 0;
    double inAlpha = 0;
    for (int i = 0; i < FREQUENCIES; i++) {
      double frequency = 0.5 * Math.exp(-(i + 0.5) * step);
      Power power = averagedPower(shape, frequency);
      double bumpPower = bump.at(frequency / blockSeconds);
      for (int group = 0; group < CLASSES; group++) {
        if (blocks[group] > 0) {
          double white = samplesPerBlock * blocks[group] / samples[group];
          double byPower = power.value / (white + bumpPower + power.value);
          double byAlpha = byPower * power.meanLogFrequency;
          double count = 2 * frequency * step * blocks[group];
          modes += count;
          sumPower += count * byPower;
          sumAlpha += count * byAlpha;
          inPower += count * byPower * byPower;
          mixed += count * byPower * byAlpha;
          inAlpha += count * byAlpha * byAlpha;
        }
      }
    }
    // What changes all modes alike is taken up by σ.
    return new Matrix(
        inPower - sumPower * sumPower / modes,
        mixed - sumPower * sumAlpha / modes,
        inAlpha - sumAlpha * sumAlpha / modes);
  }

  /** The 1/f power of full blocks over their white power, and its ∂ln/∂α. */
  private record Power(double value, double meanLogFrequency) {}

  /** Averaging into blocks shares each frequency with its aliases, by windows that sum to one. */
  private Power averagedPower(NoiseShape shape, double frequency) {
    double value = 0;
    double weightedLog = 0;
    double rest = 1;
    for (double alias : new double[] {frequency, 1 - frequency, FAR_ALIAS}) {
      double amplitude =
          Math.sin(Math.PI * frequency)
              / (samplesPerBlock * Math.sin(Math.PI * alias / samplesPerBlock));
      double window = alias == FAR_ALIAS ? rest : Math.min(rest, amplitude * amplitude);
      double log = Math.log(alias / NoiseShape.PIVOT);
      double term = window * Math.exp(shape.logPower() + shape.alpha() * log);
      rest -= window;
      value += term;
      weightedLog += term * log;
    }
    return new Power(value, weightedLog / value);
  }
}
