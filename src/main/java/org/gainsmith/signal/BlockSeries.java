package org.gainsmith.signal;

import java.util.Arrays;

/**
 * A reusable buffer for one detector's block averages in one PID: the templates, and last the data.
 * The arrays may be longer than {@link #blocks()}. A block without good samples holds zeros.
 */
public final class BlockSeries {
  private int blocks;
  private int[] counts = new int[0];
  private double[][] columns = new double[0][];

  /** The columns as {@link #reset} leaves them, and room for one more. */
  private double[][] filled = columns;

  private double[] spare = new double[0];

  /** Makes room; the caller then fills the counts and every column. */
  public void reset(int columnCount, int blocks) {
    this.blocks = blocks;
    if (filled.length != columnCount || counts.length < blocks) {
      counts = new int[blocks + blocks / 8];
      filled = new double[columnCount][counts.length];
    }
    columns = filled;
  }

  /** Inserts a column before the data, until the next reset, and returns it to be filled. */
  double[] addTemplate() {
    spare = spare.length == counts.length ? spare : new double[counts.length];
    double[] data = data();
    columns = Arrays.copyOf(columns, columns.length + 1);
    columns[columns.length - 2] = spare;
    columns[columns.length - 1] = data;
    return spare;
  }

  /** A copy with no spare room. */
  public BlockSeries copy() {
    BlockSeries copy = new BlockSeries();
    copy.blocks = blocks;
    copy.counts = Arrays.copyOf(counts, blocks);
    copy.columns =
        Arrays.stream(columns)
            .map(column -> Arrays.copyOf(column, blocks))
            .toArray(double[][]::new);
    return copy;
  }

  public int blocks() {
    return blocks;
  }

  /** Good samples in each block. */
  public int[] counts() {
    return counts;
  }

  public double[][] columns() {
    return columns;
  }

  public double[] column(int index) {
    return columns[index];
  }

  public double[] data() {
    return columns[columns.length - 1];
  }

  public int goodSamples() {
    int good = 0;
    for (int t = 0; t < blocks; t++) {
      good += counts[t];
    }
    return good;
  }

  public int goodBlocks() {
    int good = 0;
    for (int t = 0; t < blocks; t++) {
      good += Integer.signum(counts[t]);
    }
    return good;
  }
}
