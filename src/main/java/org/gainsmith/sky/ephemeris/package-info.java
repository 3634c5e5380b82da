/**
 * The Earth's orbit, and the time scales in which dates are given. Internal: no part of the Java
 * API.
 */
package org.gainsmith.sky.ephemeris;
