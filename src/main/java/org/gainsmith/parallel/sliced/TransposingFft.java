package org.gainsmith.parallel.sliced;

import java.util.Arrays;
import org.gainsmith.numerics.FastLength;
import org.gainsmith.numerics.RealFft;
import org.gainsmith.parallel.Communicator;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The four-step distributed FFT. Element j = rC + c stands in row r and column c of an R × C
 * matrix. Ranks transform whole columns, multiply by exp(−2πi k₁c/RC), exchange, and transform
 * whole rows k₁, which gives frequency k₁ + Rk₂. Only k₁ ≤ R/2 is kept, since the input is real.
 */
final class TransposingFft implements SlicedFft {
  private final Communicator group;
  private final Slice elements;
  private final Slice columns;
  private final Slice rows;
  private final int height;
  private final int width;
  private final RealFft columnFft;
  private final DoubleFFT_1D rowFft;
  private final double[][] ownColumns;
  private final double[] twiddles;
  private final double[] spectrum;

  TransposingFft(Slice elements, int minimumLength) {
    this.group = elements.group();
    this.elements = elements;
    width = Integer.highestOneBit((int) Math.sqrt(2.0 * minimumLength));
    height = FastLength.atLeast((minimumLength + width - 1) / width);
    columns = new Slice(group, width);
    rows = new Slice(group, height / 2 + 1);
    columnFft = new RealFft(height);
    rowFft = new DoubleFFT_1D(width);
    ownColumns = new double[columns.size()][columnFft.spectrumSize()];
    spectrum = new double[2 * modes()];
    twiddles = new double[2 * modes()];
    for (int mode = 0; mode < modes(); mode++) {
      double angle = -2 * Math.PI * (rows.from() + mode / width) * (mode % width) / length();
      twiddles[2 * mode] = Math.cos(angle);
      twiddles[2 * mode + 1] = Math.sin(angle);
    }
  }

  @Override
  public int length() {
    return height * width;
  }

  @Override
  public int modes() {
    return rows.size() * width;
  }

  @Override
  public int frequency(int mode) {
    return rows.from() + mode / width + height * (mode % width);
  }

  @Override
  public double[] forward(double[] share) {
    double[][] received = group.exchange(sharesByColumn(share));
    for (double[] column : ownColumns) {
      Arrays.fill(column, 0);
    }
    for (int peer = 0; peer < group.size(); peer++) {
      copyColumns(peer, received[peer], true);
    }
    for (double[] column : ownColumns) {
      columnFft.forward(column);
    }
    double[][] outgoing = new double[group.size()][];
    for (int peer = 0; peer < group.size(); peer++) {
      outgoing[peer] = new double[2 * count(rows, peer) * columns.size()];
      copyColumnModes(peer, outgoing[peer], false);
    }
    received = group.exchange(outgoing);
    for (int peer = 0; peer < group.size(); peer++) {
      copyRows(peer, received[peer], true);
    }
    twiddle(1);
    for (int row = 0; row < rows.size(); row++) {
      rowFft.complexForward(spectrum, 2 * row * width);
    }
    return spectrum;
  }

  @Override
  public void inverse(double[] modes, double[] share) {
    System.arraycopy(modes, 0, spectrum, 0, spectrum.length);
    for (int row = 0; row < rows.size(); row++) {
      rowFft.complexInverse(spectrum, 2 * row * width, true);
    }
    twiddle(-1);
    double[][] outgoing = new double[group.size()][];
    for (int peer = 0; peer < group.size(); peer++) {
      outgoing[peer] = new double[2 * rows.size() * count(columns, peer)];
      copyRows(peer, outgoing[peer], false);
    }
    double[][] received = group.exchange(outgoing);
    for (int peer = 0; peer < group.size(); peer++) {
      copyColumnModes(peer, received[peer], true);
    }
    for (double[] column : ownColumns) {
      columnFft.inverse(column);
    }
    for (int peer = 0; peer < group.size(); peer++) {
      outgoing[peer] = new double[overlap(peer, group.rank())];
      copyColumns(peer, outgoing[peer], false);
    }
    received = group.exchange(outgoing);
    for (int peer = 0; peer < group.size(); peer++) {
      copyShare(peer, share, received[peer], true);
    }
  }

  private double[][] sharesByColumn(double[] share) {
    double[][] outgoing = new double[group.size()][];
    for (int peer = 0; peer < group.size(); peer++) {
      outgoing[peer] = new double[overlap(group.rank(), peer)];
      copyShare(peer, share, outgoing[peer], false);
    }
    return outgoing;
  }

  /** A run of consecutive elements within one row. */
  @FunctionalInterface
  private interface Run {
    void visit(int element, int offsetInMessage, int count);
  }

  /** Visits, in order, the elements of one rank's share that lie in another's columns. */
  private int forEachRun(int shareOwner, int columnOwner, Run run) {
    int from = elements.start(shareOwner);
    int to = elements.start(shareOwner + 1);
    int total = 0;
    for (int rowStart = from - from % width; rowStart < to; rowStart += width) {
      int first = Math.max(from, rowStart + columns.start(columnOwner));
      int count = Math.min(to, rowStart + columns.start(columnOwner + 1)) - first;
      if (count > 0) {
        run.visit(first, total, count);
        total += count;
      }
    }
    return total;
  }

  private int overlap(int shareOwner, int columnOwner) {
    return forEachRun(shareOwner, columnOwner, (element, offset, count) -> {});
  }

  private void copyShare(int peer, double[] share, double[] message, boolean incoming) {
    int from = elements.from();
    forEachRun(
        group.rank(),
        peer,
        (element, offset, count) -> copy(share, element - from, message, offset, count, incoming));
  }

  private void copyColumns(int peer, double[] message, boolean incoming) {
    int firstColumn = columns.from();
    forEachRun(
        peer,
        group.rank(),
        (element, offset, count) -> {
          int row = element / width;
          int column = element % width - firstColumn;
          for (int i = 0; i < count; i++) {
            if (incoming) {
              ownColumns[column + i][row] = message[offset + i];
            } else {
              message[offset + i] = ownColumns[column + i][row];
            }
          }
        });
  }

  /** The message holds the peer's rows of this rank's columns, row by row. */
  private void copyColumnModes(int peer, double[] message, boolean incoming) {
    int at = 0;
    for (int row = rows.start(peer), end = rows.start(peer + 1); row < end; row++) {
      for (double[] column : ownColumns) {
        if (incoming) {
          column[2 * row] = message[at++];
          column[2 * row + 1] = message[at++];
        } else {
          message[at++] = column[2 * row];
          message[at++] = column[2 * row + 1];
        }
      }
    }
  }

  /** The message holds the peer's columns of this rank's rows, row by row. */
  private void copyRows(int peer, double[] message, boolean incoming) {
    int count = 2 * count(columns, peer);
    for (int row = 0; row < rows.size(); row++) {
      copy(
          spectrum, 2 * (row * width + columns.start(peer)), message, row * count, count, incoming);
    }
  }

  private void twiddle(int sign) {
    for (int i = 0; i < spectrum.length; i += 2) {
      double re = spectrum[i];
      double im = spectrum[i + 1];
      spectrum[i] = re * twiddles[i] - im * sign * twiddles[i + 1];
      spectrum[i + 1] = im * twiddles[i] + re * sign * twiddles[i + 1];
    }
  }

  private static int count(Slice slice, int rank) {
    return slice.start(rank + 1) - slice.start(rank);
  }

  private static void copy(
      double[] own, int at, double[] message, int offset, int count, boolean incoming) {
    if (incoming) {
      System.arraycopy(message, offset, own, at, count);
    } else {
      System.arraycopy(own, at, message, offset, count);
    }
  }
}
