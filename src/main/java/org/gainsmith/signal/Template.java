package org.gainsmith.signal;

/**
 * One column of the signal model s = Σ a_k T_k, in K_CMB per unit of its amplitude a_k.
 *
 * @param component which of a kind's several columns this is, from 0
 */
public record Template(String name, Kind kind, int component) {
  /** What a template stands for, which sets its amplitude's nominal value and prior. */
  public enum Kind {
    /** Column 0 of every band: the orbital dipole and the Solar dipole's non-linear part; a = 1. */
    ORBITAL,
    /** Galactic x, y or z of the line of sight; a is the Solar dipole in K, shared by all bands. */
    SOLAR_DIPOLE,
    /** The sky map; a is near 1. */
    SKY,
    /** One of five orthonormal real EE ℓ = 2 modes; a is its coefficient in K, shared by bands. */
    QUADRUPOLE,
    /** Far-sidelobe pick-up; a is near 1. */
    SIDELOBE,
    /** A further map from the user; a is nominally 0. */
    EXTRA_MAP,
    /** {@link TimeLag}'s column; a is the lag in seconds, and each detector has its own. */
    TIME_LAG,
    /** Where the sky is sampled, a frozen map along which it may move; g0·a is nominally 0. */
    MAP_DIRECTION,
    /** Where the sky is sampled, its present map, in data units; g0·a is 1. */
    SAMPLED_MAP
  }
}
