package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.numerics.LargeCholesky;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.map.ExternalTerm;
import org.gainsmith.sampler.map.MapSpace;

/**
 * The conditional of the map's correction u given the gains: Gaussian, with the precision H = LLᵀ
 * and the mean H⁻¹f, on the plane where the held modes are zero. In the <em>whitened</em>
 * coordinates z = Lᵀu it has unit variance, and the plane is a matter of orthogonal projection.
 */
final class MapFactor {
  /**
   * This share of each pixel's white-noise precision is added to H. It bounds the modes that the
   * data do not see at all, such as the monopole, and is far below any mode that they do see.
   */
  private static final double FLOOR = 1e-9;

  /** A mode with less than this share of the white-noise precision rests on the floor. */
  private static final double UNDETERMINED = 1e-5;

  private final MapUnknowns unknowns;
  private final LargeCholesky factor;
  private final double[] whiteWeights;

  /** An orthonormal basis of the held modes, whitened. */
  private final List<double[]> held = new ArrayList<>();

  MapFactor(LinearBand band, MapSpace space, Optional<ExternalTerm> external) {
    unknowns = new MapUnknowns(space);
    whiteWeights = new double[unknowns.size()];
    Arrays.setAll(whiteWeights, a -> band.sums().hits().angles(unknowns.pixel(a)).weight());
    factor = band.matrix().factor(() -> factor(band, external));
    space.heldModes().forEach(this::hold);
  }

  private LargeCholesky factor(LinearBand band, Optional<ExternalTerm> external) {
    double[][] lower = unknowns.restrict(band.matrix().load());
    for (int a = 0; a < lower.length; a++) {
      lower[a][a] += FLOOR * whiteWeights[a];
    }
    external.ifPresent(term -> term.addPrecision(lower, unknowns::of));
    return LargeCholesky.of(lower)
        .orElseThrow(
            () ->
                new RunFailedException(
                    "band " + band.spec().name() + ": the map's normal matrix cannot be factored"));
  }

  /** From now on, modeᵀu = 0. */
  void hold(double[] mode) {
    double[] whitened = whiten(mode)[0];
    double length = Math.sqrt(Vectors.dot(whitened, whitened));
    if (length > 0) {
      held.add(Vectors.scaled(1 / length, whitened));
    }
  }

  /** The length of a whitened vector. */
  int size() {
    return unknowns.size();
  }

  /** The number of modes that are free. */
  int modes() {
    return size() - held.size();
  }

  /** Modes, beside the monopole, that the scans cannot tell from the PIDs' offsets. */
  int undeterminedModes() {
    long count =
        IntStream.range(0, size())
            .filter(a -> factor.pivot(a) < UNDETERMINED * whiteWeights[a])
            .count();
    return (int) Math.max(0, count - 1);
  }

  /** Takes the held modes out of a whitened vector, and returns it. */
  double[] project(double[] whitened) {
    // The monopole's component dwarfs the rest, and one round would leave its rounding behind.
    for (int round = 0; round < 2; round++) {
      held.forEach(mode -> Vectors.addScaled(whitened, -Vectors.dot(mode, whitened), mode));
    }
    return whitened;
  }

  /** fᵀH⁻¹f, with no mode held. */
  double freeFit(double[] rightHandSide) {
    double[] whitened = unknowns.from(rightHandSide);
    factor.solveLower(whitened);
    return Vectors.dot(whitened, whitened);
  }

  /** L⁻¹f on the plane: the whitened mean for each right-hand side f. */
  double[][] whiten(double[]... rightHandSides) {
    double[][] whitened =
        Arrays.stream(rightHandSides).map(unknowns::from).toArray(double[][]::new);
    factor.solveLower(whitened);
    Arrays.stream(whitened).forEach(this::project);
    return whitened;
  }

  /** The map u = L⁻ᵀz of each whitened vector. */
  double[][] maps(double[]... whitened) {
    double[][] values = Arrays.stream(whitened).map(double[]::clone).toArray(double[][]::new);
    factor.solveUpper(values);
    return Arrays.stream(values).map(unknowns::toMap).toArray(double[][]::new);
  }

  /** The whitened vector z = Lᵀu of each map, on the plane. */
  double[][] coordinates(double[]... maps) {
    double[][] whitened = Arrays.stream(maps).map(unknowns::from).toArray(double[][]::new);
    factor.timesUpper(whitened);
    Arrays.stream(whitened).forEach(this::project);
    return whitened;
  }

  /** Hu for each map. */
  double[][] times(double[]... maps) {
    double[][] products = coordinates(maps);
    factor.timesLower(products);
    return Arrays.stream(products).map(unknowns::toMap).toArray(double[][]::new);
  }

  /**
   * {@code scale} times the covariance of Q and then U in the pixels that separate them, as a lower
   * triangle that is packed row by row.
   */
  double[] polarisationCovariance(double scale) {
    int first = unknowns.firstPolarised();
    double[][] rows = factor.inverseFrom(first);
    double[][] modes = held.stream().map(double[]::clone).toArray(double[][]::new);
    factor.solveUpper(modes);
    for (int i = 0; i < rows.length; i++) {
      for (double[] mode : modes) {
        for (int j = 0; j <= i; j++) {
          rows[i][j] -= mode[first + i] * mode[first + j];
        }
      }
      rows[i] = Vectors.scaled(scale, rows[i]);
    }
    return Vectors.concatenate(rows);
  }
}
