package org.gainsmith.noise;

/**
 * White plus 1/f noise: P(f) = σ²[1 + (f/f_knee)^α].
 *
 * @param sigma σ, the white noise of one raw sample, in the data's unit
 * @param kneeHz f_knee; zero means white noise alone
 * @param alpha α, negative
 */
public record NoiseSpectrum(double sigma, double kneeHz, double alpha) {}
