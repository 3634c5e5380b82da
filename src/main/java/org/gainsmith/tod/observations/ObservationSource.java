package org.gainsmith.tod.observations;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.DoubleStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.tod.ExactPointing;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.files.ContentDigest;

/** One band of a simulator's files, put together into PIDs. Making it opens no file. */
public final class ObservationSource implements ScanSource {
  /** Stands for the row of a detector that a file does not hold. */
  static final int ABSENT = -1;

  /** Rates that come from stored times differ by their rounding. */
  private static final double RATE_TOLERANCE = 1e-5;

  private final List<Recording> recordings;
  private final List<StoredDetector> detectors;
  private final List<String> names;
  private final Optional<Double> pidSeconds;
  private final PidPlan plan;

  /** The row of each of the band's detectors, for each list of detectors that a file has. */
  private final IdentityHashMap<List<StoredDetector>, int[]> rows = new IdentityHashMap<>();

  public ObservationSource(
      List<Recording> recordings, List<StoredDetector> detectors, Optional<Double> pidSeconds) {
    this.recordings =
        recordings.stream()
            .sorted(Comparator.comparingDouble(each -> each.span().startSeconds()))
            .toList();
    this.detectors = List.copyOf(detectors);
    this.pidSeconds = pidSeconds;
    names = detectors.stream().map(StoredDetector::name).toList();
    recordings.forEach(each -> rows.computeIfAbsent(each.header().detectors(), this::findRows));
    checkThatFilesFit();
    plan = new PidPlan(this.recordings, pidSeconds);
  }

  private int[] findRows(List<StoredDetector> stored) {
    Map<String, Integer> rowOf = new HashMap<>();
    for (int row = 0; row < stored.size(); row++) {
      rowOf.put(stored.get(row).name(), row);
    }
    return names.stream().mapToInt(name -> rowOf.getOrDefault(name, ABSENT)).toArray();
  }

  private void checkThatFilesFit() {
    Recording[] latest = new Recording[names.size()];
    for (Recording recording : recordings) {
      TimeSpan span = recording.span();
      if (Math.abs(span.rateHz() / sampleRateHz() - 1) > RATE_TOLERANCE) {
        throw new BadInputException(
            recording.header().path(),
            "is sampled at %s Hz, but %s at %s Hz; a band has one rate"
                .formatted(span.rateHz(), recordings.get(0).header().file(), sampleRateHz()));
      }
      for (int detector = 0; detector < latest.length; detector++) {
        if (row(recording, detector) == ABSENT) {
          continue;
        }
        Recording before = latest[detector];
        if (before != null
            && (before.span().endSeconds() - span.startSeconds()) * span.rateHz() > 0.5) {
          throw new BadInputException(
              recording.header().path(),
              "overlaps %s in time for detector %s; `files` must name one simulation"
                  .formatted(before.header().file(), names.get(detector)));
        }
        latest[detector] = recording;
      }
    }
  }

  /** The detector's row in a file, or {@link #ABSENT}. */
  int row(Recording recording, int detector) {
    return rows.computeIfAbsent(recording.header().detectors(), this::findRows)[detector];
  }

  public int fileCount() {
    return recordings.size();
  }

  @Override
  public List<String> detectors() {
    return names;
  }

  @Override
  public int[] pids() {
    return plan.pids();
  }

  @Override
  public double sampleRateHz() {
    return recordings.get(0).span().rateHz();
  }

  @Override
  public int nside() {
    return ExactPointing.NSIDE;
  }

  @Override
  public double polarisationAngleRadians(int detector) {
    return detectors.get(detector).polarisationAngleRadians();
  }

  public boolean hasHalfWavePlate() {
    return recordings.stream().anyMatch(each -> each.header().hasPlate());
  }

  @Override
  public double cost(int pid) {
    return plan.pid(pid).samples();
  }

  @Override
  public ScanReader open() {
    return new ObservationReader(this, plan);
  }

  @Override
  public String fingerprint() {
    return fingerprint(new SingleRank());
  }

  @Override
  public String fingerprint(Communicator ranks) {
    long[] checksums =
        ContentDigest.ofAll(recordings.size(), i -> recordings.get(i).header().path(), ranks);
    // The checksum of a large file covers only pieces of it, so its header is added.
    IdentityHashMap<List<StoredDetector>, UUID> described = new IdentityHashMap<>();
    String[] files = new String[checksums.length];
    for (int i = 0; i < files.length; i++) {
      Recording recording = recordings.get(i);
      TimeSpan span = recording.span();
      files[i] =
          List.of(
                  checksums[i],
                  exactly(span.startSeconds(), span.rateHz(), recording.observationStartSeconds()),
                  described.computeIfAbsent(recording.header().detectors(), list -> digest(list)),
                  recording.reading())
              .toString();
    }
    Arrays.sort(files);
    return "observations-"
        + digest(List.of(names, exactly(pidSeconds.orElse(0.0)), List.of(files)).toString());
  }

  /** Numbers as text that is the same in every release of Java. */
  public static String exactly(double... values) {
    return DoubleStream.of(values).mapToObj(Double::toHexString).toList().toString();
  }

  private static UUID digest(List<StoredDetector> detectors) {
    StringBuilder text = new StringBuilder();
    for (StoredDetector each : detectors) {
      text.append(each.name())
          .append(exactly(each.frequencyGhz(), each.efficiency(), each.polarisationAngleRadians()))
          .append(exactly(each.netKelvinRootSeconds(), each.kneeHz(), each.slope()));
    }
    return digest(text.toString());
  }

  private static UUID digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
  }
}
