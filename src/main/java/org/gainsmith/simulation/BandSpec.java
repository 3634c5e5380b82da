package org.gainsmith.simulation;

import java.util.List;

/**
 * A simulated frequency band, whose detectors share one line of sight.
 *
 * @param nside resolution of the pointing
 * @param statesNoise whether the data come with their noise parameters
 * @param diodes whether files hold diodes, with the signal in a {@code precomp_L2} file
 * @param templateAmplitude amplitude of a further map, bright along the ecliptic, in the signal
 */
public record BandSpec(
    String name,
    double frequencyGhz,
    double sampleRateHz,
    int nside,
    List<DetectorSpec> detectors,
    boolean statesNoise,
    boolean diodes,
    Optics optics,
    double templateAmplitude) {}
