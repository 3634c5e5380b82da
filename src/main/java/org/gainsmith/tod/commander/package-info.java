/**
 * Reads time-ordered data from the HDF5 files of Commander3 and Commander4. Internal: no part of
 * the Java API.
 */
package org.gainsmith.tod.commander;
