package org.gainsmith.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.PidTimes;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.report.plot.TimeAxis;

/**
 * How much a report shows of each detector, so that its size stays bounded however many there are.
 *
 * @param points along a plot that takes the page's width
 * @param times by band
 */
record Detail(int points, Map<String, PidTimes> times) {
  /** Beyond these, detectors have their gain plot and their rows in the tables. */
  private static final int MAX_DETECTORS_IN_FULL = 24;

  static Detail of(StoredRun run) {
    Map<String, PidTimes> times = new LinkedHashMap<>();
    run.description().bands().forEach(band -> times.put(band.name(), PidTimes.of(run, band)));
    return new Detail(pointsFor(run.description().detectors().size()), times);
  }

  static int pointsFor(int detectors) {
    return Math.max(20, Math.min(500, 12_000 / detectors));
  }

  Bins wide(BandInfo band) {
    return bins(points, band);
  }

  Bins narrow(BandInfo band) {
    return bins(Math.max(100, points / 2), band);
  }

  private Bins bins(int count, BandInfo band) {
    return Bins.atMost(
        count, band.grid(), Optional.ofNullable(times.get(band.name())).flatMap(TimeAxis::of));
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
