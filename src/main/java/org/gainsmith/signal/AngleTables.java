package org.gainsmith.signal;

import java.util.HashMap;
import java.util.Map;
import org.gainsmith.tod.AngleGrid;

/** Pairs of cos mψ and sin mψ for each bin of ψ, kept for each grid that the data use. */
public final class AngleTables {
  private final int multiple;
  private final Map<AngleGrid, double[]> tables = new HashMap<>();

  public AngleTables(int multiple) {
    this.multiple = multiple;
  }

  public double[] of(AngleGrid grid) {
    return tables.computeIfAbsent(grid, this::tabulate);
  }

  private double[] tabulate(AngleGrid grid) {
    double[] pairs = new double[2 * grid.bins()];
    for (int bin = 0; bin < grid.bins(); bin++) {
      pairs[2 * bin] = Math.cos(multiple * grid.radians(bin));
      pairs[2 * bin + 1] = Math.sin(multiple * grid.radians(bin));
    }
    return pairs;
  }
}
