package org.gainsmith.run.input;

import java.util.Optional;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.run.input.DipoleSurvey.Finding;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.DipoleFit.Estimate;
import org.gainsmith.signal.PlateFit;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/** Tells which of two readings of a half-wave plate's angle the polarised sky shows. */
final class PlateSurvey {
  private static final int MOST_PIDS = 16;
  private static final int DETECTORS_PER_PID = 4;

  /** A wrong finding then needs an error of over five standard deviations. */
  private static final double LARGEST_SHARE_ERROR = 1.0 / 8;

  private final BlockAverager averager;
  private final Samples samples = new Samples();
  private final BlockSeries first = new BlockSeries();
  private final BlockSeries second = new BlockSeries();

  private PlateSurvey(SignalModel model, double sampleRateHz, int flagMask) {
    averager = new BlockAverager(model, new BlockGrid(1, sampleRateHz), flagMask);
  }

  /**
   * Pools the fits to a few PIDs spread over the band.
   *
   * @param other the band's data in the same PIDs, with the plate at other angles
   */
  static Finding test(BandInput band, ScanSource other) {
    int[] detectors = band.skyGroups().get(0);
    SignalModel model = band.sky().loadPlain(detectors);
    if (!model.layout().sky()) {
      return Finding.UNCLEAR;
    }
    PlateSurvey survey = new PlateSurvey(model, other.sampleRateHz(), band.flagMask());
    int[] pids = DipoleSurvey.spread(other.pids(), MOST_PIDS);
    double sum = 0;
    double weight = 0;
    try (ScanReader reader = band.source().open();
        ScanReader otherReader = other.open()) {
      for (int i = 0; i < pids.length; i++) {
        Scan scan = reader.read(pids[i]);
        Scan otherScan = otherReader.read(pids[i]);
        for (int k = 0; k < Math.min(DETECTORS_PER_PID, detectors.length); k++) {
          int detector = detectors[(i * DETECTORS_PER_PID + k) % detectors.length];
          Optional<Estimate> share = survey.fit(scan, otherScan, detector);
          if (share.isPresent()) {
            double precision = Math.pow(share.get().error(), -2);
            sum += precision * share.get().value();
            weight += precision;
          }
        }
      }
    }
    return 1 / Math.sqrt(weight) < LARGEST_SHARE_ERROR ? Finding.of(sum / weight) : Finding.UNCLEAR;
  }

  private Optional<Estimate> fit(Scan scan, Scan other, int detector) {
    return load(scan, detector, first) && load(other, detector, second)
        ? PlateFit.share(first, second)
        : Optional.empty();
  }

  private boolean load(Scan scan, int detector, BlockSeries into) {
    if (!scan.load(detector, samples)) {
      return false;
    }
    averager.average(samples, detector, scan.velocityMetresPerSecond(), into);
    return true;
  }
}
