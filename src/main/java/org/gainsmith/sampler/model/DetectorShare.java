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

/**
 * A detector that this rank helps to solve, placed on its band's grid of PID numbers.
 *
 * @param number its number through all bands
 * @param firstGain the gain that fits all its data best under the nominal sky, in data units per K
 * @param freedom the degrees of freedom of all its accepted data
 * @param notes what the setup keeps about its PIDs; filled only on its group's leader
 */
public record DetectorShare(
    int number,
    int firstPid,
    DriftGrid grid,
    Likelihood likelihood,
    double firstGain,
    double freedom,
    Map<String, double[]> notes) {

  /** A detector whose gain is not this many σ from zero has seen no sky. */
  private static final double MIN_SIGNIFICANCE = 5;

  /** Whether it has usable data; if not, it is left out of the model. */
  boolean alive() {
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
    int length = pids[pids.length - 1] - pids[0] + 1;
    double[] status = storedStatus;
    if (status.length == 0) {
      double[] codes = Arrays.stream(grams.status()).mapToDouble(PidStatus::code).toArray();
      status = onGrid(pids, codes, PidStatus.NOT_LISTED.code());
    }
    boolean[] accepted = new boolean[length];
    int stride = packedSize(grams.columns());
    double[] whole = new double[length * stride];
    double freedom = 0;
    for (int i = 0; i < pids.length; i++) {
      int j = pids[i] - pids[0];
      accepted[j] = status[j] == PidStatus.ACCEPTED.code();
      if (accepted[j]) {
        System.arraycopy(grams.packed(), i * stride, whole, j * stride, stride);
        freedom += grams.degreesOfFreedom()[i];
      }
    }
    DriftData fit = new Likelihood(grams.columns(), whole).ofDrift(local(nominal));
    double weight = Vectors.sum(fit.weights());
    double firstGain = Vectors.sum(fit.projections()) / weight;
    if (!(Math.abs(firstGain) * Math.sqrt(weight) >= MIN_SIGNIFICANCE)) {
      for (int j = 0; j < length; j++) {
        status[j] = accepted[j] ? PidStatus.NO_SIGNAL.code() : status[j];
        accepted[j] = false;
      }
    }
    Slice slice = new Slice(group, length);
    Map<String, double[]> notes = new HashMap<>();
    if (slice.leads()) {
      grams.notes().forEach((name, series) -> notes.put(name, onGrid(pids, series, Double.NaN)));
      notes.put(ArrayNames.STATUS, status);
    }
    double[] share = Arrays.copyOfRange(whole, slice.from() * stride, slice.to() * stride);
    return new DetectorShare(
        number,
        pids[0],
        new DriftGrid(slice, accepted),
        new Likelihood(grams.columns(), share),
        firstGain,
        freedom,
        notes);
  }

  /** Local parameters with Δ = −1, under which the drift stands for the whole gain. */
  private static double[] local(double[] amplitudes) {
    return Vectors.concatenate(amplitudes, new double[] {-1});
  }

  private static double[] onGrid(int[] pids, double[] series, double missing) {
    double[] grid = new double[pids[pids.length - 1] - pids[0] + 1];
    Arrays.fill(grid, missing);
    IntStream.range(0, pids.length).forEach(i -> grid[pids[i] - pids[0]] = series[i]);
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
