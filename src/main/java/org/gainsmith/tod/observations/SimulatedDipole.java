package org.gainsmith.tod.observations;

import java.util.Optional;
import org.gainsmith.sky.Frame;

/**
 * What a simulator's files tell of how their dipole was made.
 *
 * @param frame that the pointing and the velocity were in
 * @param frequencyIsKnown false if the simulator may have used another frequency than the band's
 * @param frequencyGhz of the relativistic quadrupole, where the files state one
 * @param isFrozen whether litebird_sim held the velocity still for long enough to matter
 */
public record SimulatedDipole(
    Frame frame, boolean frequencyIsKnown, Optional<Double> frequencyGhz, boolean isFrozen) {

  public SimulatedDipole asFrozen() {
    return new SimulatedDipole(frame, frequencyIsKnown, frequencyGhz, true);
  }
}
