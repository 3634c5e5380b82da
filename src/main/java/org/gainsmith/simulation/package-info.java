/**
 * Simulated missions with known gains, in memory or as Commander files. Internal: no part of the
 * Java API.
 */
package org.gainsmith.simulation;
