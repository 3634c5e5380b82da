package org.gainsmith.run.maps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.config.RunSettings;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.maps.BinnedMaps.Kind;
import org.gainsmith.simulation.Mission;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.testing.Missions;
import org.gainsmith.testing.Python;
import org.gainsmith.testing.ThreadRanks;
import org.gainsmith.tod.ScanReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An rms over some 2,000 pixels scatters by 1.6 %; bounds of 7 % fail for 1 seed in 10⁴. */
class MapPassTest {
  private static final int NSIDE = 16;
  private static final String MISSION =
      """
      scan = { pids = 60, pid_seconds = 130 }
      sky = { nside = 16, masked_excess = %s }
      [[band]]
      detectors = [%s]
      sample_rate_hz = 8
      nside = 16
      noise_scale = 0.01
      """;
  private static final String ALL = "'27M', '27S', '28M', '28S'";

  @TempDir Path folder;
  private String mission = MISSION;
  private SimulatedBand truth;
  private BandInput band;
  private BandSolution solution;

  /** Writes a mission as files, and takes the solution from its truth. */
  private void simulate(String detectors, double maskedExcess, String more) throws IOException {
    Mission mission = Missions.of(this.mission.formatted(maskedExcess, detectors) + more);
    truth = mission.band(0);
    RunSettings settings = RunSettings.read(MissionWriter.write(mission, folder, 1));
    band = BandInputs.open(settings, Map.of(), new SingleRank()).bands().get(0);
    int[] pids = truth.pids();
    double[][] gains = new double[truth.detectors().size()][pids.length];
    NoiseSpectrum[][] noise = new NoiseSpectrum[gains.length][pids.length];
    try (ScanReader reader = truth.open()) {
      for (int d = 0; d < gains.length; d++) {
        for (int q = 0; q < pids.length; q++) {
          gains[d][q] = truth.trueGain(d, pids[q]);
          noise[d][q] = reader.read(pids[q]).noise(d).orElseThrow();
        }
      }
    }
    solution = new BandSolution(gains, noise, Map.of(), Optional.empty());
  }

  private BinnedMaps map(BandSolution with, int nside, Communicator world, int threads) {
    return new MapPass(band, with, nside, Optional.empty())
        .run(world, threads, (name, done, total) -> {}, () -> false)
        .orElseThrow();
  }

  private BinnedMaps map(BandSolution with) {
    return map(with, NSIDE, new SingleRank(), 1);
  }

  /** The rms of (values − expected)/σ over the chosen pixels that are seen. */
  private static double scatter(
      float[] values, float[] expected, float[] sigma, IntPredicate chosen) {
    double[] squares =
        IntStream.range(0, values.length)
            .filter(pixel -> chosen.test(pixel) && !Float.isNaN(values[pixel]))
            .mapToDouble(pixel -> Math.pow((values[pixel] - expected[pixel]) / sigma[pixel], 2))
            .toArray();
    assertThat(squares.length).isGreaterThan(500);
    return Math.sqrt(Arrays.stream(squares).average().orElseThrow());
  }

  private static double scatter(BinnedMaps maps, Kind kind, IntPredicate chosen) {
    float[] values = maps.stokes(kind).orElseThrow().i();
    return scatter(
        values, new float[values.length], maps.stokes(Kind.RMS).orElseThrow().i(), chosen);
  }

  @Test
  void theSkyComesBackToItsWhiteNoiseThroughBeamsAndSidelobes() throws IOException {
    simulate(ALL, 0, "knee_hz = 0\nbeam_spill = 0.02\nsidelobe_fraction = 0.02\n");
    BinnedMaps maps = map(solution);
    float[][] expected = truth.skyMap().plusDipole(Dipole.solarKelvin()).stokes();
    float[][] frequency = maps.stokes(Kind.FREQUENCY).orElseThrow().stokes();
    float[][] sigma = maps.stokes(Kind.RMS).orElseThrow().stokes();
    // Where I is solved alone, the polarised sky leaks into it.
    IntPredicate polarised = pixel -> !Float.isNaN(frequency[1][pixel]);
    for (int c = 0; c < 3; c++) {
      assertThat(scatter(frequency[c], expected[c], sigma[c], polarised))
          .isCloseTo(1, within(0.07));
    }
    assertThat(scatter(maps, Kind.RESIDUAL, pixel -> true)).isCloseTo(1, within(0.07));
    assertThat(scatter(maps, Kind.CORRELATED_NOISE, pixel -> true)).isLessThan(1e-6);
  }

  @Test
  void correlatedNoiseAndGainErrorsGoIntoTheirOwnMap() throws IOException {
    simulate(ALL, 0, "knee_hz = 0.3\nnoise_alpha = -2.2\n");
    IntPredicate unmasked = truth.mask()::isGood;
    BinnedMaps right = map(solution);
    assertThat(scatter(right, Kind.RESIDUAL, unmasked)).isLessThan(1.07);
    double correlated = scatter(right, Kind.CORRELATED_NOISE, unmasked);
    assertThat(correlated).isGreaterThan(3);

    double[][] high =
        Arrays.stream(solution.gains())
            .map(gains -> Arrays.stream(gains).map(gain -> 1.02 * gain).toArray())
            .toArray(double[][]::new);
    BandSolution wrong =
        new BandSolution(high, solution.noise(), solution.amplitudes(), solution.skyCorrection());
    assertThat(scatter(map(wrong), Kind.CORRELATED_NOISE, unmasked)).isGreaterThan(2 * correlated);
  }

  @Test
  void whatTheModelLacksUnderTheMaskStaysInTheMaps() throws IOException {
    simulate(ALL, 0.3, "knee_hz = 0\n");
    BinnedMaps maps = map(solution);
    assertThat(scatter(maps, Kind.RESIDUAL, truth.mask()::isGood)).isCloseTo(1, within(0.07));
    assertThat(scatter(maps, Kind.RESIDUAL, pixel -> !truth.mask().isGood(pixel)))
        .isGreaterThan(10);
  }

  @Test
  void anotherSkyMapMayHaveHolesThatAreStillMapped() throws IOException {
    simulate(ALL, 0, "knee_hz = 0\n");
    SkyMap sky = truth.skyMap();
    float[] holed = new float[sky.i().length];
    Arrays.fill(holed, 0, 1000, Float.NaN);
    BinnedMaps maps = map(solution.withSkyCorrection(SkyMap.intensity(NSIDE, holed)));
    assertThat(Arrays.copyOf(maps.stokes(Kind.RESIDUAL).orElseThrow().i(), 1000))
        .containsOnly(Float.NaN);
    float[] expected = sky.plusDipole(Dipole.solarKelvin()).i();
    SkyMap frequency = maps.stokes(Kind.FREQUENCY).orElseThrow();
    float[] sigma = maps.stokes(Kind.RMS).orElseThrow().i();
    IntPredicate inTheHole = pixel -> pixel < 1000 && !Float.isNaN(frequency.q()[pixel]);
    assertThat(scatter(frequency.i(), expected, sigma, inTheHole)).isCloseTo(1, within(0.12));
  }

  @Test
  void ranksAndThreadsDoNotMatter() throws IOException {
    simulate(ALL, 0, "[[band.detector]]\nname = '28S'\nforeground_scale = 2\n");
    assertThat(band.skyGroups()).hasSize(2);
    BinnedMaps alone = map(solution, 4, new SingleRank(), 1);
    float[] hits = alone.hits();
    SkyMap expected = alone.stokes(Kind.FREQUENCY).orElseThrow();
    ThreadRanks.run(
        5,
        world -> {
          BinnedMaps shared = map(solution, 4, world, 1 + world.rank() % 3);
          float[] sharedHits = shared.hits();
          shared
              .stokes(Kind.FREQUENCY)
              .ifPresent(
                  map -> {
                    assertThat(sharedHits).isEqualTo(hits);
                    assertThat(map.i()).containsExactly(expected.i(), within(1e-9f));
                    assertThat(map.u()).containsExactly(expected.u(), within(1e-11f));
                  });
          return 0;
        });
  }

  /** Each of two ranks then merges four tasks into a message, until a stop cuts a round short. */
  @Test
  void ranksMeetSeldomInALongPassButStopWithinATask() throws IOException {
    mission = MISSION.replace("pids = 60, pid_seconds = 130", "pids = 512, pid_seconds = 30");
    simulate("'27M'", 0, "");
    float[][] expected = allValues(map(solution));
    MapPass pass = new MapPass(band, solution, NSIDE, Optional.empty());
    List<Integer> reported = new ArrayList<>();
    ThreadRanks.run(
        2,
        world -> {
          int[] asked = {0};
          return pass.run(
                  world,
                  1,
                  (name, done, total) -> {
                    if (world.rank() == 0) {
                      reported.add(done);
                    }
                  },
                  () -> ++asked[0] > 5,
                  Optional.of(new MapCheckpoint(folder, "a/b", "a", Duration.ofHours(1))))
              .isEmpty();
        });
    assertThat(reported).containsExactly(0, 64, 80);

    List<String> heard = new ArrayList<>();
    float[][] resumed =
        ThreadRanks.run(2, world -> allValues(map("a", 999, heard, world, 1).orElseThrow())).get(0);
    assertThat(heard).startsWith("80", "128").endsWith("512");
    assertThat(resumed[0]).isEqualTo(expected[0]);
    assertThat(resumed[1]).containsExactly(expected[1], within(1e-9f));
  }

  /** Rounding to floats hides nearly all of the order of the sums, so the rounds are compared. */
  @Test
  void ranksSumInTheSameOrderOnAnyNumberOfThreads() throws IOException {
    mission = MISSION.replace("pids = 60, pid_seconds = 130", "pids = 256, pid_seconds = 30");
    simulate("'27M'", 0, "");
    List<List<Integer>> rounds = new ArrayList<>();
    for (int threads : List.of(1, 3)) {
      rounds.add(ThreadRanks.run(2, world -> pidsAfterEachRound(world, threads)).get(0));
    }
    assertThat(rounds.get(0)).hasSize(9).isEqualTo(rounds.get(1));
  }

  private List<Integer> pidsAfterEachRound(Communicator world, int threads) {
    List<Integer> reported = new ArrayList<>();
    new MapPass(band, solution, NSIDE, Optional.empty())
        .run(world, threads, (name, done, total) -> reported.add(done), () -> false);
    return reported;
  }

  private Optional<BinnedMaps> map(
      String stamp, int stopAtPid, List<String> heard, Communicator world, int threads) {
    int[] done = {0};
    ReductionProgress progress =
        new ReductionProgress() {
          @Override
          public void update(String name, int donePids, int totalPids) {
            done[0] = donePids;
            warn(Integer.toString(donePids));
          }

          @Override
          public void warn(String text) {
            if (world.rank() == 0) {
              heard.add(text);
            }
          }
        };
    MapCheckpoint checkpoint = new MapCheckpoint(folder, "a/b", stamp, Duration.ZERO);
    return new MapPass(band, solution, NSIDE, Optional.empty())
        .run(world, threads, progress, () -> done[0] >= stopAtPid, Optional.of(checkpoint));
  }

  private static float[][] allValues(BinnedMaps maps) {
    List<float[]> values = new ArrayList<>(List.of(maps.hits()));
    for (Kind kind : Kind.values()) {
      maps.stokes(kind).ifPresent(map -> values.addAll(List.of(map.stokes())));
    }
    return values.toArray(float[][]::new);
  }

  /** Stops fall in both of the two passes, and between them. */
  @Test
  void aStoppedPassGoesOnToTheSameBitsAndOnOtherRanksToTheSameMaps() throws IOException {
    simulate(ALL, 0, "[[band.detector]]\nname = '28S'\nforeground_scale = 2\n");
    float[][] expected = allValues(map(solution));
    List<String> heard = new ArrayList<>();
    for (int stop : List.of(7, 30, 45)) {
      assertThat(map("a", stop, heard, new SingleRank(), 1)).isEmpty();
    }
    heard.clear();
    float[][] resumed = allValues(map("a", 99, heard, new SingleRank(), 1).orElseThrow());
    assertThat(heard).startsWith("45").endsWith("60");
    assertThat(Arrays.deepEquals(resumed, expected)).isTrue();

    heard.clear();
    ThreadRanks.run(3, world -> map("b", 20, heard, world, 1).isEmpty());
    assertThat(heard).startsWith("0");
    heard.clear();
    float[][] shared =
        ThreadRanks.run(2, world -> allValues(map("b", 99, heard, world, 2).orElseThrow())).get(0);
    assertThat(heard).startsWith("22");
    assertThat(shared[0]).isEqualTo(expected[0]);
    assertThat(shared[1]).containsExactly(expected[1], within(1e-9f));
  }

  /** An exception stands for a kill: nothing is saved on the way out. */
  @Test
  void aKilledPassGoesOnUnlessItsCheckpointIsDamaged() throws IOException {
    simulate(ALL, 0, "");
    float[][] expected = allValues(map(solution));
    List<String> heard = new ArrayList<>();
    for (String damaged : List.of("nothing", "sums_.*", "index.h5")) {
      MapCheckpoint checkpoint = new MapCheckpoint(folder, "a/b", "a", Duration.ZERO);
      checkpoint.clear();
      ReductionProgress killer = (name, done, total) -> assertThat(done).isLessThan(30);
      MapPass pass = new MapPass(band, solution, NSIDE, Optional.empty());
      assertThatThrownBy(
              () -> pass.run(new SingleRank(), 1, killer, () -> false, Optional.of(checkpoint)))
          .isInstanceOf(AssertionError.class);
      for (Path file :
          OutputFolder.list(OutputFolder.list(folder, ".*checkpoint").get(0), damaged)) {
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) / 2));
      }
      heard.clear();
      float[][] resumed = allValues(map("a", 99, heard, new SingleRank(), 1).orElseThrow());
      assertThat(heard.get(0)).endsWith(damaged.equals("nothing") ? "22" : "the maps start again");
      assertThat(Arrays.deepEquals(resumed, expected)).isTrue();
    }
  }

  @Test
  void sparseDataAreSummedIntoTheMapThatTheyFill() throws IOException {
    mission = MISSION.replace("8\nnside = 16", "8\nnside = 128");
    simulate(ALL, 0, "");
    ThreadRanks.run(
        2,
        world -> {
          BinnedMaps summed = map(solution, 128, world, 1).withoutHoles();
          assertThat(summed.nside()).isEqualTo(16);
          float[][] found = allValues(summed);
          float[][] direct = allValues(map(solution, 16, world, 1));
          for (int k = 0; k < direct.length; k++) {
            assertThat(found[k]).containsExactly(direct[k], within(1e-9f));
          }
          return 0;
        });
  }

  @Test
  void aFilledPatchAndALoneRingKeepTheirResolution() {
    Healpix grid = new Healpix(128);
    BitSet patch = new BitSet();
    BitSet ring = new BitSet();
    BitSet stripes = new BitSet();
    grid.forEachCentre(
        (pixel, x, y, z) -> {
          patch.set(pixel, x > 0.98);
          ring.set(pixel, Math.abs(x) < 0.004);
          stripes.set(pixel, grid.ringOf(pixel) % 4 == 0);
        });
    assertThat(MapResolution.filledBy(patch, grid)).isEqualTo(grid);
    assertThat(MapResolution.filledBy(ring, grid)).isEqualTo(grid);
    assertThat(MapResolution.filledBy(stripes, grid).nside()).isBetween(32, 64);
  }

  @Test
  void numpyBinsTheCalibratedDataToTheSameMaps() throws IOException {
    simulate("'27M', '27S'", 0, "");
    Arrays.fill(solution.gains()[1], 0, 10, Double.NaN);
    new MapPass(band, solution, 512, Optional.of(folder.resolve("tod")))
        .run(new SingleRank(), 2, (name, done, total) -> {}, () -> false)
        .orElseThrow()
        .write(folder, "a/b");
    String script = Files.readString(Path.of("src/test/python/check_output_maps.py"));
    List<Integer> counts =
        Python.run(folder, script, "healpy", "h5py").lines().map(Integer::valueOf).toList();
    // Detector-PIDs, and then pixels with none, one and all three of I, Q and U.
    assertThat(counts.get(0)).isEqualTo(110);
    assertThat(counts.subList(1, 4)).allMatch(count -> count > 20);
  }
}
