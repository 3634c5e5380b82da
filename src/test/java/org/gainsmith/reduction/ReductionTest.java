package org.gainsmith.reduction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.ReductionTask.Exclusions;
import org.gainsmith.sky.Dipole;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReductionTest {
  private static final PidSelection SELECTION = new PidSelection(10, 0.1);
  private static final ReductionProgress QUIET = (band, done, total) -> {};

  @TempDir Path folder;

  private final Set<Integer> read = ConcurrentHashMap.newKeySet();

  private DetectorGrams reduce(ReductionTask task, String cache, int ranks, int threads) {
    List<Reduction> all =
        ThreadRanks.run(
            ranks,
            world -> {
              Reduction reduction = new Reduction(task, folder.resolve(cache));
              assertThat(reduction.run(world, threads, QUIET, () -> false)).isTrue();
              return reduction;
            });
    return all.get(ranks - 1).load(1, SELECTION);
  }

  private ReductionTask watched(int pids) {
    return CircleScans.of(pids, 60)
        .spoiling((pid, samples) -> read.add(pid))
        .task(CircleScans.NOISE_IN_FILES, CircleScans.NO_EXCLUSIONS);
  }

  private static void assertSameBits(DetectorGrams actual, DetectorGrams expected) {
    assertThat(actual.packed()).isEqualTo(expected.packed());
    assertThat(actual.status()).isEqualTo(expected.status());
    expected.notes().forEach((name, values) -> assertThat(actual.note(name)).isEqualTo(values));
  }

  @Test
  void theDipolesRateOfChangeIsTheirCrossProductWithTheSpin() {
    DetectorGrams grams = reduce(watched(3), "cache", 1, 1);
    for (int pid = 1; pid <= 3; pid++) {
      Vector3D along = new Vector3D(0.1 * pid, 0.0);
      double orbitalKelvin = Dipole.T_CMB_KELVIN * 3e4 / Dipole.SPEED_OF_LIGHT_M_PER_S;
      Vector3D spin = Vector3D.PLUS_K.crossProduct(along).scalarMultiply(2 * Math.PI / 60);
      Vector3D expected =
          new Vector3D(Dipole.solarKelvin()).add(orbitalKelvin, along).crossProduct(spin);
      int index = pid - 1;
      Vector3D found =
          new Vector3D(
              DetectorGrams.DIPOLE_RATE.stream()
                  .mapToDouble(name -> grams.note(name)[index])
                  .toArray());
      assertThat(found.distance(expected)).isLessThan(0.03 * expected.getNorm());
    }
  }

  @Test
  void ranksAndThreadsChangeNoBitEvenWithFittedNoise() {
    ReductionTask task =
        CircleScans.of(26, 760).task(CircleScans.NO_NOISE_GIVEN, CircleScans.NO_EXCLUSIONS);
    DetectorGrams expected = reduce(task, "one", 1, 1);
    assertThat(expected.status()).containsOnly(PidStatus.ACCEPTED);
    assertSameBits(reduce(task, "threads", 1, 3), expected);
    assertSameBits(reduce(task, "ranks", 5, 2), expected);
  }

  @Test
  void stopOnOneRankSavesTheWorkAndAnotherLayoutFinishesIt() {
    DetectorGrams expected = reduce(watched(40), "whole", 1, 1);
    AtomicBoolean stop = new AtomicBoolean();
    ReductionTask slow =
        CircleScans.of(40, 60)
            .spoiling(
                (pid, samples) -> {
                  stop.compareAndSet(false, pid == 3);
                  LockSupport.parkNanos(pid % 20 > 3 ? 400_000_000 : 0);
                })
            .task(CircleScans.NOISE_IN_FILES, CircleScans.NO_EXCLUSIONS);
    List<Boolean> finished =
        ThreadRanks.run(
            2,
            world ->
                new Reduction(slow, folder.resolve("cut"))
                    .run(world, 1, QUIET, () -> world.rank() == 1 && stop.get()));
    assertThat(finished).containsExactly(false, false);

    read.clear();
    assertSameBits(reduce(watched(40), "cut", 3, 2), expected);
    assertThat(read).contains(19, 39).doesNotContain(1, 2, 3);
  }

  @Test
  void completeCacheNeedsNeitherDataNorMaps() {
    ReductionTask task = watched(12);
    DetectorGrams expected = reduce(task, "cache", 2, 1);
    read.clear();
    ReductionTask withoutMaps =
        new ReductionTask(
            task.band(),
            task.source(),
            task.detectors(),
            task.columns(),
            () -> {
              throw new AssertionError("maps were loaded");
            },
            task.flagMask(),
            task.givenNoise(),
            true,
            (detector, pid) -> pid == 4);

    DetectorGrams again = reduce(withoutMaps, "cache", 3, 1);
    assertThat(read).isEmpty();
    assertThat(again.packed()).isEqualTo(expected.packed());
    assertThat(again.status()[3]).isEqualTo(PidStatus.EXCLUDED);
  }

  @Test
  void damagedPartsAreReportedAndRedone() throws IOException {
    DetectorGrams expected = reduce(watched(30), "cache", 3, 1);
    List<Path> parts;
    try (Stream<Path> files = Files.list(folder.resolve("cache"))) {
      parts = files.sorted().toList();
    }
    byte[] flipped = Files.readAllBytes(parts.get(0));
    flipped[flipped.length - 100] ^= 1;
    Files.write(parts.get(0), flipped);
    Files.write(parts.get(2), Arrays.copyOf(Files.readAllBytes(parts.get(2)), 500));

    read.clear();
    List<String> warnings = new ArrayList<>();
    ReductionProgress listener =
        new ReductionProgress() {
          @Override
          public void update(String band, int donePids, int totalPids) {}

          @Override
          public void warn(String text) {
            warnings.add(text);
          }
        };
    Reduction reduction = new Reduction(watched(30), folder.resolve("cache"));
    reduction.run(new SingleRank(), 1, listener, () -> false);
    assertSameBits(reduction.load(1, SELECTION), expected);
    assertThat(read).hasSize(20).doesNotContain(11, 20);
    assertThat(warnings).hasSize(2).allMatch(text -> text.contains("part_"));
  }

  @Test
  void twoRunsCanFillOneCacheAtOnce() {
    DetectorGrams expected = reduce(watched(20), "alone", 1, 1);
    ThreadRanks.run(2, run -> reduce(watched(20), "shared", 1 + run.rank(), 1))
        .forEach(grams -> assertSameBits(grams, expected));
    assertSameBits(reduce(watched(20), "shared", 1, 1), expected);
  }

  @Test
  void unreadablePidIsAnErrorUnlessExcluded() {
    CircleScans scans =
        CircleScans.of(9, 60)
            .spoiling((pid, samples) -> samples.pixels()[99] -= pid == 7 ? 99_999 : 0);
    Exclusions seventh = (detector, pid) -> detector == 1 && pid == 7;
    assertThat(reduce(scans.task(CircleScans.NOISE_IN_FILES, seventh), "cache", 2, 2).status())
        .containsOnlyOnce(PidStatus.EXCLUDED);
    assertThatThrownBy(
            () ->
                reduce(
                    scans.task(CircleScans.NOISE_IN_FILES, CircleScans.NO_EXCLUSIONS),
                    "cache",
                    2,
                    2))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("PID 7, detector b: there is no pixel");
  }

  @Test
  void slicesAreContiguousAndBalancedByCost() {
    int[] pids = IntStream.rangeClosed(1, 30).toArray();
    List<int[]> batches = WorkPlan.missingBatches(pids, 1, new BitSet());
    for (int rank = 0; rank < 2; rank++) {
      Stream<int[]> mine = WorkPlan.slice(batches, pid -> pid <= 10 ? 2 : 1, rank, 2).stream();
      assertThat(mine.flatMapToInt(Arrays::stream).toArray())
          .isEqualTo(Arrays.copyOfRange(pids, 10 * rank, 10 + 20 * rank));
    }
  }
}
