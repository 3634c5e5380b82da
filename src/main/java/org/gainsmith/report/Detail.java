package org.gainsmith.report;

import java.util.List;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;

/**
 * How much a report shows of each detector, so that its size stays bounded however many there are.
 *
 * @param points along a plot that takes the page's width
 */
record Detail(int points) {
  /** Beyond these, detectors have their gain plot and their rows in the tables. */
  private static final int MAX_DETECTORS_IN_FULL = 24;

  static Detail forDetectors(int count) {
    return new Detail(Math.max(20, Math.min(500, 12_000 / count)));
  }

  Bins wide(BandInfo band) {
    return Bins.atMost(points, band.firstPid(), band.gridLength());
  }

  Bins narrow(BandInfo band) {
    return Bins.atMost(Math.max(100, points / 2), band.firstPid(), band.gridLength());
  }

  /** The detectors that get further plots; says so on the page if that is not all that are used. */
  List<DetectorInfo> inFull(Page page, Results results) {
    List<DetectorInfo> used =
        results.run().description().detectors().stream()
            .filter(detector -> results.gains(detector.number()).isPresent())
            .toList();
    if (used.size() <= MAX_DETECTORS_IN_FULL) {
      return used;
    }
    page.paragraph("Only the first " + MAX_DETECTORS_IN_FULL + " detectors are plotted here.");
    return used.subList(0, MAX_DETECTORS_IN_FULL);
  }
}
