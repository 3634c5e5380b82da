/**
 * The HEALPix grid, maps and masks on it, coordinate frames, and the Doppler dipoles. {@code
 * Healpix} and {@code Dipole} are part of the Java API; the rest is internal.
 */
package org.gainsmith.sky;
