package org.gainsmith.sampler.refine;

import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.PixelSums;

/**
 * Bins a scan's residual, less the Wiener mean of its correlated noise, into its pixels. That is
 * PᵀN⁻¹r, with N correlated between blocks and white within them. One object serves one thread.
 */
public final class ResidualBinner {
  private final BlockGrid blocks;
  private final NoiseFilter filter = new NoiseFilter();

  public ResidualBinner(BlockGrid blocks) {
    this.blocks = blocks;
  }

  /**
   * Returns {@link PixelSums} over the scan's own pixels, for the model d = γ(Yw + P·map) + n.
   *
   * @param segmentResiduals the mean of d − γYw over each segment, give or take a constant in each
   *     block
   */
  public double[] bin(
      MapScan scan, double gain, double[] coefficients, double[] map, double[] segmentResiduals) {
    double[] signal = new double[scan.blocks()];
    scan.project(map, signal);
    for (int k = 0; k < coefficients.length; k++) {
      scan.addColumn(signal, coefficients[k], k);
    }
    double[] residual = new double[scan.blocks()];
    scan.addColumn(residual, 1, scan.dataColumn());
    for (int t = 0; t < residual.length; t++) {
      residual[t] -= gain * signal[t];
    }
    double[] correlated = new double[residual.length];
    scan.setNoise(filter, blocks);
    filter.correlatedMean(residual, correlated);

    MapScan.Segments segments = scan.segments();
    double sampleWeight = Math.pow(scan.noise().sigma(), -2);
    double[] values = new double[segmentResiduals.length];
    for (int t = 0, first = 0; t < residual.length; first += segments.perBlock()[t++]) {
      int end = first + segments.perBlock()[t];
      double mean = 0;
      for (int j = first; j < end; j++) {
        values[j] = segmentResiduals[j] - gain * scan.signalOfSegment(j, map);
        mean += values[j] * segments.counts()[j] / scan.counts()[t];
      }
      for (int j = first; j < end; j++) {
        double white = values[j] - mean + residual[t] - correlated[t];
        values[j] = gain * sampleWeight * segments.counts()[j] * white;
      }
    }
    return scan.sums(values, gain * gain * sampleWeight);
  }
}
