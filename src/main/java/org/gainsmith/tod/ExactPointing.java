package org.gainsmith.tod;

/**
 * One detector's pointing in one PID, where the data give it more finely than by pixels and bins of
 * ψ. It is worked out in batches, on request, and stays valid after its reader has moved on.
 */
public interface ExactPointing {
  /** The nside of a source whose samples have exact pointing. Finer maps are averaged to it. */
  int NSIDE = 2048;

  /** η in I + η(Q cos 2ψ + U sin 2ψ). */
  double polarisationEfficiency();

  /** The observer's velocity as it changes within the PID. */
  VelocityTrack velocities();

  /** Writes up to {@link Directions#BATCH} samples, from {@code first} on, from index 0 on. */
  void fill(int first, int length, Directions into);
}
