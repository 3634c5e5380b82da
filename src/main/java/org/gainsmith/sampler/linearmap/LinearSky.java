package org.gainsmith.sampler.linearmap;

import java.util.List;

/**
 * The linearised model of all bands.
 *
 * @param unsettledSigmas zero if the search for its point came to rest; otherwise by how many
 *     standard deviations further rounds would still have moved the gains
 */
public record LinearSky(List<LinearBand> bands, double unsettledSigmas) {}
