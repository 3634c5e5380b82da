package org.gainsmith.reduction;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * Decides which PIDs of a detector are used. It is applied as the cache is read, so changing it
 * needs no new reduction.
 *
 * <p>χ² is judged against the detector's own PIDs nearby, not against its nominal distribution: a
 * sky model that is imperfect, or absent, raises the χ² of every PID. Where the noise was fitted χ²
 * is right by construction, and the residual variance is judged in its place.
 *
 * @param maxChiSquareSigma how many standard deviations above its neighbours a PID may lie
 * @param minGoodFraction the least share of samples that are neither flagged nor masked
 */
public record PidSelection(double maxChiSquareSigma, double minGoodFraction) {
  private static final int NEIGHBOURS = 101;
  private static final double SIGMA_PER_MEDIAN_DEVIATION = 1.4826;

  /** The cycles per block at which a fit knows the noise's whole power best. */
  private static final double PIVOT = 0.2;

  /** χ²/ν as a standard normal deviate, by Wilson and Hilferty's cube root. */
  static double deviate(double reducedChiSquare, int degreesOfFreedom) {
    double variance = 2 / (9.0 * degreesOfFreedom);
    return (Math.cbrt(reducedChiSquare) - 1 + variance) / Math.sqrt(variance);
  }

  DetectorGrams apply(
      int columns, int[] pids, ReducedPid[] reduced, BlockGrid grid, IntPredicate excludedPid) {
    PidStatus[] status = new PidStatus[pids.length];
    Arrays.setAll(status, i -> excludedPid.test(pids[i]) ? PidStatus.EXCLUDED : judge(reduced[i]));
    double pivotHz = PIVOT / grid.blockSeconds();
    rejectOutliers(reduced, status, false, pivotHz);
    rejectOutliers(reduced, status, true, pivotHz);

    int size = DetectorGrams.packedSize(columns);
    double[] packed = new double[Math.multiplyExact(pids.length, size)];
    int[] degreesOfFreedom = new int[pids.length];
    for (int i = 0; i < pids.length; i++) {
      System.arraycopy(reduced[i].gram(), 0, packed, i * size, reduced[i].gram().length);
      degreesOfFreedom[i] = Math.max(0, reduced[i].blocks() - 1);
    }
    return new DetectorGrams(columns, pids, status, packed, degreesOfFreedom, notes(reduced));
  }

  private PidStatus judge(ReducedPid pid) {
    return pid.status() == PidStatus.ACCEPTED && pid.goodFraction() < minGoodFraction
        ? PidStatus.TOO_FEW_SAMPLES
        : pid.status();
  }

  private void rejectOutliers(
      ReducedPid[] reduced, PidStatus[] status, boolean noiseFitted, double pivotHz) {
    int[] members =
        IntStream.range(0, reduced.length)
            .filter(i -> status[i] == PidStatus.ACCEPTED && reduced[i].noiseFitted() == noiseFitted)
            .toArray();
    double[] levels = Arrays.stream(members).mapToDouble(i -> level(reduced[i])).toArray();
    int[] degreesOfFreedom =
        Arrays.stream(members).map(i -> reduced[i].degreesOfFreedom()).toArray();
    // Under a high knee the fit trades σ against the slope, so σ alone can stray in a sound PID.
    double[] atPivot = levels.clone();
    for (int k = 0; noiseFitted && k < members.length; k++) {
      NoiseSpectrum noise = reduced[members[k]].noise();
      atPivot[k] *=
          1 + Math.pow(pivotHz / noise.kneeHz(), noise.alpha()) + noise.bump().at(pivotHz);
    }
    Set<Integer> confirmed =
        outliers(atPivot, degreesOfFreedom, noiseFitted).boxed().collect(Collectors.toSet());
    outliers(levels, degreesOfFreedom, noiseFitted)
        .filter(confirmed::contains)
        .forEach(k -> status[members[k]] = PidStatus.CHI_SQUARE);
  }

  /**
   * The indices of the PIDs to reject.
   *
   * @param levels χ²/ν of consecutive PIDs, or their residual variance if the noise was fitted
   */
  public IntStream outliers(double[] levels, int[] degreesOfFreedom, boolean noiseFitted) {
    double[] usual = runningMedian(levels);
    double[] deviates = new double[levels.length];
    Arrays.setAll(deviates, k -> deviate(levels[k] / usual[k], degreesOfFreedom[k]));
    double[] sizes = Arrays.stream(deviates).map(Math::abs).toArray();
    double[] nearby = runningMedian(sizes);
    double overall = new Median().evaluate(sizes);
    return IntStream.range(0, levels.length)
        .filter(k -> noiseFitted || deviate(levels[k], degreesOfFreedom[k]) > maxChiSquareSigma)
        .filter(
            k -> {
              double scatter =
                  Math.max(1, SIGMA_PER_MEDIAN_DEVIATION * Math.max(overall, nearby[k]));
              return deviates[k] > maxChiSquareSigma * scatter;
            });
  }

  private static double level(ReducedPid pid) {
    double unit = pid.noiseFitted() ? pid.noise().sigma() * pid.noise().sigma() : 1;
    return unit * pid.chiSquare() / pid.degreesOfFreedom();
  }

  /** The window slides in sorted order, and stops at the ends instead of shrinking. */
  static double[] runningMedian(double[] values) {
    int width = Math.min(NEIGHBOURS, values.length);
    double[] sorted = Arrays.copyOf(values, width);
    Arrays.sort(sorted);
    double[] medians = new double[values.length];
    for (int k = 0; k < values.length; k++) {
      int first = k - width / 2;
      if (first > 0 && first + width <= values.length) {
        int leaving = Arrays.binarySearch(sorted, values[first - 1]);
        System.arraycopy(sorted, leaving + 1, sorted, leaving, width - 1 - leaving);
        double entering = values[first + width - 1];
        int found = Arrays.binarySearch(sorted, 0, width - 1, entering);
        int place = found < 0 ? -found - 1 : found;
        System.arraycopy(sorted, place, sorted, place + 1, width - 1 - place);
        sorted[place] = entering;
      }
      medians[k] = sorted[(width - 1) / 2];
    }
    return medians;
  }

  private static Map<String, double[]> notes(ReducedPid[] reduced) {
    Map<String, double[]> notes = new LinkedHashMap<>();
    notes.put(
        DetectorGrams.CHI_SQUARE,
        series(
            reduced,
            pid ->
                (pid.chiSquare() - pid.degreesOfFreedom())
                    / Math.sqrt(2.0 * pid.degreesOfFreedom())));
    notes.put(DetectorGrams.NOISE_SIGMA, series(reduced, pid -> pid.noise().sigma()));
    notes.put(DetectorGrams.NOISE_KNEE_HZ, series(reduced, pid -> pid.noise().kneeHz()));
    notes.put(DetectorGrams.NOISE_ALPHA, series(reduced, pid -> pid.noise().alpha()));
    if (Arrays.stream(reduced).anyMatch(ReducedPid::noiseFitted)) {
      notes.put(DetectorGrams.NOISE_FITTED, series(reduced, pid -> pid.noiseFitted() ? 1 : 0));
    }
    notes.put(DetectorGrams.MJD, series(reduced, ReducedPid::mjd));
    notes.put(DetectorGrams.GOOD_FRACTION, series(reduced, ReducedPid::goodFraction));
    for (String name : DetectorGrams.DIPOLE_RATE) {
      int axis = DetectorGrams.DIPOLE_RATE.indexOf(name);
      notes.put(name, series(reduced, pid -> pid.dipoleRate()[axis]));
    }
    if (Arrays.stream(reduced).anyMatch(pid -> !pid.noise().bump().isNone())) {
      notes.put(DetectorGrams.BUMP_HEIGHT, series(reduced, pid -> pid.noise().bump().height()));
      notes.put(DetectorGrams.BUMP_PEAK_HZ, series(reduced, pid -> pid.noise().bump().peakHz()));
      notes.put(
          DetectorGrams.BUMP_WIDTH, series(reduced, pid -> pid.noise().bump().widthDecades()));
    }
    return notes;
  }

  private static double[] series(ReducedPid[] reduced, ToDoubleFunction<ReducedPid> value) {
    return Arrays.stream(reduced).mapToDouble(value).toArray();
  }
}
