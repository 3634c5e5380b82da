/**
 * The posterior in an output folder, summarised: estimates, the gains' tables, summary.json and the
 * verdict. {@code Results}, {@code GainPosterior} and {@code Verdict} are part of the Java API; the
 * rest is internal.
 */
package org.gainsmith.chain;
