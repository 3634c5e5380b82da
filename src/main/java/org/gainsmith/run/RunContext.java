package org.gainsmith.run;

import java.util.function.BooleanSupplier;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.Communicator;

/**
 * What every phase of a run works with.
 *
 * @param threads threads within this rank
 * @param stop this rank's wish to stop; ranks must agree on it before they act
 */
record RunContext(
    RunSettings settings, Communicator world, int threads, BooleanSupplier stop, RunLog log) {

  boolean isRoot() {
    return world.rank() == 0;
  }
}
