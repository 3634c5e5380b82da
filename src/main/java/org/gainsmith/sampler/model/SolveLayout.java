package org.gainsmith.sampler.model;

/**
 * How a team's ranks share the detectors while sampling: consecutive ranks form groups, detectors
 * are dealt to the groups in turn, and a group's ranks each hold a slice of its detectors' PIDs.
 * Ranks left over hold nothing.
 */
public record SolveLayout(int groupSize, int groups) {
  // A rough cost model of one draw of one detector's drift.
  private static final double SECONDS_PER_PID = 5e-7;
  private static final double SLICED_WORK_FACTOR = 1.4;
  private static final double UNSLICED_SHARE = 0.15;
  private static final double COLLECTIVES_PER_DRAW = 130;

  private static final int MIN_PIDS_PER_RANK = 2;

  /**
   * Chooses a layout.
   *
   * @param gridLength the shortest band's number of PIDs
   * @param requestedGroupSize 0 for the fastest; otherwise that, or as near as the ranks allow
   */
  public static SolveLayout of(
      int ranks, int detectors, int gridLength, int requestedGroupSize, double latencySeconds) {
    int largest = Math.max(1, Math.min(ranks, gridLength / MIN_PIDS_PER_RANK));
    if (requestedGroupSize > 0) {
      return withGroupSize(ranks, detectors, Math.min(requestedGroupSize, largest));
    }
    SolveLayout best = withGroupSize(ranks, detectors, 1);
    for (int size = 2; size <= largest; size++) {
      SolveLayout trial = withGroupSize(ranks, detectors, size);
      if (trial.seconds(detectors, gridLength, latencySeconds)
          < best.seconds(detectors, gridLength, latencySeconds)) {
        best = trial;
      }
    }
    return best;
  }

  private static SolveLayout withGroupSize(int ranks, int detectors, int size) {
    return new SolveLayout(size, Math.min(detectors, ranks / size));
  }

  /** The group of a rank; {@link #groups()} for one that is left over. */
  public int groupOfRank(int rank) {
    return Math.min(groups, rank / groupSize);
  }

  public int groupOfDetector(int detector) {
    return detector % groups;
  }

  private double seconds(int detectors, int gridLength, double latencySeconds) {
    double work = SECONDS_PER_PID * gridLength;
    double one =
        groupSize == 1
            ? work
            : work * (SLICED_WORK_FACTOR / groupSize + UNSLICED_SHARE)
                + COLLECTIVES_PER_DRAW * latencySeconds * (groupSize - 1);
    return one * Math.ceil((double) detectors / groups);
  }
}
