package org.gainsmith.sampler.model;

import static org.gainsmith.reduction.DetectorGrams.packedSize;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.tod.PidGrid;

/**
 * A detector that this rank helps to solve, placed on its band's grid of PID numbers.
 *
 * @param number its number through all bands
 * @param grams the likelihood that its Gram matrices give
 * @param likelihood what the steps draw from: that of {@code grams}, unless a map is linearised
 * @param firstGain the gain that fits all its data best under the nominal sky, in data units per K
 * @param degreesOfFreedom those of all its accepted data
 * @param pidSeries the status and the noise of each PID, by their stored names; filled only on its
 *     group's leader
 */
public record DetectorShare(
    int number,
    int firstPid,
    DriftGrid grid,
    GramLikelihood grams,
    Likelihood likelihood,
    double firstGain,
    double degreesOfFreedom,
    Map<String, double[]> pidSeries) {

  /** A detector whose gain is not this many σ from zero has seen no sky. */
  private static final double MIN_SIGNIFICANCE = 5;

  /** Whether it has usable data; if not, it is left out of the model. */
  boolean isActive() {
    return grid.acceptedCount() > 0;
  }

  public boolean leads() {
    return grid.slice().leads();
  }

  /**
   * Places the Gram matrices on the grid and keeps this rank's slice.
   *
   * @param nominal the templates' nominal amplitudes
   * @param storedStatus the codes that an earlier run fixed, which then rule; or empty
   */
  static DetectorShare of(
      int number,
      DetectorGrams grams,
      double[] nominal,
      double[] storedStatus,
      Communicator group) {
    int[] pids = grams.pids();
    PidGrid pidGrid = PidGrid.spanning(pids);
    int length = pidGrid.length();
    double[] status = storedStatus;
    if (status.length == 0) {
      double[] codes = Arrays.stream(grams.status()).mapToDouble(PidStatus::code).toArray();
      status = onGrid(pids, codes, PidStatus.NOT_LISTED.code());
    }
    boolean[] accepted = new boolean[length];
    int stride = packedSize(grams.columns());
    double[] whole = new double[length * stride];
    double degreesOfFreedom = 0;
    for (int i = 0; i < pids.length; i++) {
      int j = pidGrid.position(pids[i]);
      accepted[j] = status[j] == PidStatus.ACCEPTED.code();
      if (accepted[j]) {
        System.arraycopy(grams.packed(), i * stride, whole, j * stride, stride);
        degreesOfFreedom += grams.degreesOfFreedom()[i];
      }
    }
    // With Δ = −1 the model is d = δ·s, so the fit of δ is that of the whole gain.
    DriftData fit =
        new GramLikelihood(grams.columns(), whole).ofDrift(new LocalParameters(nominal, -1));
    double weight = Vectors.sum(fit.weights());
    double firstGain = Vectors.sum(fit.projections()) / weight;
    if (!(Math.abs(firstGain) * Math.sqrt(weight) >= MIN_SIGNIFICANCE)) {
      for (int j = 0; j < length; j++) {
        status[j] = accepted[j] ? PidStatus.NO_SIGNAL.code() : status[j];
        accepted[j] = false;
      }
    }
    Slice slice = new Slice(group, length);
    Map<String, double[]> pidSeries = new HashMap<>();
    if (slice.leads()) {
      grams
          .notes()
          .forEach((name, series) -> pidSeries.put(name, onGrid(pids, series, Double.NaN)));
      pidSeries.put(ArrayNames.STATUS, status);
    }
    GramLikelihood share =
        new GramLikelihood(
            grams.columns(), Arrays.copyOfRange(whole, slice.from() * stride, slice.to() * stride));
    return new DetectorShare(
        number,
        pids[0],
        new DriftGrid(slice, accepted),
        share,
        new RememberingLikelihood(share),
        firstGain,
        degreesOfFreedom,
        pidSeries);
  }

  /** The same detector with other Gram matrices, such as those that include a sampled map. */
  public DetectorShare withGrams(GramLikelihood other, double itsDegreesOfFreedom) {
    return new DetectorShare(
        number, firstPid, grid, other, other, firstGain, itsDegreesOfFreedom, pidSeries);
  }

  /** The same detector with another likelihood for the steps. */
  public DetectorShare withLikelihood(Likelihood other, double itsDegreesOfFreedom) {
    return new DetectorShare(
        number, firstPid, grid, grams, other, firstGain, itsDegreesOfFreedom, pidSeries);
  }

  private static double[] onGrid(int[] pids, double[] series, double missing) {
    PidGrid pidGrid = PidGrid.spanning(pids);
    double[] grid = new double[pidGrid.length()];
    Arrays.fill(grid, missing);
    IntStream.range(0, pids.length).forEach(i -> grid[pidGrid.position(pids[i])] = series[i]);
    return grid;
  }

  /** PID numbers for positions on the grid. */
  public double[] pidsAt(int[] positions) {
    return Arrays.stream(positions).mapToDouble(position -> firstPid + position).toArray();
  }

  /** Positions on the grid for PID numbers. */
  public int[] positionsOf(double[] pids) {
    return Arrays.stream(pids).mapToInt(pid -> (int) pid - firstPid).toArray();
  }

  /** The full name of one of its stored arrays. */
  public String key(String array) {
    return ArrayNames.ofDetector(number, array);
  }
}
