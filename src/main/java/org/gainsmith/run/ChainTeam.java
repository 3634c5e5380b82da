package org.gainsmith.run;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.parallel.Communicator;

/**
 * The ranks that work on the same chains as this one. Teams run side by side, with no messages
 * between them; a team's own chains run in step.
 *
 * @param index this team's, from 0; the first holds the job's rank 0
 * @param chains the numbers of this team's chains, counted from 1
 */
public record ChainTeam(Communicator ranks, int index, int count, List<Integer> chains) {

  /** Splits the job into teams of neighbouring ranks. Collective. */
  static ChainTeam join(Communicator world, int teams, int chains) {
    int index = (int) ((long) world.rank() * teams / world.size());
    return new ChainTeam(
        teams == 1 ? world : world.split(index),
        index,
        teams,
        IntStream.rangeClosed(1, chains).filter(c -> (c - 1) % teams == index).boxed().toList());
  }

  /**
   * The teams that a job forms. Unless the user chooses, that is the most that share the chains
   * evenly and still have a rank for each detector: a further rank does more for another chain than
   * within one detector's solve.
   */
  public static int count(Optional<Integer> wanted, int ranks, int chains, int detectors) {
    if (wanted.isPresent()) {
      return Math.min(wanted.get(), Math.min(ranks, chains));
    }
    return IntStream.rangeClosed(1, chains)
        .filter(teams -> chains % teams == 0 && ranks / teams >= detectors)
        .max()
        .orElse(1);
  }
}
