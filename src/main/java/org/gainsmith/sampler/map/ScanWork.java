package org.gainsmith.sampler.map;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.reduction.GramProduct;

/** The sums over one scan's blocks that need its noise. One object serves one thread. */
final class ScanWork {
  private static final double ROOT_TWO = Math.sqrt(2);

  private final BlockGrid grid;
  private final NoiseFilter filter = new NoiseFilter();
  private final GramProduct product = new GramProduct();
  private int[] counts = new int[0];
  private double[] series = new double[0];
  private double[] correlated = new double[0];
  private double[] rightHandSides = new double[0];

  ScanWork(BlockGrid grid) {
    this.grid = grid;
  }

  /** Factors the scan's noise; the other methods then apply to this scan. */
  void take(HeldScan held) {
    MapScan scan = held.scan();
    if (counts.length < scan.blocks()) {
      counts = new int[scan.blocks() + scan.blocks() / 8];
      series = new double[counts.length];
      correlated = new double[counts.length];
    }
    char[] packed = scan.counts();
    for (int t = 0; t < packed.length; t++) {
      counts[t] = packed[t];
    }
    if (!filter.set(scan.noise(), grid, counts, scan.blocks())) {
      throw new RunFailedException("PID " + held.pid() + " cannot be weighted: " + scan.noise());
    }
  }

  /** Writes the Gram matrix of the templates, the projected maps and the data, in that order. */
  void gram(MapScan scan, List<double[]> maps, double[] packed, int at) {
    int templates = scan.dataColumn();
    double[][] columns = new double[templates + maps.size() + 1][scan.blocks()];
    for (int k = 0; k < templates; k++) {
      scan.addColumn(columns[k], 1, k);
    }
    for (int k = 0; k < maps.size(); k++) {
      scan.project(maps.get(k), columns[templates + k]);
    }
    scan.addColumn(columns[columns.length - 1], 1, templates);
    product.multiply(filter, columns, packed, at);
  }

  /** The row of {@link #gram} that belongs to the last of the maps. */
  double[] gramRow(MapScan scan, List<double[]> maps) {
    int templates = scan.dataColumn();
    double[] scanPixels = weigh(scan, 1, project(scan, maps.get(maps.size() - 1)));
    double[] row = new double[templates + maps.size() + 1];
    for (int k = 0; k < templates; k++) {
      row[k] = scan.dotColumn(series, k);
    }
    for (int k = 0; k < maps.size(); k++) {
      row[templates + k] = scan.dot(scanPixels, maps.get(k));
    }
    row[row.length - 1] = scan.dotColumn(series, templates);
    return row;
  }

  /** P·map, in a buffer that the next call reuses, as do the three methods below. */
  double[] project(MapScan scan, double[] map) {
    scan.project(map, series);
    return series;
  }

  double[] template(MapScan scan, int column) {
    Arrays.fill(series, 0);
    scan.addColumn(series, 1, column);
    return series;
  }

  /** s = Σ w_k·T_k + P·U. */
  double[] signal(MapScan scan, double[] coefficients, double[] map) {
    scan.project(map, series);
    for (int k = 0; k < coefficients.length; k++) {
      scan.addColumn(series, coefficients[k], k);
    }
    return series;
  }

  /** d − γs. */
  double[] residual(HeldScan held, Gains gains, double[] map) {
    MapScan scan = held.scan();
    signal(scan, gains.coefficients(), map);
    double factor = gains.factor(held);
    float[] data = scan.columns()[scan.dataColumn()];
    for (int t = 0; t < data.length; t++) {
      series[t] = data[t] - factor * series[t];
    }
    return series;
  }

  /**
   * Replaces {@code values} by N⁻¹ times them, and returns the scan map {@code scale}·Pᵀ of that.
   */
  double[] weigh(MapScan scan, double scale, double[] values) {
    filter.solve(values, values);
    return scan.bin(scale, values);
  }

  /**
   * Draws the correlated noise, and then how each block's white residual e splits among its
   * segments. Given both, pixels are independent. Returns their {@link PixelSums}, whose right-hand
   * side holds the random term of the map's draw too.
   *
   * <p>With η_j the free white noise of segment j and η̄ its weighted mean, the split is e + η_j −
   * η̄. A second such η for the map's draw adds up with it to e + √2(η_j − η̄) + η̄.
   */
  double[] drawSums(HeldScan held, Gains gains, double[] map, RandomStream random) {
    MapScan scan = held.scan();
    double[] residual = residual(held, gains, map);
    filter.drawCorrelated(residual, random, correlated);
    char[] perBlock = scan.segments().perBlock();
    char[] samples = scan.segments().counts();
    if (rightHandSides.length < samples.length) {
      rightHandSides = new double[samples.length + samples.length / 8];
    }
    double sigma = scan.noise().sigma();
    double factor = gains.factor(held);
    double scale = factor / sigma;
    for (int t = 0, first = 0; t < perBlock.length; first += perBlock[t++]) {
      int end = first + perBlock[t];
      double total = 0;
      for (int j = first; j < end; j++) {
        rightHandSides[j] = Math.sqrt(samples[j]) * random.nextGaussian();
        total += rightHandSides[j];
      }
      double perSample = (residual[t] - correlated[t]) / sigma - (ROOT_TWO - 1) * total / counts[t];
      for (int j = first; j < end; j++) {
        rightHandSides[j] = scale * (samples[j] * perSample + ROOT_TWO * rightHandSides[j]);
      }
    }
    return scan.sums(rightHandSides, scale * scale);
  }
}
