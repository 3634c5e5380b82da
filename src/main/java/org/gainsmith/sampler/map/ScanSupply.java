package org.gainsmith.sampler.map;

import java.util.List;
import java.util.function.Function;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * Where the scans of one band come from, for a sampler that holds them.
 *
 * @param loader reads this rank's scans, in the order asked for; every rank calls it once
 */
public record ScanSupply(BlockGrid blocks, Function<List<Wanted>, List<MapScan>> loader) {
  /** A scan to load; {@code detector} is the index within the band. */
  public record Wanted(int detector, int pid, NoiseSpectrum noise) {}
}
