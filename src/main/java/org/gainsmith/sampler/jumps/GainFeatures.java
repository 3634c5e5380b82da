package org.gainsmith.sampler.jumps;

import org.gainsmith.sampler.drift.GainEvents;
import org.gainsmith.sampler.drift.GainSpectrum;

/**
 * What the {@link FeatureSearch} saw in one detector's gains, in the drift's unit.
 *
 * @param jumps the listed and the certain ones, ascending
 * @param jumpStep moves those that were not listed
 * @param events at their first estimates
 * @param spectrum a first estimate, with an rms for each line
 * @param lineFrequencies in cycles per PID
 */
public record GainFeatures(
    int[] jumps,
    JumpStep jumpStep,
    GainEvents events,
    GainSpectrum spectrum,
    double[] lineFrequencies) {}
