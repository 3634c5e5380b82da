package org.gainsmith.sampler.linearmap;

/**
 * What the chain keeps of one detector's scan.
 *
 * @param position the PID's place on the band's grid
 * @param gram the packed Gram matrix of the templates Y, the projected map PÛ and the data
 * @param degreesOfFreedom blocks with data, less one for the offset
 * @param pixels the map's pixels that the scan meets
 * @param coupling C = γ̄PᵀN⁻¹ŝ, for I, Q and U of each of those pixels
 */
public record ScanProducts(
    int position, double[] gram, int degreesOfFreedom, int[] pixels, float[] coupling) {}
