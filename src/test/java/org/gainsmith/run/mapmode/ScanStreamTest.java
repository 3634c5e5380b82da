package org.gainsmith.run.mapmode;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.sampler.map.ScanSupply.Wanted;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.testing.Missions;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class ScanStreamTest {
  private static final String MISSION =
      """
      scan = { pids = 30, pid_seconds = 30 }
      sky = { nside = 8 }
      [[band]]
      detectors = ['27M', '27S']
      sample_rate_hz = 8
      nside = 8
      [[band.detector]]
      name = '27S'
      foreground_scale = 2
      """;
  private static final NoiseSpectrum NOISE = new NoiseSpectrum(1e-3, 0.1, -1);

  private static BandInput band;

  @BeforeAll
  static void simulate(@TempDir Path folder) {
    RunSettings settings = RunSettings.read(MissionWriter.write(Missions.of(MISSION), folder, 1));
    band = BandInputs.open(settings, Map.of(), new SingleRank()).bands().get(0);
  }

  /** The first PIDs of each of the first detectors, which have a sky group each. */
  private static List<Wanted> scans(int detectors, int pids) {
    return IntStream.range(0, detectors)
        .boxed()
        .flatMap(
            d ->
                Arrays.stream(band.source().pids(), 0, pids)
                    .mapToObj(pid -> new Wanted(d, pid, NOISE)))
        .toList();
  }

  /** Reads the scans, checks that each comes back once and in order, and returns the reports. */
  private static List<Double> read(
      List<Wanted> wanted, Communicator ranks, ScanStream.Work<Wanted> work) {
    List<Double> reports = new ArrayList<>();
    List<Wanted> collected = new ArrayList<>();
    new ScanStream(band, ranks, 3 - ranks.rank(), reports::add)
        .<Wanted>read(
            wanted,
            model -> work,
            (scans, results) -> {
              assertThat(results).isEqualTo(scans);
              collected.addAll(results);
            });
    assertThat(collected).isEqualTo(wanted);
    return reports;
  }

  /**
   * One rank has nothing in the second sky group, and one has nothing at all. The first is not done
   * by the first meeting, so the others must stay for another.
   */
  @Test
  void ranksWithUnequalSharesAndThreadsReportAlike() {
    List<List<Wanted>> shares = List.of(scans(2, 30), scans(1, 4), scans(0, 0));
    ScanStream.Work<Wanted> slowOnce =
        (scan, samples, velocity) ->
            scan.equals(shares.get(0).get(0))
                ? new CompletableFuture<Wanted>().completeOnTimeout(scan, 1100, MILLISECONDS).join()
                : scan;
    List<List<Double>> reports =
        ThreadRanks.run(3, ranks -> read(shares.get(ranks.rank()), ranks, slowOnce));
    assertThat(reports).containsOnly(reports.get(0));
    assertThat(reports.get(0)).hasSizeGreaterThan(2).isSorted().contains(0.5).endsWith(1.0);
  }

  @Test
  void aThreadsFailureReachesTheCallerAsItIs() {
    List<Wanted> wanted = scans(2, 30);
    BadInputException failure = new BadInputException("damaged");
    ScanStream.Work<Wanted> failing =
        (scan, samples, velocity) -> {
          if (scan.equals(wanted.get(20))) {
            throw failure;
          }
          return scan;
        };
    assertThatThrownBy(() -> read(wanted, new SingleRank(), failing)).isSameAs(failure);
  }
}
