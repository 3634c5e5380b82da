package org.gainsmith.sky.fits;

/**
 * One named map of a FITS file.
 *
 * @param unit empty if there is none
 * @param values in RING order, NaN where unseen
 */
public record MapColumn(String name, String unit, float[] values) {}
