package org.gainsmith.run.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.DipoleFit;
import org.gainsmith.signal.DipoleFit.Estimate;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/** Rough fits of the dipoles to a few PIDs spread over a band, and what they say together. */
final class DipoleSurvey {
  /** Whether the data were made as they are read, or in another way that was proposed. */
  enum Finding {
    AS_READ,
    OTHER,
    UNCLEAR;

    /** From the other way's fitted share. */
    static Finding of(double share) {
      if (Math.abs(share) < SHARE_TOLERANCE) {
        return AS_READ;
      }
      return Math.abs(share - 1) < SHARE_TOLERANCE ? OTHER : UNCLEAR;
    }
  }

  private static final int MOST_PIDS = 8;

  /** How many detectors are tried in a PID before it is taken to have no data. */
  private static final int MOST_TRIES = 8;

  /** An amplitude counts as seen, or as ruled out, at this many standard errors. */
  private static final double SIGNIFICANCE = 5;

  /** The dipole is absent if it is below this share of what the sky and the unit lead to expect. */
  private static final double ABSENT_SHARE = 0.3;

  /** Smooth errors make a fit's stated error up to three times too small, so this is strict. */
  private static final double LARGEST_SHARE_ERROR = 1.0 / 16;

  /** How near to 0 or to 1 a fitted share must lie. */
  private static final double SHARE_TOLERANCE = 0.3;

  private record Trial(int pid, DipoleFit fit) {}

  private final List<Trial> trials = new ArrayList<>();

  /** Takes the detectors in turn, so that one which is dead does not speak for all. */
  DipoleSurvey(
      ScanSource source,
      int[] detectors,
      BiPredicate<Integer, Integer> isExcluded,
      SignalModel model,
      int flagMask) {
    int[] pids =
        IntStream.of(source.pids())
            .filter(pid -> IntStream.of(detectors).anyMatch(d -> !isExcluded.test(d, pid)))
            .toArray();
    BlockAverager averager =
        new BlockAverager(model, BlockGrid.of(source.sampleRateHz()), flagMask);
    Samples samples = new Samples();
    BlockSeries series = new BlockSeries();
    int[] chosen = spread(pids, MOST_PIDS);
    try (ScanReader reader = source.open()) {
      for (int i = 0; i < chosen.length; i++) {
        int pid = chosen[i];
        Scan scan = reader.read(pid);
        for (int tried = 0; tried < Math.min(MOST_TRIES, detectors.length); tried++) {
          int detector = detectors[(i + tried) % detectors.length];
          if (!isExcluded.test(detector, pid) && scan.load(detector, samples)) {
            averager.average(samples, detector, scan.velocityMetresPerSecond(), series);
            if (series.goodSamples() > 0) {
              trials.add(new Trial(pid, new DipoleFit(series, model.layout())));
              break;
            }
          }
        }
      }
    }
  }

  /** True if some PID rules the dipole out, and none shows it. */
  boolean lacksDipole() {
    List<DipoleFit.Gains> gains = trials.stream().flatMap(t -> t.fit.gains().stream()).toList();
    return gains.stream().anyMatch(DipoleSurvey::rulesOutDipole)
        && gains.stream().noneMatch(each -> isSeen(each.dipole()) && !rulesOutDipole(each));
  }

  /** Gains need not be near 1, so a faint dipole is absent only if the sky is not faint too. */
  private static boolean rulesOutDipole(DipoleFit.Gains gains) {
    double largest = Math.abs(gains.dipole().value()) + SIGNIFICANCE * gains.dipole().error();
    Optional<Estimate> sky = gains.sky().filter(DipoleSurvey::isSeen);
    return sky.isPresent()
        ? largest < ABSENT_SHARE * Math.min(1, Math.abs(sky.get().value()))
        : largest < ABSENT_SHARE && !isSeen(gains.dipole());
  }

  private static boolean isSeen(Estimate amplitude) {
    return Math.abs(amplitude.value()) > SIGNIFICANCE * amplitude.error();
  }

  /** Tests another velocity, given as what it adds to the source's in each PID, in m/s. */
  Finding test(IntFunction<double[]> departureInPid) {
    double[] shares =
        trials.stream()
            .flatMap(trial -> trial.fit.share(departureInPid.apply(trial.pid)).stream())
            .filter(share -> share.error() < LARGEST_SHARE_ERROR)
            .mapToDouble(Estimate::value)
            .toArray();
    // It is NaN if no PID is precise enough.
    return Finding.of(new Median().evaluate(shares));
  }

  /** At most so many of the PIDs, from the middles of equal stretches. */
  static int[] spread(int[] pids, int most) {
    int count = Math.min(most, pids.length);
    return IntStream.range(0, count)
        .map(i -> pids[(int) ((2L * i + 1) * pids.length / (2L * count))])
        .toArray();
  }

  static double[] difference(double[] one, double[] other) {
    return IntStream.range(0, one.length).mapToDouble(k -> one[k] - other[k]).toArray();
  }
}
