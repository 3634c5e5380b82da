package org.gainsmith.tod.simulators;

import java.util.Optional;
import org.gainsmith.tod.observations.ObservationSource;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.SimulatedDipole;

/**
 * One band of a simulator's files.
 *
 * @param frozen the same data with the velocity that litebird_sim may have frozen; present where
 *     that matters, and only the signal can tell
 * @param frequencyGhz zero if the files give none
 * @param remark what the files are and how they are read, for the user
 */
public record SimulatorBand(
    ObservationSource scans,
    Optional<ObservationSource> frozen,
    double frequencyGhz,
    SimulatedDipole dipole,
    String remark) {

  /** This band with a note that its signal showed how the time was split. */
  public SimulatorBand showing(TimeSplit split) {
    String held = split == TimeSplit.BLOCKS ? "time blocks" : "an observation for each rank";
    return new SimulatorBand(
        scans, frozen, frequencyGhz, dipole, remark + "; the signal shows " + held);
  }

  /** This band once its signal has told whether the velocity is frozen. */
  public SimulatorBand settled(boolean isFrozen) {
    if (frozen.isEmpty()) {
      return this;
    }
    return new SimulatorBand(
        isFrozen ? frozen.get() : scans,
        Optional.empty(),
        frequencyGhz,
        isFrozen ? dipole.asFrozen() : dipole,
        remark + "; the signal shows a " + (isFrozen ? "frozen" : "moving") + " velocity");
  }
}
