package org.gainsmith.tod.observations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.PidPlan.Part;

/**
 * Reads PIDs from the parts of files that make them up. Only the files of the latest detector stay
 * open: the next detector, and the next PID, are most often in the same ones.
 */
final class ObservationReader implements ScanReader {
  private final ObservationSource source;
  private final PidPlan plan;
  private final TodFile.Scratch scratch = new TodFile.Scratch();
  private final Map<String, OpenRecording> openFiles = new HashMap<>();

  ObservationReader(ObservationSource source, PidPlan plan) {
    this.source = source;
    this.plan = plan;
  }

  @Override
  public Scan read(int pid) {
    return new JoinedScan(plan.pid(pid));
  }

  private OpenRecording open(Part part) {
    return openFiles.computeIfAbsent(
        fileOf(part), file -> new OpenRecording(part.recording(), scratch));
  }

  private void closeAllBut(List<Part> parts) {
    Set<String> needed = parts.stream().map(ObservationReader::fileOf).collect(Collectors.toSet());
    for (String file : List.copyOf(openFiles.keySet())) {
      if (!needed.contains(file)) {
        Optional.ofNullable(openFiles.remove(file)).ifPresent(OpenRecording::close);
      }
    }
  }

  private static String fileOf(Part part) {
    return part.recording().header().file();
  }

  @Override
  public void close() {
    closeAllBut(List.of());
  }

  private final class JoinedScan implements Scan {
    private final PidPlan.Pid pid;
    private Optional<double[]> velocity = Optional.empty();

    JoinedScan(PidPlan.Pid pid) {
      this.pid = pid;
    }

    @Override
    public int sampleCount() {
      return pid.samples();
    }

    /** Near the middle of the PID. The templates use the one at each sample instead. */
    @Override
    public double[] velocityMetresPerSecond() {
      if (velocity.isEmpty()) {
        int middle = pid.samples() / 2;
        Part part =
            pid.parts().stream()
                .min(Comparator.comparingInt(each -> Math.abs(nearest(each, middle) - middle)))
                .orElseThrow();
        int sample = part.first() + nearest(part, middle) - part.at();
        closeAllBut(pid.parts());
        velocity = Optional.of(open(part).velocity(sample));
      }
      return velocity.get().clone();
    }

    private static int nearest(Part part, int sample) {
      return Math.max(part.at(), Math.min(part.end() - 1, sample));
    }

    @Override
    public double startMjd() {
      Part first = pid.parts().get(0);
      return first.recording().span().mjdAt(first.first());
    }

    @Override
    public Optional<NoiseSpectrum> noise(int detector) {
      return partsOf(detector).stream()
          .findFirst()
          .flatMap(part -> stored(part, detector).noise(source.sampleRateHz()));
    }

    @Override
    public boolean load(int detector, Samples samples) {
      List<Part> parts = partsOf(detector);
      if (parts.isEmpty()) {
        return false;
      }
      closeAllBut(parts);
      samples.reset(pid.samples(), AngleGrid.FINE);
      Arrays.fill(samples.signal(), 0, pid.samples(), 0);
      Arrays.fill(samples.flags(), 0, pid.samples(), 1);
      List<JoinedPointing.Piece> pieces = new ArrayList<>();
      for (Part part : parts) {
        pieces.add(open(part).load(part, source.row(part.recording(), detector), samples));
      }
      samples.setExactPointing(
          JoinedPointing.of(pieces, stored(parts.get(0), detector).efficiency()));
      return true;
    }

    private List<Part> partsOf(int detector) {
      return pid.parts().stream()
          .filter(part -> source.row(part.recording(), detector) != ObservationSource.ABSENT)
          .toList();
    }

    private StoredDetector stored(Part part, int detector) {
      return part.recording().header().detectors().get(source.row(part.recording(), detector));
    }
  }
}
