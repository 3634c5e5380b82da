package org.gainsmith.sampler.refine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.map.PixelSums;
import org.gainsmith.sky.Healpix;

/**
 * The search for one band's fine map. Each round bins the residual of the best gains and sampled
 * map, and solves for the detail again. Repeating just that converges slowly in the modes that
 * correlated noise and the gains can take up, so the last few rounds are combined by Anderson's
 * method.
 *
 * @param intensityNside the resolution at which I is solved for, at most the map's
 * @param polarisationNside the same for Q and U, at most that of I
 * @param steps the last rounds at these resolutions, oldest first
 */
public record Refinement(FineMap map, int intensityNside, int polarisationNside, List<Step> steps) {
  private static final int MOST_STEPS = 10;

  /** The finest maps keep fewer steps, and their many hits make them converge faster anyway. */
  private static final int MOST_VALUES = 20_000_000;

  /** Keeps the combination defined when the steps are nearly parallel. */
  private static final double DAMPING = 1e-6;

  /** A round's solution for the detail, and how that differs from the map that it started from. */
  public record Step(double[] solution, double[] change) {}

  /** Before the first round, with nothing ruled out up to this nside. */
  public static Refinement startingAt(int nside) {
    FineMap zero = new FineMap(new double[3 * new Healpix(nside).pixels()]);
    return new Refinement(zero, nside, nside, List.of());
  }

  /** The same map, with nothing ruled out: for when the noise has changed. */
  public Refinement restarted() {
    return new Refinement(map, map.nside(), map.nside(), List.of());
  }

  /**
   * The next round's. The resolutions only ever fall, so that they cannot flip to and fro, and the
   * map is empty once there is no detail.
   *
   * @param residual the sums of the residual under the present map, on its grid
   */
  public Refinement next(PixelSums residual, int sampledNside) {
    BinnedSky sky = new BinnedSky(residual.plusSignalOf(map.values()));
    int intensity = sky.intensityNside(intensityNside, sampledNside);
    int polarisation = sky.polarisationNside(intensityNside, polarisationNside, sampledNside);
    intensity = Math.max(intensity, polarisation);
    if (intensity == sampledNside) {
      return new Refinement(FineMap.NONE, sampledNside, sampledNside, List.of());
    }
    List<Step> kept = new ArrayList<>();
    if (intensity == intensityNside && polarisation == polarisationNside) {
      int most = Math.min(MOST_STEPS, MOST_VALUES / (2 * map.values().length));
      kept.addAll(steps.subList(Math.max(0, steps.size() - most + 1), steps.size()));
    }
    double[] solution = sky.detail(intensity, polarisation, sampledNside);
    kept.add(new Step(solution, Vectors.plusScaled(solution, -1, map.values())));
    return new Refinement(new FineMap(combine(kept, residual)), intensity, polarisation, kept);
  }

  /**
   * Σ a_k·solution_k, for the a with Σ a_k = 1 that make Σ a_k·change_k least under the weights.
   */
  private static double[] combine(List<Step> steps, PixelSums weights) {
    double[][] changes = steps.stream().map(Step::change).toArray(double[][]::new);
    double[][] overlaps = new double[changes.length][];
    for (int k = 0; k < changes.length; k++) {
      overlaps[k] = Vectors.dots(changes, weights.times(changes[k]));
      overlaps[k][k] *= 1 + DAMPING;
    }
    double[] ones = new double[changes.length];
    Arrays.fill(ones, 1);
    double[] shares = Cholesky.of(overlaps).map(factor -> factor.solve(ones)).orElse(ones);
    double[] combined = new double[changes[0].length];
    Vectors.addCombination(
        combined,
        Vectors.scaled(1 / Vectors.sum(shares), shares),
        steps.stream().map(Step::solution).toArray(double[][]::new));
    return combined;
  }
}
