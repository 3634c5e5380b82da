package org.gainsmith.report;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.compare.Curve;
import org.gainsmith.chain.compare.Solution;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;

/** A simulation's true gains, set against the posterior. Whatever is not known is NaN. */
final class Truth {
  private final Results results;
  private final Map<Integer, Curve> curves = new HashMap<>();

  Truth(Results results, Optional<Solution> table) {
    this.results = results;
    for (DetectorInfo detector : results.run().description().detectors()) {
      table
          .flatMap(found -> found.find(detector.band().name(), detector.name()))
          .filter(curve -> accepted(detector).anyMatch(pid -> curve.indexOf(pid) >= 0))
          .ifPresent(curve -> curves.put(detector.number(), curve));
    }
  }

  boolean known() {
    return !curves.isEmpty();
  }

  double gain(DetectorInfo detector, int pid) {
    Curve curve = curves.get(detector.number());
    return curve == null ? Double.NaN : curve.gainAt(pid);
  }

  /** The mean over the band's used detectors of their means over accepted PIDs. */
  double g0(BandInfo band) {
    return results.run().description().detectors().stream()
        .filter(d -> d.band().equals(band) && results.gains(d.number()).isPresent())
        .mapToDouble(d -> accepted(d).mapToDouble(pid -> gain(d, pid)).average().orElse(Double.NaN))
        .average()
        .orElse(Double.NaN);
  }

  /** The rms of (mean − truth)/σ over accepted PIDs; near 1 when the error bars are right. */
  double rmsPull(DetectorInfo detector, GainPosterior gains) {
    int first = detector.band().firstPid();
    return Math.sqrt(
        accepted(detector)
            .mapToDouble(
                p -> (gains.mean()[p - first] - gain(detector, p)) / gains.sigma()[p - first])
            .filter(Double::isFinite)
            .map(pull -> pull * pull)
            .average()
            .orElse(Double.NaN));
  }

  private IntStream accepted(DetectorInfo detector) {
    return Arrays.stream(detector.band().pids()).filter(pid -> results.accepted(detector, pid));
  }
}
