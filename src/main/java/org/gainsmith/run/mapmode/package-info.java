/**
 * Turns the settings and scans of a run that samples the sky into what its sampler needs. Internal:
 * no part of the Java API.
 */
package org.gainsmith.run.mapmode;
