/**
 * Spherical harmonic transforms on the HEALPix grid, for smoothing maps and convolving sidelobes.
 * Internal: no part of the Java API.
 */
package org.gainsmith.sky.harmonics;
