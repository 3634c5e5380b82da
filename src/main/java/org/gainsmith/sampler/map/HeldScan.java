package org.gainsmith.sampler.map;

/**
 * A scan on this rank.
 *
 * @param detector its number through all bands
 * @param position its place in this rank's slice of the detector's PIDs
 */
public record HeldScan(int detector, int pid, int position, MapScan scan) {}
