package org.gainsmith.tod.litebird;

import io.jhdf.api.Dataset;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import org.gainsmith.sky.Frame;
import org.gainsmith.tod.files.Attributes;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.TimeSpan;
import org.gainsmith.tod.pointing.Attitude;
import org.gainsmith.tod.pointing.DetectorPointing;
import org.gainsmith.tod.pointing.PlateAngles;
import org.gainsmith.tod.pointing.Quaternion;

/**
 * The pointing in one litebird_sim file. Stored angles are the simulator's own result, and are
 * preferred to the quaternions that they came from.
 *
 * <p>The simulator's orientation is α − π/2, and a detector's polarisation angle p is added to it.
 * So the polarisation axis lies at α − π/2 + p, and behind a plate γ = p.
 */
final class LitebirdPointing {
  static final String BORESIGHT = "pointing_provider_rot_quaternion";
  static final String ANGLES = "pointings";
  static final String PLATE = "pointing_provider_hwp";
  static final String PLATE_ANGLE = "hwp_angle";
  static final String PLATE_SPEED = "ang_speed_radpsec";

  /** Rounded times may put a sample this far outside the quaternions, in steps between them. */
  private static final double SLACK_STEPS = 1e-3;

  private final TodFile file;
  private final FileHeader<LitebirdDetails> header;
  private final LitebirdReader.Reading reading;
  private final TimeSpan span;
  private final Optional<TimeSeries> angles;
  private final Optional<TimeSeries> plateAngles;
  private final Optional<TimeSeries> boresight;
  private final int knots;
  private final double knotRateHz;

  LitebirdPointing(
      TodFile file, FileHeader<LitebirdDetails> header, LitebirdReader.Reading reading) {
    this.file = file;
    this.header = header;
    this.reading = reading;
    span = header.span();
    int rows = header.detectors().size();
    angles = find(ANGLES).map(found -> TimeSeries.byRow(file, found, rows, span.samples(), 3));
    plateAngles = find(PLATE_ANGLE).map(found -> TimeSeries.shared(file, found, span.samples(), 1));
    Optional<Dataset> stored = find(BORESIGHT).filter(any -> angles.isEmpty());
    knots = stored.map(found -> TimeSeries.length(file, found, 0)).orElse(0);
    boresight = stored.map(found -> TimeSeries.shared(file, found, knots, 4));
    knotRateHz =
        stored.map(found -> new Attributes(file, found).number("sampling_rate_hz")).orElse(0.0);
  }

  private Optional<Dataset> find(String name) {
    return file.find(file.root(), name, Dataset.class);
  }

  /** The pointing of each row for these samples. */
  IntFunction<DetectorPointing> read(int first, int count) {
    Optional<PlateAngles> plate =
        header.hasPlate() ? Optional.of(plate(first, count)) : Optional.empty();
    if (angles.isPresent()) {
      return row -> pointing(row, fromAngles(row, first, count), Quaternion.IDENTITY, plate);
    }
    double place = (span.startSeconds() - reading.quaternionStartSeconds()) * knotRateHz;
    Window window = window(place + first / span.rateHz() * knotRateHz, count);
    Quaternion[] shared = window.read(boresight.orElseThrow());
    Attitude attitude = window.interpolate(shared);
    return row -> {
      Dataset own =
          file.dataset(file.root(), String.format(Locale.ROOT, "rot_quaternion_%04d", row));
      if (own.getSize() == 4) {
        Quaternion offset = Quaternion.of(file.numbers(own, 4), 0);
        if (!offset.isRotation()) {
          throw file.problem(own, "is not a rotation");
        }
        return pointing(row, attitude, offset.unit(), plate);
      }
      // A detector that moves is combined with the boresight at each knot, before interpolating.
      Quaternion[] moving = window.read(TimeSeries.shared(file, own, knots, 4));
      Arrays.setAll(moving, knot -> shared[knot].times(moving[knot]));
      return pointing(row, window.interpolate(moving), Quaternion.IDENTITY, plate);
    };
  }

  private DetectorPointing pointing(
      int row, Attitude attitude, Quaternion offset, Optional<PlateAngles> plate) {
    double angle = header.detectors().get(row).polarisationAngleRadians();
    return new DetectorPointing(
        attitude, offset.times(Quaternion.aboutZ(angle - Math.PI / 2)), plate, angle);
  }

  private Attitude fromAngles(int row, int first, int count) {
    double[] stored = angles.orElseThrow().read(row, first, count);
    return Attitude.sampled(
        count,
        reading.frame(),
        i ->
            Quaternion.ofAngles(stored[3 * i], stored[3 * i + 1], stored[3 * i + 2] + Math.PI / 2));
  }

  private PlateAngles plate(int first, int count) {
    if (plateAngles.isPresent()) {
      return PlateAngles.sampled(plateAngles.get().read(0, first, count));
    }
    Attributes plate = new Attributes(file, file.dataset(file.root(), PLATE));
    double radiansPerSample = plate.number(PLATE_SPEED) / span.rateHz();
    // Time blocks are whole samples apart, which is more exact than their stored times.
    double samplesBefore =
        Math.rint((span.startSeconds() - reading.observationStartSeconds()) * span.rateHz());
    double firstRadians =
        plate.number("start_angle_rad") + (samplesBefore + first) * radiansPerSample;
    return PlateAngles.steady(count, firstRadians, radiansPerSample);
  }

  private Window window(double firstPlace, int count) {
    double stepsPerSample = knotRateHz / span.rateHz();
    double lastPlace = firstPlace + (count - 1) * stepsPerSample;
    if (!(knots > 1 && stepsPerSample > 0)
        || firstPlace < -SLACK_STEPS
        || lastPlace > knots - 1 + SLACK_STEPS) {
      throw file.problem("/" + BORESIGHT + " does not cover the time of its samples");
    }
    int from = Math.min(knots - 2, (int) firstPlace);
    int to = Math.min(knots, (int) lastPlace + 2);
    return new Window(from, to - from, count, firstPlace - from, stepsPerSample, reading.frame());
  }

  /** The knots around a run of samples. A file may hold those of the whole mission. */
  private record Window(
      int firstKnot, int knots, int count, double firstPlace, double stepsPerSample, Frame frame) {
    Quaternion[] read(TimeSeries quaternions) {
      double[] values = quaternions.read(0, firstKnot, knots);
      Quaternion[] rotations = new Quaternion[knots];
      Arrays.setAll(rotations, knot -> Quaternion.of(values, 4 * knot));
      return rotations;
    }

    Attitude interpolate(Quaternion[] rotations) {
      return Attitude.interpolated(count, frame, rotations, firstPlace, stepsPerSample);
    }
  }
}
