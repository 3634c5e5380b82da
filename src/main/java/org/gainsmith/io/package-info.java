/**
 * Atomic and checked files (HDF5, JSON, text), names fit for them, and the two kinds of failure.
 * {@code BadInputException} and {@code RunFailedException} are part of the Java API; the rest is
 * internal.
 */
package org.gainsmith.io;
