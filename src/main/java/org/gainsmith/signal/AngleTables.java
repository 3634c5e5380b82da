package org.gainsmith.signal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.gainsmith.tod.AngleGrid;

/** cos mψ and sin mψ for each bin of ψ, kept for each grid that the data use. */
public final class AngleTables {
  /** Both by bin. */
  public record Table(double[] cos, double[] sin) {
    /** Stands in until there are data. */
    static final Table NONE = new Table(new double[0], new double[0]);
  }

  private final int multiple;
  private final Map<AngleGrid, Table> tables = new HashMap<>();

  public AngleTables(int multiple) {
    this.multiple = multiple;
  }

  public Table of(AngleGrid grid) {
    return tables.computeIfAbsent(grid, this::tabulate);
  }

  private Table tabulate(AngleGrid grid) {
    Table table = new Table(new double[grid.bins()], new double[grid.bins()]);
    Arrays.setAll(table.cos, bin -> Math.cos(multiple * grid.radians(bin)));
    Arrays.setAll(table.sin, bin -> Math.sin(multiple * grid.radians(bin)));
    return table;
  }
}
