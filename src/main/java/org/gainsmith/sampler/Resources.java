package org.gainsmith.sampler;

import org.gainsmith.parallel.Communicator;

/**
 * What a sampler runs on. None of it changes a chain beyond rounding.
 *
 * @param team the ranks that share each of this sampler's chains
 * @param threads threads within this rank
 * @param groupSize ranks that share one detector's solve; 0 chooses by cost
 */
public record Resources(Communicator team, int threads, int groupSize) {}
