package org.gainsmith.tod.litebird;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.ephemeris.TimeScale;
import org.gainsmith.tod.observations.Arrangement;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.ObservationSource;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.ReadingOptions.Velocity;
import org.gainsmith.tod.observations.Recording;
import org.gainsmith.tod.observations.SimulatedDipole;
import org.gainsmith.tod.observations.TimeSpan;

/** Settles what no single litebird_sim file says: where the orbit began, and whether it froze. */
final class LitebirdArranger {
  /** The quaternions' start is rounded to milliseconds in the text of older releases. */
  private static final double ROUNDING_SECONDS = 0.501e-3;

  /** In this time the velocity changes by 3 m/s; freezing it for no longer does not matter. */
  private static final double HARMLESS_SECONDS = 500;

  /** Starts of the orbit that lie closer than this give the same velocity, to 0.2 m/s. */
  private static final double SAME_START_SECONDS = 3600;

  private final List<FileHeader<LitebirdDetails>> band;
  private final ReadingOptions options;
  private final Frame frame;
  private final TimeBlocks blocks;
  private final double simulationStartSeconds;

  /** The end of each rank's first observation, where that is among the files. */
  private final Map<Integer, Double> firstEndSeconds = new HashMap<>();

  LitebirdArranger(
      List<FileHeader<LitebirdDetails>> band,
      List<FileHeader<LitebirdDetails>> all,
      ReadingOptions options) {
    this.band = band;
    this.options = options;
    frame = options.frame().orElse(Frame.ECLIPTIC);
    checkTimeScale();
    blocks = new TimeBlocks(band, all, options.timeSplit());
    simulationStartSeconds =
        options
            .simulationStartMjd()
            .map(mjd -> LitebirdFormat.scale(options).secondsOfFraction(mjd.intValue(), mjd % 1))
            .or(() -> findStart(band))
            .or(() -> findStart(all))
            .orElseThrow(
                () ->
                    new BadInputException(
                        band.get(0).path(),
                        "is not its simulation's first file, and the orbit counts from that one's"
                            + " start; add it, or set simulation_start_mjd"));
    for (FileHeader<LitebirdDetails> file : band) {
      if (file.details().localIndex() == 0) {
        firstEndSeconds.putIfAbsent(file.details().rank(), file.span().endSeconds());
      }
    }
  }

  Arrangement arrange() {
    boolean frozen = options.velocity().equals(Optional.of(Velocity.FROZEN));
    boolean open = options.velocity().isEmpty() && band.stream().anyMatch(this::mayBeFrozen);
    List<String> components = band.get(0).details().components();
    return new Arrangement(
        recordings(frozen),
        open ? Optional.of(recordings(true)) : Optional.empty(),
        new SimulatedDipole(
            frame, true, Optional.empty(), frozen && band.stream().anyMatch(this::mayBeFrozen)),
        "signal " + String.join(" + ", components));
  }

  /**
   * A leap second moves the boresight by a second's scan, and the files do not name their scale.
   */
  private void checkTimeScale() {
    for (FileHeader<LitebirdDetails> file : band) {
      TimeSpan span = file.span();
      double quaternionsBefore = span.startSeconds() - file.details().quaternionStartSeconds();
      double firstMjd =
          Math.min(
              band.get(0).span().startMjd(),
              span.startMjd() - (quaternionsBefore > 1 ? quaternionsBefore / 86_400 : 0));
      if (options.timeScale().isEmpty() && TimeScale.hasLeapSecond(firstMjd, span.startMjd())) {
        throw new BadInputException(
            file.path(),
            "follows a leap second, and does not say whether its times count it; set time_scale to"
                + " that of the simulation's start_time, such as \"utc\"");
      }
    }
  }

  /** The first file tells the start, as does any that holds the whole mission's quaternions. */
  private static Optional<Double> findStart(List<FileHeader<LitebirdDetails>> files) {
    List<FileHeader<LitebirdDetails>> telling =
        files.stream()
            .filter(
                file ->
                    isFirst(file.details())
                        || file.span().startSeconds() - earliestSeconds(file) > SAME_START_SECONDS)
            .sorted(Comparator.comparingDouble(LitebirdArranger::earliestSeconds))
            .toList();
    if (telling.isEmpty()) {
      return Optional.empty();
    }
    double start = earliestSeconds(telling.get(0));
    for (FileHeader<LitebirdDetails> file : telling) {
      if (earliestSeconds(file) - start > SAME_START_SECONDS) {
        Path first = telling.get(0).path();
        throw new BadInputException(
            file.path(),
            "seems to be of another simulation than "
                + first
                + ", with an orbit of its own; if they are of one, set simulation_start_mjd");
      }
    }
    return Optional.of(start);
  }

  private static boolean isFirst(LitebirdDetails details) {
    return details.rank() == 0 && details.localIndex() == 0 && details.globalIndex() == 0;
  }

  private static double earliestSeconds(FileHeader<LitebirdDetails> file) {
    double samples = file.span().startSeconds();
    double quaternions = file.details().quaternionStartSeconds();
    return quaternions < samples - ROUNDING_SECONDS ? quaternions : samples;
  }

  private boolean mayBeFrozen(FileHeader<LitebirdDetails> file) {
    return file.span().endSeconds() - frozenFromSeconds(file) > HARMLESS_SECONDS;
  }

  /**
   * {@code Simulation.add_dipole} holds the velocity from the end of a rank's first observation.
   */
  private double frozenFromSeconds(FileHeader<LitebirdDetails> file) {
    if (file.details().localIndex() == 0) {
      return Double.POSITIVE_INFINITY;
    }
    Double end = firstEndSeconds.get(file.details().rank());
    if (end == null) {
      throw new BadInputException(
          file.path(),
          "may have the velocity that litebird_sim freezes at the end of a rank's first"
              + " observation, which is not among the files; add it, or set velocity = \"moving\""
              + " if the orbit was computed for the whole time");
    }
    return end;
  }

  private List<Recording> recordings(boolean frozen) {
    return band.stream().map(file -> recording(file, frozen)).toList();
  }

  private Recording recording(FileHeader<LitebirdDetails> file, boolean frozen) {
    double observationStart = blocks.observationStartSeconds(file);
    double frozenFrom = frozen ? frozenFromSeconds(file) : Double.POSITIVE_INFINITY;
    double quaternionStart = file.details().quaternionStartSeconds();
    for (double exact : List.of(simulationStartSeconds, file.span().startSeconds())) {
      if (Math.abs(quaternionStart - exact) < ROUNDING_SECONDS) {
        quaternionStart = exact;
      }
    }
    LitebirdReader.Reading reading =
        new LitebirdReader.Reading(
            frame,
            quaternionStart,
            observationStart,
            new SpacecraftOrbit(simulationStartSeconds, frozenFrom));
    List<Object> choices =
        List.of(
            frame,
            ObservationSource.exactly(quaternionStart, simulationStartSeconds, frozenFrom),
            file.details().components(),
            options.dataUnit().orElse(""),
            options.flagMask().orElse(-1L));
    return new Recording(
        file,
        observationStart,
        choices.toString(),
        open -> new LitebirdReader(open, file, reading, options));
  }
}
