/**
 * What a real beam does to the signal: the dipoles through its 4π moments, the sidelobes' pick-up,
 * and the files that describe both. Internal: no part of the Java API.
 */
package org.gainsmith.sky.beam;
