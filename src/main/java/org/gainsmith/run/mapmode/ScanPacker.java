package org.gainsmith.run.mapmode;

import java.util.Arrays;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.ScanSupply.Wanted;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Samples;

/**
 * Turns one detector's samples into a {@link MapScan}, with the reduction's block averages and its
 * choice of good samples. One object serves one thread.
 */
final class ScanPacker {
  private final int samplesPerBlock;
  private final BlockAverager averager;
  private final BlockSeries series = new BlockSeries();
  private final PointingRows rows;
  private boolean[] good = new boolean[0];

  ScanPacker(SignalModel model, int nside, BlockGrid blocks, int flagMask) {
    samplesPerBlock = blocks.samplesPerBlock();
    averager = new BlockAverager(model, blocks, flagMask);
    rows = new PointingRows(model.nside(), nside);
  }

  MapScan pack(Wanted scan, Samples samples, double[] velocityMetresPerSecond) {
    if (good.length < samples.count()) {
      good = new boolean[Samples.capacityFor(samples.count())];
    }
    averager.average(samples, scan.detector(), velocityMetresPerSecond, series, good);
    char[] counts = new char[series.blocks()];
    double offset = 0;
    for (int t = 0; t < counts.length; t++) {
      counts[t] = (char) series.counts()[t];
      offset += counts[t] * series.data()[t];
    }
    offset /= series.goodSamples();
    float[][] columns = new float[series.columns().length][counts.length];
    for (int k = 0; k < columns.length; k++) {
      // An offset of volts would leave a float no digits for the signal.
      double level = k == columns.length - 1 ? offset : 0;
      double[] means = series.column(k);
      for (int t = 0; t < counts.length; t++) {
        columns[k][t] = counts[t] == 0 ? 0 : (float) (means[t] - level);
      }
    }
    MapScan.Segments segments = rows.segments(samples, good, samplesPerBlock);
    return new MapScan(scan.noise(), counts, columns, rows.pixels(), segments);
  }

  /** The scan that was packed last, with its pointing on another grid. */
  MapScan repointed(MapScan last, Samples samples, PointingRows other) {
    MapScan.Segments segments = other.segments(samples, good, samplesPerBlock);
    return new MapScan(last.noise(), last.counts(), last.columns(), other.pixels(), segments);
  }

  /** The mean of a series of samples over each segment of the scan that was packed last. */
  double[] segmentMeans(MapScan last, double[] bySample) {
    char[] counts = last.segments().counts();
    double[] sums = new double[counts.length];
    for (int j = 0, i = 0; j < sums.length; j++) {
      while (!good[i]) {
        i++;
      }
      for (int end = i + counts[j]; i < end; i++) {
        sums[j] += bySample[i];
      }
    }
    Arrays.setAll(sums, j -> sums[j] / counts[j]);
    return sums;
  }
}
