/**
 * One calibration, in order: check the inputs, reduce, sample, summarise. Start reading at {@code
 * Run}. {@code Calibration}, {@code Outcome} and {@code RunListener} are part of the Java API; the
 * rest is internal.
 */
package org.gainsmith.run;
