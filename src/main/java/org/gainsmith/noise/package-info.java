/**
 * The model of a detector's white and 1/f noise, and the filters that apply its inverse covariance
 * N⁻¹ to block averages with gaps. {@code NoiseSpectrum} is part of the Java API; the rest is
 * internal.
 */
package org.gainsmith.noise;
