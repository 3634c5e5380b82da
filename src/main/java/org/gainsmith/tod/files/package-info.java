/**
 * What the readers of time-ordered data share: fast access to HDF5 files, and hashes of their
 * content. Internal: no part of the Java API.
 */
package org.gainsmith.tod.files;
