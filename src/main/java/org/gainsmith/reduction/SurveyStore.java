package org.gainsmith.reduction;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.NoiseSurvey.Finding;
import org.gainsmith.reduction.NoiseSurvey.Misfit;
import org.gainsmith.reduction.ReductionTask.GivenNoise;
import org.gainsmith.signal.BlockAverager;

/**
 * Shares a task's {@link NoiseSurvey} among the ranks, and keeps it with the cache so that a later
 * start needs neither maps nor samples.
 */
public final class SurveyStore {
  private static final Hdf5Format FORMAT = new Hdf5Format("gainsmith-noise-survey", 1);
  private static final String FILE = "noise_survey.h5";
  private static final String DATASET = "findings";
  private static final int ROW = 8;

  private SurveyStore() {}

  /**
   * The findings for the task's detectors, in their order. Collective.
   *
   * @param folder unique to the task's inputs
   * @param rival another reading of the task's given noise
   */
  public static List<Finding> findOrMake(
      ReductionTask task, Optional<GivenNoise> rival, Path folder, Communicator world) {
    int slots = task.detectors().length;
    Optional<double[]> stored = world.rank() == 0 ? read(folder.resolve(FILE)) : Optional.empty();
    double[] rows = stored.orElseGet(() -> new double[slots * ROW]);
    boolean found = world.any(stored.isPresent());
    if (!found && world.rank() < slots) {
      BlockAverager averager =
          new BlockAverager(
              task.model().get(), BlockGrid.of(task.source().sampleRateHz()), task.flagMask());
      for (int slot = world.rank(); slot < slots; slot += world.size()) {
        Finding finding = NoiseSurvey.of(task, averager, rival, task.detectors()[slot]);
        System.arraycopy(toRow(finding), 0, rows, slot * ROW, ROW);
      }
    }
    world.sum(rows);
    // A cache from before there were surveys is left as it is, and may be read-only.
    if (!found && world.rank() == 0 && new GramCache(folder, task).list().isEmpty()) {
      write(folder, rows);
    }
    return IntStream.range(0, slots)
        .mapToObj(slot -> ofRow(Arrays.copyOfRange(rows, slot * ROW, (slot + 1) * ROW)))
        .toList();
  }

  /**
   * Runs that share a cache may write at the same time, so each does so under a name of its own.
   */
  private static void write(Path folder, double[] rows) {
    Path own = folder.resolve(UUID.randomUUID() + "_" + FILE);
    Hdf5Writer.write(own, FORMAT, out -> out.put(DATASET, rows));
    try {
      Files.move(own, folder.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new RunFailedException(
          "cannot write " + folder.resolve(FILE) + ": " + IoErrors.reason(e), e);
    }
  }

  /** Empty if the file is missing or damaged. */
  private static Optional<double[]> read(Path file) {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    try (Hdf5Reader in = Hdf5Reader.open(file, FORMAT)) {
      in.verify();
      return Optional.of(in.doubles(DATASET));
    } catch (BadInputException damaged) {
      return Optional.empty();
    }
  }

  private static double[] toRow(Finding finding) {
    return new double[] {
      finding.bump().height(),
      finding.bump().peakHz(),
      finding.bump().widthDecades(),
      finding.given().errorFactor(),
      finding.given().sigmas(),
      finding.rival().errorFactor(),
      finding.rival().sigmas(),
      finding.rivalsLead()
    };
  }

  private static Finding ofRow(double[] row) {
    return new Finding(
        NoiseBump.orNone(row[0], row[1], row[2]),
        new Misfit(row[3], row[4]),
        new Misfit(row[5], row[6]),
        row[7]);
  }
}
