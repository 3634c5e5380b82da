package org.gainsmith.sampler.map;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.LargeCholesky;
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
public final class ExternalTerm {
  private final ExternalMap given;
  private final int coarsePixels;
  private final int[] coarse;
  private final int[] rows;
  private final double[] rowScales;
  private final UnaryOperator<double[]> whiten;
  private final UnaryOperator<double[]> whitenTransposed;
  private final double[] data;

  private ExternalTerm(ExternalMap given, int nside, int[] solved, double firstG0) {
    this.given = given;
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
      Cholesky factor = Cholesky.of(covariance()).orElseThrow(this::notDefinite);
      whiten = factor::solveLower;
      whitenTransposed = factor::solveUpper;
    }
    data = whiten.apply(IntStream.of(rows).mapToDouble(given::kelvin).toArray());
  }

  public static Optional<ExternalTerm> of(MapSpec band, int[] solved, double firstG0) {
    return band.external().map(given -> new ExternalTerm(given, band.nside(), solved, firstG0));
  }

  /** The lower triangle of the covariance of the rows that are used. */
  private double[][] covariance() {
    double[][] kept = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] row = given.covarianceK2()[rows[i]];
      kept[i] = Arrays.stream(rows, 0, i + 1).mapToDouble(column -> row[column]).toArray();
    }
    return kept;
  }

  private BadInputException notDefinite() {
    return new BadInputException(given.name() + ": its covariance is not positive definite");
  }

  /** What it sees of each template: of those, only the quadrupole's belong to the sky's Q and U. */
  public double[][] observeTemplates(MapSpec band) {
    double[][] seen = new double[band.templates().size()][rows.length];
    double[][] modes = band.quadrupoleMaps();
    for (int k = 0; k < modes.length; k++) {
      seen[band.quadrupoleColumn() + k] = observe(modes[k]);
    }
    return seen;
  }

  /**
   * Adds its precision, Dᵀ(LLᵀ)⁻¹D/ĝ², to the lower triangle of a matrix.
   *
   * @param index the matrix's row for a pixel and a Stokes parameter, 1 for Q and 2 for U
   */
  public void addPrecision(double[][] lower, IntBinaryOperator index) {
    int[][] members = new int[rows.length][];
    Arrays.setAll(
        members,
        i ->
            IntStream.range(0, coarse.length)
                .filter(pixel -> coarse[pixel] == rows[i] % coarsePixels)
                .map(pixel -> index.applyAsInt(pixel, 1 + rows[i] / coarsePixels))
                .toArray());
    double[][] inverse =
        given.isDiagonal()
            ? new double[0][]
            : LargeCholesky.of(covariance()).orElseThrow(this::notDefinite).inverseFrom(0);
    for (int i = 0; i < rows.length; i++) {
      for (int j = given.isDiagonal() ? i : 0; j <= i; j++) {
        double weight = given.isDiagonal() ? 1 / given.varianceK2(rows[i]) : inverse[i][j];
        for (int a : members[i]) {
          for (int b : members[j]) {
            if (j < i || b <= a) {
              lower[Math.max(a, b)][Math.min(a, b)] += weight * rowScales[i] * rowScales[j];
            }
          }
        }
      }
    }
  }

  /** L⁻¹e. */
  public double[] data() {
    return data;
  }

  /** L⁻¹D·map/ĝ. */
  public double[] observe(double[] map) {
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
  public void addTransposed(double[] whitened, double[] rightHandSide) {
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
