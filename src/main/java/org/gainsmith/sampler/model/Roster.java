package org.gainsmith.sampler.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;

/** All the run's detectors, numbered through the bands in order. Every rank knows it. */
public record Roster(List<ReducedBand> bands, List<Entry> entries) {
  /** A detector's place: its band, and its index within that. */
  public record Entry(int band, int index) {}

  public static Roster of(List<ReducedBand> bands) {
    List<Entry> entries = new ArrayList<>();
    for (int band = 0; band < bands.size(); band++) {
      for (int index = 0; index < bands.get(band).detectors().size(); index++) {
        entries.add(new Entry(band, index));
      }
    }
    return new Roster(bands, entries);
  }

  public int size() {
    return entries.size();
  }

  public int bandOf(int detector) {
    return entries.get(detector).band();
  }

  public IntStream detectorsOf(int band) {
    return IntStream.range(0, size()).filter(detector -> bandOf(detector) == band);
  }

  public DetectorGrams grams(int detector) {
    return bands.get(bandOf(detector)).loader().apply(entries.get(detector).index());
  }

  /** Why a band has no detector to calibrate, from what became of its first one's PIDs. */
  String whyUnusable(int band) {
    int detector = detectorsOf(band).findFirst().orElseThrow();
    Map<PidStatus, Integer> counts = new EnumMap<>(PidStatus.class);
    Arrays.stream(grams(detector).status())
        .forEach(status -> counts.merge(status, 1, Integer::sum));
    List<String> reasons = new ArrayList<>();
    counts.forEach(
        (status, count) ->
            reasons.add(
                (status == PidStatus.ACCEPTED ? "no sky above the noise" : status.reason())
                    + " in "
                    + count));
    return "Of the PIDs of " + label(detector) + ": " + String.join(", ", reasons);
  }

  /** Such as {@code 030/27M}. */
  public String label(int detector) {
    ReducedBand band = bands.get(bandOf(detector));
    return band.name() + "/" + band.detectors().get(entries.get(detector).index());
  }
}
