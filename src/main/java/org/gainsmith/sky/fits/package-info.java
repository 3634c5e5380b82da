/**
 * Reading and writing HEALPix maps, masks and covariances as FITS files, with their units and
 * conventions. Internal: no part of the Java API.
 */
package org.gainsmith.sky.fits;
