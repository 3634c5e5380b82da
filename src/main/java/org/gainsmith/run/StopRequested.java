package org.gainsmith.run;

import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Supplier;
import org.gainsmith.parallel.Communicator;

/** Unwinds a long preparation when the job is asked to stop. All its ranks throw it together. */
final class StopRequested extends RuntimeException {
  /** Does work that may throw it; empty if it did. */
  static <T> Optional<T> unless(Supplier<T> work) {
    try {
      return Optional.of(work.get());
    } catch (StopRequested stop) {
      return Optional.empty();
    }
  }

  /** Throws if any of these ranks is asked to stop. Collective. */
  static void check(RunContext context, Communicator ranks) {
    if (ranks.any(context.stop().getAsBoolean())) {
      throw new StopRequested();
    }
  }

  /** Shows a stage and the share of it that is done, and then does the {@link #check}. */
  static ObjDoubleConsumer<String> progress(RunContext context, Communicator ranks) {
    return (stage, share) -> {
      context.log().progress(stage, (long) (100 * share), 100);
      check(context, ranks);
    };
  }
}
