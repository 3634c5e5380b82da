package org.gainsmith.tod.toast;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.gainsmith.sky.Frame;
import org.gainsmith.tod.files.Attributes;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.DataUnit;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.RecordingReader;
import org.gainsmith.tod.observations.StoredDetector;
import org.gainsmith.tod.observations.TimeSpan;
import org.gainsmith.tod.pointing.Attitude;
import org.gainsmith.tod.pointing.DetectorPointing;
import org.gainsmith.tod.pointing.PlateAngles;
import org.gainsmith.tod.pointing.Quaternion;

/** Reads the samples of one TOAST observation. */
final class ToastReader implements RecordingReader {
  /** The bits that TOAST's map-maker cuts in a detector's flags, and in the shared ones. */
  private static final long DETECTOR_MASK = 7;

  private static final long SHARED_MASK = 15;
  private static final String BORESIGHT = "boresight_radec";
  private static final String WHOLE_DETECTOR_FLAGS = "observation_detector_flags";

  private record Component(DetectorField values, DataUnit unit) {}

  private final TodFile file;
  private final FileHeader<ToastDetails> header;
  private final Focalplane focalplane;
  private final List<Component> components = new ArrayList<>();
  private final TimeSeries times;
  private final TimeSeries boresight;
  private final Frame boresightFrame;
  private final TimeSeries velocity;
  private final Optional<TimeSeries> plate;
  private final Optional<TimeSeries> sharedFlags;
  private final Optional<DetectorField> detectorFlags;
  private final JsonNode wholeDetectorFlags;
  private final long detectorMask;
  private final long sharedMask;
  private double[] flagValues = new double[0];

  ToastReader(TodFile file, FileHeader<ToastDetails> header, ReadingOptions options) {
    this.file = file;
    this.header = header;
    focalplane = new Focalplane(file);
    int rows = header.detectors().size();
    int samples = header.span().samples();
    for (Node field : ToastFormat.components(file, options)) {
      components.add(
          new Component(
              DetectorField.of(file, field, rows, samples),
              ToastFormat.unit(file, field, options)));
    }
    Group shared = file.group(file.root(), "shared");
    times = TimeSeries.shared(file, file.dataset(shared, "times"), samples, 1);
    Optional<Dataset> galactic = galacticBoresight(shared);
    Dataset stored = galactic.orElseGet(() -> file.dataset(shared, BORESIGHT));
    boresight = TimeSeries.shared(file, stored, samples, 4);
    boresightFrame = galactic.isPresent() ? Frame.GALACTIC : header.details().frame();
    velocity = TimeSeries.shared(file, file.dataset(shared, "velocity"), samples, 3);
    plate = optional(shared, ToastFormat.PLATE_ANGLE);
    sharedFlags = optional(shared, "flags");
    detectorFlags =
        file.find(file.group(file.root(), "detdata"), "flags", Node.class)
            .map(field -> DetectorField.of(file, field, rows, samples));
    Attributes root = new Attributes(file, file.root());
    wholeDetectorFlags =
        root.has(WHOLE_DETECTOR_FLAGS)
            ? root.json(WHOLE_DETECTOR_FLAGS)
            : MissingNode.getInstance();
    detectorMask = options.flagMask().orElse(DETECTOR_MASK);
    sharedMask = options.flagMask().orElse(SHARED_MASK);
  }

  /**
   * The boresight as TOAST turned it to scan a Galactic map, if that was saved. Its ecliptic lies
   * 2″ from ours, which is enough to put an odd sample into another pixel than the one it was read
   * from.
   */
  private Optional<Dataset> galacticBoresight(Group shared) {
    return switch (header.details().frame()) {
      case ECLIPTIC -> file.find(shared, BORESIGHT + "_E2G", Dataset.class);
      case EQUATORIAL -> file.find(shared, BORESIGHT + "_C2G", Dataset.class);
      case GALACTIC -> Optional.empty();
    };
  }

  private Optional<TimeSeries> optional(Group shared, String name) {
    return file.find(shared, name, Dataset.class)
        .map(dataset -> TimeSeries.shared(file, dataset, header.span().samples(), 1));
  }

  @Override
  public void addSignal(int row, int first, int count, double[] sums, int at) {
    for (Component component : components) {
      double factor = component.unit.factor(header.detectors().get(row));
      component.values.addTo(row, first, count, factor, sums, at);
    }
  }

  @Override
  public void markBad(int row, int first, int count, int[] flags, int at) {
    if ((wholeDetectorFlags.path(header.detectors().get(row).name()).asLong() & detectorMask)
        != 0) {
      Arrays.fill(flags, at, at + count, 1);
      return;
    }
    if (sharedFlags.isPresent()) {
      sharedFlags.get().addTo(0, first, count, 1, clearedValues(count), 0);
      mark(sharedMask, count, flags, at);
    }
    if (detectorFlags.isPresent()) {
      detectorFlags.get().addTo(row, first, count, 1, clearedValues(count), 0);
      mark(detectorMask, count, flags, at);
    }
  }

  private double[] clearedValues(int count) {
    if (flagValues.length < count) {
      flagValues = new double[count];
    }
    Arrays.fill(flagValues, 0, count, 0);
    return flagValues;
  }

  private void mark(long mask, int count, int[] flags, int at) {
    double[] values = flagValues;
    for (int i = 0; i < count; i++) {
      if (values[i] != 0 && ((long) values[i] & mask) != 0) {
        flags[at + i] = 1;
      }
    }
  }

  @Override
  public IntFunction<DetectorPointing> pointing(int first, int count) {
    checkEvenlySpaced(first, count);
    double[] quaternions = boresight.read(0, first, count);
    Attitude attitude =
        Attitude.sampled(count, boresightFrame, i -> Quaternion.of(quaternions, 4 * i));
    Optional<PlateAngles> angles =
        plate.map(stored -> PlateAngles.sampled(stored.read(0, first, count)));
    return row -> {
      StoredDetector detector = header.detectors().get(row);
      return new DetectorPointing(
          attitude,
          focalplane.offset(detector.name()),
          angles,
          detector.polarisationAngleRadians());
    };
  }

  /** The rate was taken from the first and last times, and the noise model needs it steady. */
  private void checkEvenlySpaced(int first, int count) {
    TimeSpan span = header.span();
    double[] stored = times.read(0, first, count);
    double secondsPerSample = 1 / span.rateHz();
    for (int i = 0; i < count; i++) {
      if (!span.sameSample(stored[i], span.startSeconds() + (first + i) * secondsPerSample)) {
        throw file.problem("/shared/times is not evenly spaced, at sample " + (first + i));
      }
    }
  }

  @Override
  public double[] velocityMetresPerSecond(int sample) {
    double[] stored = new double[3];
    velocity.addTo(0, sample, 1, 1e3, stored, 0);
    return header.details().frame().toGalactic(stored);
  }
}
