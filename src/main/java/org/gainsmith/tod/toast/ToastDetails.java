package org.gainsmith.tod.toast;

import org.gainsmith.sky.Frame;

/**
 * What only a TOAST file's header has.
 *
 * @param frame of its boresight, position and velocity
 * @param dipoleFrequencyGhz at which the dipole was simulated; NaN if the file does not say
 */
public record ToastDetails(Frame frame, double dipoleFrequencyGhz) {}
