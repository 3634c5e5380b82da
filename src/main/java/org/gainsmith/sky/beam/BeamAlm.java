package org.gainsmith.sky.beam;

import java.util.List;
import org.gainsmith.sky.harmonics.Alm;

/**
 * The harmonics of a beam, or of a part of one, that points at the north pole.
 *
 * @param components [T] or [T, E, B], all of one lmax
 * @param mmax the highest order that is used
 */
public record BeamAlm(List<Alm> components, int mmax) {
  public int lmax() {
    return components.get(0).lmax();
  }
}
