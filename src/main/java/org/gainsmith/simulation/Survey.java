package org.gainsmith.simulation;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * When the telescope observes. PIDs are numbered from 1 and start at even intervals, so a few short
 * ones can stand for a long mission.
 *
 * @param pids the last PID's number
 * @param pidSeconds mean length of a PID
 * @param lengthScatter lengths are uniform within this fraction of the mean
 * @param gaps PIDs that are not observed, ascending
 * @param flaggedFraction share of the samples that are flagged and hold a glitch
 * @param offsetKelvin standard deviation of each PID's offset
 */
public record Survey(
    int pids,
    double startMjd,
    double spanDays,
    double pidSeconds,
    double lengthScatter,
    List<Integer> gaps,
    double flaggedFraction,
    double offsetKelvin) {

  /** The PIDs that are observed. */
  public int[] observed() {
    return IntStream.rangeClosed(1, pids)
        .filter(pid -> Collections.binarySearch(gaps, pid) < 0)
        .toArray();
  }

  double startMjd(int pid) {
    return startMjd + spanDays * (pid - 1) / pids;
  }
}
