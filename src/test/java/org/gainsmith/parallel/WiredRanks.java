package org.gainsmith.parallel;

import java.util.List;
import java.util.function.Function;

/** Ranks in threads that pass the very messages of a real job, so that these can be counted. */
public final class WiredRanks {
  private WiredRanks() {}

  public static <T> List<T> run(int ranks, Function<Communicator, T> work) {
    return QueueTransport.run(ranks, work);
  }
}
