package org.gainsmith.tod.observations;

import java.util.Optional;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * What a file says of one detector. Its noise is NET²·rate·(f^a + f_knee^a)/(f^a + f_min^a).
 *
 * @param frequencyGhz zero if unknown
 * @param efficiency η in I + η(Q cos 2ψ + U sin 2ψ)
 * @param polarisationAngleRadians of its polarisation axis in the focal plane
 * @param netKelvinRootSeconds NaN if unknown, or if the signal's unit is no temperature
 * @param slope a, which is positive
 */
public record StoredDetector(
    String name,
    double frequencyGhz,
    double efficiency,
    double polarisationAngleRadians,
    double netKelvinRootSeconds,
    double kneeHz,
    double slope) {

  /** Without f_min, which lies below the frequencies of a PID. */
  Optional<NoiseSpectrum> noise(double sampleRateHz) {
    double sigma = netKelvinRootSeconds * Math.sqrt(sampleRateHz);
    boolean white = slope == 0 || kneeHz == 0;
    return Optional.of(new NoiseSpectrum(sigma, white ? 0 : kneeHz, white ? -1 : -slope))
        .filter(NoiseSpectrum::isUsable);
  }
}
