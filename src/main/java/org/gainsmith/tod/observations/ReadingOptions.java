package org.gainsmith.tod.observations;

import java.util.List;
import java.util.Optional;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.ephemeris.TimeScale;

/**
 * What a band's settings say in place of its files, or where those are silent. Each component is
 * the setting of like name.
 *
 * @param components the datasets whose sum is the signal; empty for the format's usual ones
 */
public record ReadingOptions(
    Optional<Double> pidSeconds,
    List<String> components,
    Optional<String> dataUnit,
    Optional<Long> flagMask,
    Optional<Frame> frame,
    Optional<TimeScale> timeScale,
    Optional<TimeSplit> timeSplit,
    Optional<Velocity> velocity,
    Optional<Double> simulationStartMjd) {

  /** What litebird_sim's ranks held, where their files follow one another in time. */
  public enum TimeSplit {
    /** Time blocks of one observation. */
    BLOCKS,
    /** An observation each. */
    OBSERVATIONS
  }

  /** What litebird_sim did with the velocity after the first observation of each rank. */
  public enum Velocity {
    MOVING,
    FROZEN
  }

  /** These options with another way of cutting the time. */
  public ReadingOptions with(TimeSplit split, Optional<Double> seconds) {
    return new ReadingOptions(
        seconds,
        components,
        dataUnit,
        flagMask,
        frame,
        timeScale,
        Optional.of(split),
        velocity,
        simulationStartMjd);
  }

  /** Everything comes from the files, except perhaps the length of a PID. */
  public static ReadingOptions of(Optional<Double> pidSeconds) {
    return new ReadingOptions(
        pidSeconds,
        List.of(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty());
  }
}
