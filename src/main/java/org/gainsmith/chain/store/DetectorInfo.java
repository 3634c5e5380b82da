package org.gainsmith.chain.store;

import org.gainsmith.io.DetectorNames;
import org.gainsmith.sampler.ArrayNames;

/**
 * One detector of a run.
 *
 * @param number counted from 0 through all bands
 */
public record DetectorInfo(int number, BandInfo band, String name) {
  /** The stored name of one of this detector's arrays. */
  public String array(String array) {
    return ArrayNames.ofDetector(number, array);
  }

  /** A name that is unique in the run, such as {@code 030/27M}. */
  public String label() {
    return DetectorNames.label(band.name(), name);
  }
}
