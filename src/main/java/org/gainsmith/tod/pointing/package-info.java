/**
 * Turns quaternions and half-wave plate angles into directions on the sky. It reads no files.
 * Internal: no part of the Java API.
 */
package org.gainsmith.tod.pointing;
