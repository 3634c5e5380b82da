/**
 * Finds a simulator's files, detects their format and opens a band of them. Internal: no part of
 * the Java API.
 */
package org.gainsmith.tod.simulators;
