package org.gainsmith.tod.litebird;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.gainsmith.io.BadInputException;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.UnknownTimeSplit;

/**
 * Finds when each file's observation began, which is when its plate was at its starting angle.
 *
 * <p>litebird_sim shares the time among ranks in one of two ways. Either each rank gets whole
 * observations, one after another, or every observation is cut into blocks, one for each rank. The
 * order of the ranks tells which, unless each rank wrote just one file.
 */
final class TimeBlocks {
  /** An error of 5″ in the plate's angle, which is one of 10″ in ψ. */
  private static final double PLATE_TOLERANCE_RADIANS = Math.toRadians(5 / 3600.0);

  private static final String QUESTION =
      "; set time_split to \"blocks\" if the ranks shared each observation"
          + " (split_list_over_processes=False), or else to \"observations\"";

  private record Place(int rank, int localIndex) {
    static Place of(FileHeader<LitebirdDetails> file, int ranksBefore) {
      return new Place(file.details().rank() - ranksBefore, file.details().localIndex());
    }
  }

  /** For each file, the one before it in time that has the same detectors. */
  private final Map<String, FileHeader<LitebirdDetails>> before = new HashMap<>();

  private final Map<String, Double> startSeconds = new HashMap<>();

  /** The band's files must be in order of time. */
  TimeBlocks(
      List<FileHeader<LitebirdDetails>> band,
      List<FileHeader<LitebirdDetails>> all,
      Optional<TimeSplit> given) {
    Map<String, FileHeader<LitebirdDetails>> latest = new HashMap<>();
    for (FileHeader<LitebirdDetails> file : band) {
      Optional.ofNullable(latest.put(file.detectors().get(0).name(), file))
          .ifPresent(earlier -> before.put(file.file(), earlier));
    }
    Optional<TimeSplit> split = given.or(() -> evidence(band, all));
    Set<Place> places = all.stream().map(file -> Place.of(file, 0)).collect(Collectors.toSet());
    for (FileHeader<LitebirdDetails> file : band) {
      startSeconds.put(file.file(), findStart(file, split, places));
    }
  }

  double observationStartSeconds(FileHeader<LitebirdDetails> file) {
    return startSeconds.getOrDefault(file.file(), file.span().startSeconds());
  }

  private double findStart(
      FileHeader<LitebirdDetails> file, Optional<TimeSplit> split, Set<Place> places) {
    LitebirdDetails details = file.details();
    double own = file.span().startSeconds();
    if (!Double.isNaN(details.observationStartSeconds())) {
      return details.observationStartSeconds();
    }
    if (details.rank() == 0 || split.equals(Optional.of(TimeSplit.OBSERVATIONS))) {
      return own;
    }
    Optional<FileHeader<LitebirdDetails>> earlier =
        earlier(file).filter(other -> continues(file, other));
    if (earlier.isEmpty()) {
      if (details.plateRadiansPerSecond() != 0 && !places.contains(Place.of(file, 1))) {
        throw new BadInputException(
            file.path(),
            "may be a time block whose earlier blocks are not among the files, so the plate's"
                + " angle is unknown; add them, or set time_split = \"observations\" if it is not");
      }
      return own;
    }
    double joined = observationStartSeconds(earlier.get());
    if (split.isPresent()) {
      return joined;
    }
    // The signal repeats with every quarter turn of the plate.
    double turned = details.plateRadiansPerSecond() * (own - joined);
    if (Math.abs(Math.IEEEremainder(turned, Math.PI / 2)) > PLATE_TOLERANCE_RADIANS) {
      throw new UnknownTimeSplit(
          file.path(),
          "does not say whether the plate turned on from "
              + earlier.get().path().getFileName()
              + " or began again, nor does the signal show it"
              + QUESTION);
    }
    return own;
  }

  private Optional<TimeSplit> evidence(
      List<FileHeader<LitebirdDetails>> band, List<FileHeader<LitebirdDetails>> all) {
    // Only an observation that is cut into blocks has its detectors shared out.
    if (all.stream().anyMatch(file -> file.details().firstDetector() > 0)) {
      return Optional.of(TimeSplit.BLOCKS);
    }
    for (FileHeader<LitebirdDetails> file : band) {
      Optional<FileHeader<LitebirdDetails>> earlier = earlier(file);
      if (earlier.isPresent() && file.details().localIndex() > 0) {
        int rankBefore = earlier.get().details().rank();
        if (rankBefore > file.details().rank()) {
          return Optional.of(TimeSplit.BLOCKS);
        }
        if (rankBefore == file.details().rank() && adjoins(file, earlier.get())) {
          return Optional.of(TimeSplit.OBSERVATIONS);
        }
      }
    }
    return Optional.empty();
  }

  private Optional<FileHeader<LitebirdDetails>> earlier(FileHeader<LitebirdDetails> file) {
    return Optional.ofNullable(before.get(file.file()));
  }

  private static boolean continues(
      FileHeader<LitebirdDetails> file, FileHeader<LitebirdDetails> earlier) {
    return Place.of(earlier, 0).equals(Place.of(file, 1)) && adjoins(file, earlier);
  }

  private static boolean adjoins(FileHeader<?> file, FileHeader<?> earlier) {
    return file.span().sameSample(file.span().startSeconds(), earlier.span().endSeconds());
  }
}
