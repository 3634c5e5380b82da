package org.gainsmith.sampler.map;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.sky.Healpix;

/**
 * An external map e as data: −2 ln L = |L⁻¹(e − D·U/ĝ)|², where LLᵀ is its noise covariance, D
 * averages Q and U over its pixels, and U is the sampled map in data units.
 *
 * <p>ĝ is the first estimate of g0 and stays fixed. The sampled g0 in its place would take on the
 * other experiment's calibration, and a bias from the flat prior on U.
 *
 * <p>A pixel that holds an unsolved one says nothing about the rest, so its rows are left out.
 */
final class ExternalTerm {
  private final int coarsePixels;
  private final int[] coarse;
  private final int[] rows;
  private final double[] rowScales;
  private final UnaryOperator<double[]> whiten;
  private final UnaryOperator<double[]> whitenTransposed;
  private final double[] data;

  private ExternalTerm(ExternalMap given, int nside, int[] solved, double firstG0) {
    Healpix grid = given.map().grid();
    coarsePixels = grid.pixels();
    coarse = new int[solved.length];
    int[] parts = new int[coarsePixels];
    boolean[] incomplete = new boolean[coarsePixels];
    new Healpix(nside)
        .forEachCentre(
            (pixel, x, y, z) -> {
              coarse[pixel] = grid.pixel(x, y, z);
              parts[coarse[pixel]]++;
              incomplete[coarse[pixel]] |= solved[pixel] < 3;
            });
    rows =
        IntStream.range(0, 2 * coarsePixels)
            .filter(row -> parts[row % coarsePixels] > 0 && !incomplete[row % coarsePixels])
            .filter(row -> given.varianceK2(row) > 0)
            .filter(row -> Double.isFinite(given.kelvin(row) + given.varianceK2(row)))
            .toArray();
    if (rows.length == 0) {
      throw new BadInputException(
          given.name() + ": none of its pixels has data and lies wholly where Q and U are solved");
    }
    rowScales =
        IntStream.of(rows).mapToDouble(r -> 1 / firstG0 / parts[r % coarsePixels]).toArray();
    if (given.isDiagonal()) {
      double[] sigmas =
          IntStream.of(rows).mapToDouble(r -> Math.sqrt(given.varianceK2(r))).toArray();
      whiten = x -> IntStream.range(0, x.length).mapToDouble(i -> x[i] / sigmas[i]).toArray();
      whitenTransposed = whiten;
    } else {
      Cholesky factor = factor(given);
      whiten = factor::solveLower;
      whitenTransposed = factor::solveUpper;
    }
    data = whiten.apply(IntStream.of(rows).mapToDouble(given::kelvin).toArray());
  }

  static Optional<ExternalTerm> of(MapSpec band, int[] solved, double firstG0) {
    return band.external().map(given -> new ExternalTerm(given, band.nside(), solved, firstG0));
  }

  private Cholesky factor(ExternalMap given) {
    double[][] kept = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] row = given.covarianceK2()[rows[i]];
      kept[i] = Arrays.stream(rows, 0, i + 1).mapToDouble(column -> row[column]).toArray();
    }
    return Cholesky.of(kept)
        .orElseThrow(
            () ->
                new BadInputException(given.name() + ": its covariance is not positive definite"));
  }

  /** L⁻¹e. */
  double[] data() {
    return data;
  }

  /** L⁻¹D·map/ĝ. */
  double[] observe(double[] map) {
    double[] sums = new double[2 * coarsePixels];
    for (int pixel = 0; pixel < coarse.length; pixel++) {
      sums[coarse[pixel]] += map[3 * pixel + 1];
      sums[coarse[pixel] + coarsePixels] += map[3 * pixel + 2];
    }
    double[] means = new double[rows.length];
    Arrays.setAll(means, i -> rowScales[i] * sums[rows[i]]);
    return whiten.apply(means);
  }

  /** Adds the transpose of {@link #observe}, applied to {@code whitened}, to a map. */
  void addTransposed(double[] whitened, double[] rightHandSide) {
    double[] weighted = whitenTransposed.apply(whitened);
    double[] all = new double[2 * coarsePixels];
    for (int i = 0; i < rows.length; i++) {
      all[rows[i]] = rowScales[i] * weighted[i];
    }
    for (int pixel = 0; pixel < coarse.length; pixel++) {
      rightHandSide[3 * pixel + 1] += all[coarse[pixel]];
      rightHandSide[3 * pixel + 2] += all[coarse[pixel] + coarsePixels];
    }
  }
}
