package org.gainsmith.tod.observations;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Velocity;
import org.gainsmith.tod.VelocityTrack;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.PidPlan.Part;
import org.gainsmith.tod.pointing.DetectorPointing;

/** An open file, with the pointing and velocities that its detectors share in the latest PID. */
final class OpenRecording implements AutoCloseable {
  /** The velocity is held for this long. In half of it the Earth's changes by 0.36 m/s. */
  private static final double VELOCITY_STEP_SECONDS = 120;

  private record Shared(Part part, IntFunction<DetectorPointing> rows, VelocityTrack velocities) {}

  private final TodFile file;
  private final RecordingReader reader;
  private Optional<Shared> latest = Optional.empty();

  OpenRecording(Recording recording, TodFile.Scratch scratch) {
    file = new TodFile(recording.header().path(), scratch);
    try {
      reader = file.reading("its datasets", () -> recording.reader().apply(file));
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  /** Writes a row's signal and flags where the part lies in the PID, and returns its pointing. */
  JoinedPointing.Piece load(Part part, int row, Samples samples) {
    return file.reading("the samples of row " + row, () -> read(part, row, samples));
  }

  private JoinedPointing.Piece read(Part part, int row, Samples samples) {
    if (latest.isEmpty() || !isSame(latest.get().part, part)) {
      latest =
          Optional.of(
              new Shared(part, reader.pointing(part.first(), part.count()), velocities(part)));
    }
    DetectorPointing pointing = latest.get().rows.apply(row);
    int[] flags = samples.flags();
    Arrays.fill(flags, part.at(), part.end(), 0);
    reader.markBad(row, part.first(), part.count(), flags, part.at());
    pointing.unknown().stream().forEach(sample -> flags[part.at() + sample] = 1);
    reader.addSignal(row, part.first(), part.count(), samples.signal(), part.at());
    return new JoinedPointing.Piece(part.at(), part.count(), pointing, latest.get().velocities);
  }

  private static boolean isSame(Part one, Part other) {
    return one.first() == other.first() && one.count() == other.count();
  }

  private VelocityTrack velocities(Part part) {
    int step = (int) Math.max(1, VELOCITY_STEP_SECONDS * part.recording().span().rateHz());
    int[] firstSamples = new int[(part.count() - 1) / step + 1];
    Arrays.setAll(firstSamples, index -> index * step);
    double[][] velocities = new double[firstSamples.length][];
    for (int index = 0; index < velocities.length; index++) {
      int length = Math.min(step, part.count() - firstSamples[index]);
      velocities[index] = velocity(part.first() + firstSamples[index] + length / 2);
    }
    return new VelocityTrack(firstSamples, velocities);
  }

  /** The observer's velocity at one of the file's samples, in m/s. */
  double[] velocity(int sample) {
    double[] velocity = file.reading("its velocity", () -> reader.velocityMetresPerSecond(sample));
    Optional<String> problem = Velocity.problem(velocity);
    if (problem.isPresent()) {
      throw file.problem("the velocity at sample " + sample + ", in m/s, " + problem.get());
    }
    return velocity;
  }

  @Override
  public void close() {
    file.close();
  }
}
