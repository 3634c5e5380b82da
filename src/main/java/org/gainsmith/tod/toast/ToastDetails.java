package org.gainsmith.tod.toast;

import org.gainsmith.sky.Frame;

/**
 * What only a TOAST file's header has.
 *
 * @param frame of its boresight, position and velocity
 */
public record ToastDetails(Frame frame) {}
