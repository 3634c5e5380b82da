package org.gainsmith.sampler.gibbs;

import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.GainEvents;
import org.gainsmith.sampler.drift.GainEvents.Excursion;
import org.gainsmith.sampler.drift.GainEvents.JumpRange;
import org.gainsmith.sampler.drift.GainEvents.PossibleJump;
import org.gainsmith.sampler.model.DetectorShare;

/** The stored arrays of a drift's {@link GainEvents}. Chains of release 0.1.0 have none. */
final class EventsFormat {
  private static final String EXCURSION_SIZES = "excursion_sizes";
  private static final String FIRST = "possible_jump_first_pid";
  private static final String LAST = "possible_jump_last_pid";
  private static final String SIZE_SIGMAS = "possible_jump_prior_sigma";
  private static final String PIDS = "possible_jump_pids";
  private static final String SIZES = "possible_jump_sizes";

  private EventsFormat() {}

  /** By their names within a detector's state; empty arrays are not to be stored. */
  static Map<String, double[]> save(DetectorShare detector, GainEvents events) {
    List<Excursion> excursions = events.excursions();
    List<PossibleJump> jumps = events.possibleJumps();
    return Map.of(
        ArrayNames.EXCURSIONS,
        pids(detector, excursions, Excursion::position),
        EXCURSION_SIZES,
        excursions.stream().mapToDouble(Excursion::size).toArray(),
        ArrayNames.POSSIBLE_JUMPS,
        pids(detector, jumps, jump -> jump.range().found()),
        FIRST,
        pids(detector, jumps, jump -> jump.range().first()),
        LAST,
        pids(detector, jumps, jump -> jump.range().last()),
        SIZE_SIGMAS,
        jumps.stream().mapToDouble(jump -> jump.range().sizeSigma()).toArray(),
        PIDS,
        pids(detector, jumps, PossibleJump::position),
        SIZES,
        jumps.stream().mapToDouble(PossibleJump::size).toArray());
  }

  private static <T> double[] pids(
      DetectorShare detector, List<T> events, ToIntFunction<T> position) {
    return detector.pidsAt(events.stream().mapToInt(position).toArray());
  }

  /** Takes what turns a name within the detector's state into the stored one. */
  static GainEvents load(DetectorShare detector, StoredArrays stored, UnaryOperator<String> key) {
    int[] places = detector.positionsOf(stored.read(key.apply(ArrayNames.EXCURSIONS)));
    double[] heights = stored.require(key.apply(EXCURSION_SIZES), places.length);
    int[] found = detector.positionsOf(stored.read(key.apply(ArrayNames.POSSIBLE_JUMPS)));
    int[] first = detector.positionsOf(stored.require(key.apply(FIRST), found.length));
    int[] last = detector.positionsOf(stored.require(key.apply(LAST), found.length));
    double[] sigmas = stored.require(key.apply(SIZE_SIGMAS), found.length);
    int[] positions = detector.positionsOf(stored.require(key.apply(PIDS), found.length));
    double[] sizes = stored.require(key.apply(SIZES), found.length);
    return new GainEvents(
        IntStream.range(0, places.length)
            .mapToObj(i -> new Excursion(places[i], heights[i]))
            .toList(),
        IntStream.range(0, found.length)
            .mapToObj(
                i ->
                    new PossibleJump(
                        new JumpRange(first[i], last[i], found[i], sigmas[i]),
                        positions[i],
                        sizes[i]))
            .toList());
  }
}
