/**
 * Turns a band's settings into its scans, sky and noise, fingerprints them, and starts their
 * reduction. Internal: no part of the Java API.
 */
package org.gainsmith.run.input;
