/**
 * Forecasts and measures a run's time, memory and disk, for the commands {@code inspect} and {@code
 * bench}. Internal: no part of the Java API.
 */
package org.gainsmith.run.sizing;
