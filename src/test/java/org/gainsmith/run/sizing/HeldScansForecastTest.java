package org.gainsmith.run.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.mapmode.MapMode;
import org.gainsmith.run.sizing.Probe.PassCost;
import org.gainsmith.run.sizing.Probe.SamplingCost;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.ScanSupply.Wanted;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sets the forecast for a fine map beside the scans that a run really loads. */
class HeldScansForecastTest {
  private static final int PIDS = 20;
  private static final Map<Class<?>, Integer> ELEMENT_BYTES =
      Map.of(char.class, 2, short.class, 2, int.class, 4, float.class, 4, double.class, 8);

  @Test
  void moreRanksSaveWhatTheirShareOfTheScansTakes(@TempDir Path folder) throws Exception {
    RunSettings settings = settings(folder);
    BandInputs inputs = BandInputs.open(settings, Map.of(), new SingleRank());
    List<MapScan> scans = load(settings, inputs);
    double heldBytes = 0;
    for (MapScan scan : scans) {
      heldBytes += arrayBytes(scan);
    }

    List<PassCost> idle = List.of(new PassCost(0, 0, 0));
    var survey = new BandSurvey(inputs.bands().get(0), settings.get(ModelKeys.SKY_NSIDE));
    var forecast =
        new Forecast(
            settings, List.of(survey), idle, idle, new SamplingCost(0, 0, 0), Optional.empty());

    assertThat(forecast.heldBlocks())
        .isCloseTo(scans.stream().mapToInt(MapScan::blocks).sum(), withinPercentage(10));
    // With one detector only the scans divide. Java needs room beyond the live data, but a job
    // should not be told to ask for three times their size.
    double saved = forecast.memoryBytes(1, 1) - forecast.memoryBytes(2, 1);
    assertThat(saved / (heldBytes / 2)).isBetween(1.5, 3.0);
  }

  private static RunSettings settings(Path folder) throws IOException {
    Files.writeString(
        folder.resolve("mission.toml"),
        """
        scan = {pids = %d, pid_seconds = 300, length_scatter = 0}
        sky = {nside = 8}
        band = [{detectors = "27M", nside = 128}]
        """
            .formatted(PIDS));
    return RunSettings.parse(
        """
        chain = {chains = 1}
        sky = {mode = "map", nside = 32}
        band = [{name = "030", simulation = "mission.toml"}]
        """,
        folder.resolve("run.toml"));
  }

  private static List<MapScan> load(RunSettings settings, BandInputs inputs) {
    List<ReducedBand> reduced =
        inputs
            .reduce(new SingleRank(), 1, settings.cacheFolder(), (b, done, all) -> {}, () -> false)
            .orElseThrow();
    var noise = new NoiseSpectrum(1e-4, 0.1, -1);
    return new MapMode(settings, inputs)
        .heldScans(reduced, new Resources(new SingleRank(), 1, 1), (stage, done) -> {})
        .scans()
        .get(0)
        .loader()
        .apply(IntStream.rangeClosed(1, PIDS).mapToObj(pid -> new Wanted(0, pid, noise)).toList());
  }

  /** The size of all arrays that a record holds, at any depth. */
  private static long arrayBytes(Object value) throws ReflectiveOperationException {
    long bytes = 0;
    if (value instanceof Object[] parts) {
      for (Object part : parts) {
        bytes += arrayBytes(part);
      }
    } else if (value.getClass().isArray()) {
      bytes = (long) Array.getLength(value) * ELEMENT_BYTES.get(value.getClass().componentType());
    } else if (value instanceof Record) {
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        bytes += arrayBytes(component.getAccessor().invoke(value));
      }
    }
    return bytes;
  }
}
