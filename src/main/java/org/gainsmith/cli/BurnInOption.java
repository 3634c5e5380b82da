package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import org.gainsmith.chain.store.StoredRun;
import picocli.CommandLine.Option;

/** Lets a command leave out another number of samples than the run file says. */
final class BurnInOption {
  @Option(
      names = "--burn-in",
      paramLabel = "N",
      description = "Leave out each chain's first N samples, in place of the run's burn_in.")
  private Optional<Integer> samples = Optional.empty();

  Optional<Integer> samples() {
    return samples;
  }

  StoredRun open(Path folder) {
    return StoredRun.open(folder, samples.map(OptionalInt::of).orElse(OptionalInt.empty()));
  }
}
