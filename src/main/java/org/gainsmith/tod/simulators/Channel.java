package org.gainsmith.tod.simulators;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.gainsmith.tod.observations.StoredDetector;

/**
 * The detectors of one frequency.
 *
 * @param frequencyGhz the mean of theirs; zero if the files give none
 */
public record Channel(double frequencyGhz, List<StoredDetector> detectors) {
  /** Band centres scatter within a channel; real channels lie 10 % or more apart. */
  private static final double WIDEST_GAP = 1.04;

  /** Groups detectors by frequency, from the lowest, and keeps their order within each group. */
  static List<Channel> group(Collection<StoredDetector> detectors) {
    double[] sorted =
        detectors.stream().mapToDouble(StoredDetector::frequencyGhz).sorted().toArray();
    List<Channel> channels = new ArrayList<>();
    for (int from = 0, last = 0; last < sorted.length; last++) {
      if (last + 1 == sorted.length || sorted[last + 1] > WIDEST_GAP * sorted[last]) {
        double lowest = sorted[from];
        double highest = sorted[last];
        List<StoredDetector> members =
            detectors.stream()
                .filter(each -> each.frequencyGhz() >= lowest && each.frequencyGhz() <= highest)
                .toList();
        double above =
            members.stream().mapToDouble(each -> each.frequencyGhz() - lowest).average().orElse(0);
        channels.add(new Channel(lowest + above, members));
        from = last + 1;
      }
    }
    return channels;
  }

  /** The frequency in three digits, such as 060. */
  public String name() {
    return String.format(Locale.ROOT, "%03d", Math.round(frequencyGhz));
  }

  boolean isNear(double otherGhz) {
    return otherGhz <= WIDEST_GAP * frequencyGhz && frequencyGhz <= WIDEST_GAP * otherGhz;
  }
}
