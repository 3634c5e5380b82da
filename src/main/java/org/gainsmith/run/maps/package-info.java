/**
 * A further pass over the data with the posterior-mean gains, which gives the output maps and the
 * calibrated time-ordered data. Internal: no part of the Java API.
 */
package org.gainsmith.run.maps;
