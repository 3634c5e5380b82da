package org.gainsmith.simulation;

/**
 * A simulated detector.
 *
 * @param gain its mean gain, in data units per K
 * @param noiseKelvinRootSecond its white noise
 * @param angleDegrees its polarisation axis, from the direction of the scan
 * @param foregroundScale the Galaxy's brightness through its bandpass, relative to the band's
 */
public record DetectorSpec(
    String name,
    double gain,
    double noiseKelvinRootSecond,
    double kneeHz,
    double alpha,
    double angleDegrees,
    double foregroundScale) {}
