package org.gainsmith.tod.litebird;

import java.util.List;

/**
 * What a litebird_sim file says of its place in the simulation. Times are TT since J2000.
 *
 * @param localIndex which of its rank's observations it is, from 0
 * @param firstDetector where its first detector stands in the whole observation
 * @param quaternionStartSeconds NaN if it has no boresight quaternions
 * @param observationStartSeconds NaN unless the file states it, as later releases do
 * @param plateRadiansPerSecond zero if it has no plate, or stores the plate's angle
 * @param components the datasets whose sum is the signal
 */
public record LitebirdDetails(
    int rank,
    int globalIndex,
    int localIndex,
    int firstDetector,
    double quaternionStartSeconds,
    double observationStartSeconds,
    double plateRadiansPerSecond,
    List<String> components) {}
