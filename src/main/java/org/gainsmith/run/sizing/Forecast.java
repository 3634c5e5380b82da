package org.gainsmith.run.sizing;

import java.util.List;
import java.util.Optional;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.OutputKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.run.ChainTeam;
import org.gainsmith.run.sizing.Probe.PassCost;
import org.gainsmith.run.sizing.Probe.SamplingCost;

/**
 * The disk, memory and time of a run, from its sizes and from short trials.
 *
 * @param sky present if the run draws from map mode's linearised model
 */
record Forecast(
    RunSettings settings,
    List<BandSurvey> bands,
    List<PassCost> reduction,
    List<PassCost> mapping,
    SamplingCost sampling,
    Optional<SkyForecast> sky) {
  // Numbers that go with each Gram matrix in the cache, and with each PID in a chain's setup.
  private static final int CACHE_FIELDS = 10;
  private static final int SETUP_FIELDS = 16;
  private static final int TABLE_BYTES_PER_ROW = 120;
  private static final double SEGMENT_BYTES = 256 << 20;
  private static final int THREAD_BYTES_PER_SAMPLE = 64;
  private static final int TOD_BYTES_PER_SAMPLE = 12;
  private static final int MAP_FILE_BYTES_PER_PIXEL = 14 * Float.BYTES;

  // A map pixel's sums are spread over the ranks, and rank 0 assembles whole maps.
  private static final double MAP_SUM_BYTES_PER_PIXEL = 128;
  private static final double MAP_WHOLE_BYTES_PER_PIXEL = 24;

  // Map mode above nside 16, for each block of data that it holds.
  private static final double BLOCK_BYTES = 55;
  private static final double BLOCK_SWEEP_SECONDS = 200e-9;

  /** Its warm-up solves for all the maps that it holds at once, in this many copies. */
  private static final int SOLVER_COPIES = 7;

  /** Java's collector needs about as much room again as the live data take. */
  private static final double HEAP_PER_LIVE_BYTE = 2;

  /** Java's own code and the libraries, which the launcher allows a quarter of a rank's share. */
  private static final double OUTSIDE_HEAP_BYTES = 200 << 20;

  /** Detectors times PIDs, on the grid on which gains are drawn. */
  double cells() {
    return bands.stream().mapToDouble(b -> (double) b.detectors.size() * b.gridLength()).sum();
  }

  double heldBlocks() {
    return sky.isPresent() ? 0 : bands.stream().mapToDouble(BandSurvey::heldBlocks).sum();
  }

  private int heldMaps(BandSurvey band) {
    return sky.isPresent() ? 0 : band.heldMaps();
  }

  /** The drifts of one draw, and its sky maps; the linearised model also stores their means. */
  private double drawBytes() {
    double maps = 3 * bands.stream().mapToDouble(BandSurvey::sampledPixels).sum();
    return Float.BYTES * (cells() + (sky.isPresent() ? 2 : 1) * maps);
  }

  double cacheBytes() {
    return Double.BYTES
            * bands.stream()
                .mapToDouble(
                    b ->
                        (double) b.detectors.size()
                            * b.listedPids()
                            * (CACHE_FIELDS + gramSize(b, 0)))
                .sum()
        + sky.map(SkyForecast::cacheBytes).orElse(0.0);
  }

  /** Every draw in single precision, each segment's checkpoint, the setup and the tables. */
  double chainBytes() {
    int samples = settings.get(ChainKeys.SAMPLES);
    double draws = samples * (drawBytes() + Double.BYTES * (10 + 4 * detectors()));
    double segments =
        Math.max(
            Math.ceil(draws * chains() / SEGMENT_BYTES),
            Math.ceil((double) samples / settings.get(ChainKeys.CHECKPOINT_EVERY).orElse(samples)));
    return chains() * (draws + segments * 2 * drawBytes())
        + heldMapBytes()
        + sky.map(SkyForecast::setupBytes).orElse(0.0)
        + cells() * (Double.BYTES * SETUP_FIELDS + TABLE_BYTES_PER_ROW);
  }

  /** The maps, and the calibrated samples if they are asked for. */
  double productBytes() {
    double perSample = settings.get(OutputKeys.CALIBRATED_TOD) ? TOD_BYTES_PER_SAMPLE : 0;
    return bands.stream()
            .mapToDouble(b -> MAP_FILE_BYTES_PER_PIXEL * mapPixels(b) + perSample * b.samples())
            .sum()
        + sky.map(SkyForecast::productBytes).orElse(0.0);
  }

  private double mapPixels(BandSurvey survey) {
    return MapTrial.wanted(settings) ? 12 * Math.pow(MapTrial.nside(settings, survey.band), 2) : 0;
  }

  double reductionSeconds(int ranks, int threads) {
    return passSeconds(reduction, ranks, threads);
  }

  double mappingSeconds(int ranks, int threads) {
    return passSeconds(mapping, ranks, threads);
  }

  private double passSeconds(List<PassCost> costs, int ranks, int threads) {
    double seconds = 0;
    for (int b = 0; b < costs.size(); b++) {
      double rounds = Math.ceil(bands.get(b).listedPids() / ((double) ranks * threads));
      seconds += costs.get(b).startSeconds() + rounds * costs.get(b).secondsPerPid();
    }
    return seconds;
  }

  /** Counts nothing for slicing a detector over ranks, whose gain depends on the network. */
  double samplingSeconds(int ranks, int threads) {
    int teams = teams(ranks);
    double sweeps = settings.get(ChainKeys.SAMPLES) * Math.ceil((double) chains() / teams);
    return cellsPerThread(ranks / teams, threads) * sampling.preparationSeconds()
        + sweeps * sweepSeconds(ranks / teams, threads);
  }

  /** Map mode's rounds, in which the whole job is one team. */
  double skySeconds(int ranks, int threads) {
    return sky.map(s -> s.seconds(ranks, threads, sweepSeconds(ranks, threads))).orElse(0.0);
  }

  private double sweepSeconds(int teamSize, int threads) {
    double own = cellsPerThread(teamSize, threads);
    return own * sampling.sweepSeconds()
        + BLOCK_SWEEP_SECONDS * heldBlocks() / teamSize / threads
        + sky.map(s -> s.sweepSeconds(teamSize, cells() / own)).orElse(0.0);
  }

  private double cellsPerThread(int teamSize, int threads) {
    double detectorsOfRank = Math.ceil((double) detectors() / teamSize);
    return Math.ceil(detectorsOfRank / threads) * cells() / detectors();
  }

  /** What the fullest rank needs: it also holds the draws between two checkpoints. */
  double memoryBytes(int ranks, int threads) {
    double passing = 0;
    for (int b = 0; b < bands.size(); b++) {
      double buffers =
          (threads - 1.0)
              * THREAD_BYTES_PER_SAMPLE
              * Math.max(0, bands.get(b).sampleCounts.getMax());
      double maps =
          mapPixels(bands.get(b)) * (MAP_SUM_BYTES_PER_PIXEL / ranks + MAP_WHOLE_BYTES_PER_PIXEL);
      passing = Math.max(passing, (double) reduction.get(b).heapBytes() + buffers + maps);
    }
    double extraColumns =
        bands.stream().mapToInt(b -> gramSize(b, heldMaps(b))).max().orElse(0)
            - DetectorGrams.packedSize(6);
    double perCell =
        sampling.heapBytes() + Double.BYTES * (Math.max(0, extraColumns) + CACHE_FIELDS + chains());
    double pending = drawBytes() * chains() * settings.get(ChainKeys.SAMPLES);
    int teamSize = ranks / teams(ranks);
    double ownCells = cellsPerThread(teamSize, 1);
    double drawing =
        ownCells * perCell
            + sky.map(s -> s.liveBytes(ownCells / cells())).orElse(0.0)
            + BLOCK_BYTES * heldBlocks() / teamSize
            + SOLVER_COPIES * heldMapBytes()
            + Math.min(pending, SEGMENT_BYTES)
            + cells() * Double.BYTES * SETUP_FIELDS;
    double heap =
        HEAP_PER_LIVE_BYTE * Math.max(passing, drawing)
            + sky.map(s -> s.matrixHeapBytes(teamSize)).orElse(0.0);
    return Math.max(heap * 4 / 3, heap + OUTSIDE_HEAP_BYTES);
  }

  private double heldMapBytes() {
    return 3
        * Double.BYTES
        * bands.stream().mapToDouble(b -> heldMaps(b) * b.sampledPixels()).sum();
  }

  private int teams(int ranks) {
    return ChainTeam.count(settings.get(ChainKeys.TEAMS), ranks, chains(), detectors());
  }

  private int chains() {
    return settings.get(ChainKeys.CHAINS);
  }

  private int detectors() {
    return bands.stream().mapToInt(band -> band.detectors.size()).sum();
  }

  private static int gramSize(BandSurvey survey, int maps) {
    return DetectorGrams.packedSize(survey.band.templates().size() + maps + 1);
  }
}
