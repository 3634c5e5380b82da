/**
 * The contract through which time-ordered data reach a run, one pointing period (PID) at a time.
 * {@code ScanSource}, {@code ScanReader}, {@code Scan}, {@code Samples} and {@code AngleGrid} are
 * part of the Java API; the rest is internal.
 */
package org.gainsmith.tod;
