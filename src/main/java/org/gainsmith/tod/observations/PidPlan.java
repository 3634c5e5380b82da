package org.gainsmith.tod.observations;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.gainsmith.io.BadInputException;
import org.gainsmith.tod.Limits;

/** Which samples of which files make up each PID. */
final class PidPlan {
  /** Gains are constant within a PID, so an observation longer than this must be cut. */
  private static final double LONGEST_OBSERVATION_DAYS = 3;

  /** Stored times are rounded; a sample this close before a PID's start is taken to be at it. */
  private static final double ROUNDING_SECONDS = 1e-5;

  /**
   * {@code count} samples of a file from {@code first} on, which are a PID's from {@code at} on.
   */
  record Part(Recording recording, int first, int count, int at) {
    double startSeconds() {
      return recording.span().secondsAt(first);
    }

    int end() {
      return at + count;
    }
  }

  /** A PID's parts in order of time. Those of different detectors may cover the same samples. */
  record Pid(List<Part> parts, int samples) {}

  private final TreeMap<Integer, Pid> pids = new TreeMap<>();

  PidPlan(List<Recording> recordings, Optional<Double> pidSeconds) {
    Map<Integer, List<Part>> parts =
        pidSeconds.isPresent() ? byTime(recordings, pidSeconds.get()) : byObservation(recordings);
    parts.forEach((pid, members) -> pids.put(pid, lineUp(members, pidSeconds.isPresent())));
  }

  int[] pids() {
    return pids.keySet().stream().mapToInt(Integer::intValue).toArray();
  }

  Pid pid(int pid) {
    return Objects.requireNonNull(pids.get(pid), () -> "the files have no PID " + pid);
  }

  private static Map<Integer, List<Part>> byObservation(List<Recording> recordings) {
    Map<Integer, List<Part>> parts = new TreeMap<>();
    double start = Double.NEGATIVE_INFINITY;
    int pid = 0;
    for (Recording recording :
        recordings.stream()
            .sorted(Comparator.comparingDouble(Recording::observationStartSeconds))
            .toList()) {
      TimeSpan span = recording.span();
      if (!span.sameSample(recording.observationStartSeconds(), start)) {
        start = recording.observationStartSeconds();
        pid++;
      }
      double days = (span.endSeconds() - start) / 86_400;
      if (days > LONGEST_OBSERVATION_DAYS + 1e-6) {
        throw tooLong(recording, String.format(Locale.ROOT, "%.1f days", days));
      }
      add(parts, pid, new Part(recording, 0, span.samples(), 0));
    }
    return parts;
  }

  private static Map<Integer, List<Part>> byTime(List<Recording> recordings, double seconds) {
    double origin =
        recordings.stream().mapToDouble(each -> each.span().startSeconds()).min().orElseThrow();
    Map<Integer, List<Part>> parts = new TreeMap<>();
    for (Recording recording : recordings) {
      TimeSpan span = recording.span();
      double late = span.startSeconds() - origin + ROUNDING_SECONDS;
      for (int first = 0; first < span.samples(); ) {
        double pid = 1 + Math.floor((late + first / span.rateHz()) / seconds);
        double next = Math.ceil((pid * seconds - late) * span.rateHz());
        int end = (int) Math.min(span.samples(), Math.max(first + 1, next));
        add(parts, (int) pid, new Part(recording, first, end - first, 0));
        first = end;
      }
    }
    return parts;
  }

  private static void add(Map<Integer, List<Part>> parts, int pid, Part part) {
    if (pid > Limits.MAX_PID) {
      throw new BadInputException(
          part.recording.header().path(),
          "reaches beyond PID " + Limits.MAX_PID + "; set a longer pid_seconds");
    }
    parts.computeIfAbsent(pid, fresh -> new ArrayList<>()).add(part);
  }

  /**
   * Places parts by their times. A gap between them is kept, as flagged samples, so that the noise
   * on its two sides is not taken as continuous. It is cut to the length of the part before it, so
   * that short observations far apart do not make a PID that is nearly all gaps.
   */
  private static Pid lineUp(List<Part> parts, boolean cutByTime) {
    parts.sort(Comparator.comparingDouble(Part::startSeconds));
    List<Part> placed = new ArrayList<>();
    Part previous = parts.get(0);
    long samples = 0;
    for (Part part : parts) {
      double apart = part.startSeconds() - previous.startSeconds();
      long onTime = previous.at + Math.round(apart * previous.recording.span().rateHz());
      long at = Math.min(onTime, samples + previous.count);
      samples = Math.max(samples, at + part.count);
      if (samples > Limits.MAX_SAMPLES) {
        String length = "over " + Limits.MAX_SAMPLES + " samples";
        throw cutByTime
            ? new BadInputException(
                part.recording.header().path(),
                "gives a PID of " + length + "; set a shorter pid_seconds")
            : tooLong(part.recording, length);
      }
      previous = new Part(part.recording, part.first, part.count, (int) at);
      placed.add(previous);
    }
    return new Pid(List.copyOf(placed), (int) samples);
  }

  private static BadInputException tooLong(Recording recording, String length) {
    return new BadInputException(
        recording.header().path(),
        "belongs to an observation of "
            + length
            + ", too long for one PID; set pid_seconds, the time over which a gain is constant,"
            + " such as 3600");
  }
}
