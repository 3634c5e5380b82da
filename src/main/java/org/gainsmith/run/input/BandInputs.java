package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.tod.ScanSource;

/** The inputs of all bands of a run, and the way from them to the Gram matrices. */
public record BandInputs(List<BandInput> bands) {
  /**
   * Reads the file lists and fingerprints the inputs. It loads no map and writes nothing. Every
   * rank must call it.
   *
   * @param sources by band name, the data of bands that name no files
   */
  public static BandInputs open(
      RunSettings settings, Map<String, ScanSource> sources, Communicator world) {
    List<String> names = settings.bands().stream().map(band -> band.get(BandKeys.NAME)).toList();
    for (String name : sources.keySet()) {
      if (!names.contains(name)) {
        throw new BadInputException(
            settings.table().file(), "has no band " + name + " for the source of that name");
      }
    }
    List<BandInput> bands = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      Optional<ScanSource> given = Optional.ofNullable(sources.get(names.get(i)));
      bands.add(new BandInput(settings, settings.bands().get(i), given, world));
    }
    return new BandInputs(List.copyOf(bands));
  }

  /** A hash of each input's content, by a name such as "band 030: sky_map". Paths do not enter. */
  public Map<String, String> fingerprints() {
    Map<String, String> all = new TreeMap<>();
    for (BandInput band : bands) {
      band.fingerprints()
          .forEach((part, hash) -> all.put("band " + band.name() + ": " + part, hash));
    }
    return all;
  }

  /**
   * Reduces what the cache lacks. Every rank must call it.
   *
   * @return empty if {@code stop} turned true on any rank first; what was done is then in the cache
   */
  public Optional<List<ReducedBand>> reduce(
      Communicator world,
      int threads,
      Path cacheFolder,
      ReductionProgress progress,
      BooleanSupplier stop) {
    List<ReducedBand> reduced = new ArrayList<>();
    for (BandInput band : bands) {
      Optional<ReducedBand> result = band.reduce(world, threads, cacheFolder, progress, stop);
      if (result.isEmpty()) {
        return Optional.empty();
      }
      reduced.add(result.get());
    }
    return Optional.of(List.copyOf(reduced));
  }
}
