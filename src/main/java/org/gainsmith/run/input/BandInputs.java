package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.gainsmith.chain.store.RunStatus;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.tod.ScanSource;

/** The inputs of all bands of a run, and the way from them to the Gram matrices. */
public final class BandInputs {
  private final List<BandReduction> reductions;

  private final Readings readings;
  private final Findings findings;

  private BandInputs(List<BandReduction> reductions, Readings readings) {
    this(reductions, readings, new Findings());
  }

  private BandInputs(List<BandReduction> reductions, Readings readings, Findings findings) {
    this.findings = findings;
    this.readings = readings;
    this.reductions = reductions;
  }

  /**
   * Reads the file lists and fingerprints the inputs. It writes nothing, and loads maps only to
   * check a simulator's files. Every rank must call it.
   *
   * @param sources by band name, the data of bands that name no files
   */
  public static BandInputs open(
      RunSettings settings, Map<String, ScanSource> sources, Communicator world) {
    return open(settings, sources, Readings.CORRECTED, world);
  }

  /** The same, under the readings of a chain that is to go on. */
  public static BandInputs open(
      RunSettings settings,
      Map<String, ScanSource> sources,
      Readings readings,
      Communicator world) {
    List<String> names = settings.bands().stream().map(band -> band.get(BandKeys.NAME)).toList();
    for (String name : sources.keySet()) {
      if (!names.contains(name)) {
        throw new BadInputException(
            settings.table().file(), "has no band " + name + " for the source of that name");
      }
    }
    List<BandReduction> reductions = new ArrayList<>();
    Findings findings = new Findings();
    for (int i = 0; i < names.size(); i++) {
      Optional<ScanSource> given = Optional.ofNullable(sources.get(names.get(i)));
      SettingsTable table = settings.bands().get(i);
      BandInput band =
          given.isEmpty() && table.has(BandKeys.FILES)
              ? new SimulatorInput(settings, table, findings, world).open()
              : new BandInput(settings, table, BandSource.open(table, given, readings), readings);
      Map<String, String> fingerprints = BandFingerprints.of(band, world);
      Corrections corrections = Corrections.of(band, readings, world);
      reductions.add(
          new BandReduction(
              band,
              fingerprints,
              corrections,
              readings == Readings.CORRECTED,
              settings.samplesSky(),
              Optional.empty()));
    }
    return new BandInputs(List.copyOf(reductions), readings, findings);
  }

  /** One band, without the fingerprints: its cache must be thrown away after the trial. */
  public static BandInputs forTrial(BandInput band) {
    return new BandInputs(
        List.of(
            new BandReduction(band, Map.of(), Corrections.NONE, false, false, Optional.empty())),
        Readings.CORRECTED);
  }

  /**
   * One band, with a map as a further template. Its Gram matrices have a column more than its
   * templates say, after those of its other maps.
   */
  public BandInputs withFurtherMap(int band, SkyMap map) {
    return new BandInputs(List.of(reductions.get(band).under(map)), readings);
  }

  /**
   * Warns if a band's given noise is too low under the sky that map mode has found. Collective.
   *
   * @param found what that sky adds to the band's own templates
   * @param skyFolder keeps the finding, so that a later start reads no data
   */
  public List<String> noiseWarnings(
      int band, Supplier<SkyMap> found, Path cacheFolder, Path skyFolder, Communicator world) {
    return reductions.get(band).noiseWarnings(found, cacheFolder, skyFolder, world);
  }

  /** A short hash of all that the reduced bands depend on, and of this text. */
  public String digest(String more) {
    return Digests.ofText(reductions.stream().map(BandReduction::describe).toList() + more);
  }

  /** In the order of the settings. */
  public List<BandInput> bands() {
    return reductions.stream().map(BandReduction::band).toList();
  }

  public Readings readings() {
    return readings;
  }

  /** What is wrong with a chain that goes on under the readings of release 0.1.0. */
  public List<String> misreadings() {
    return reductions.stream()
        .flatMap(
            each ->
                each.corrections().problems().stream()
                    .map(
                        problem ->
                            "%s band %s, and %s. Draw a new chain, with another --output or with --overwrite"
                                .formatted(RunStatus.MISREAD, each.band().name(), problem)))
        .toList();
  }

  /** What the user should know of these inputs before the long work starts. */
  public List<String> warnings(RunSettings settings) {
    List<String> warnings = new ArrayList<>();
    for (BandInput band : bands()) {
      String name = "band " + band.name();
      if (!settings.samplesSky() && !band.hasSkyMap()) {
        warnings.add(name + " has no sky_map, so any signal beside the dipoles biases its gains");
      }
      band.sky().beams().warnings().forEach(text -> warnings.add(name + ": " + text));
      band.origin()
          .files()
          .flatMap(files -> SimulatorInput.warning(band.settings(), files))
          .ifPresent(text -> warnings.add(name + ": " + text));
      band.noise().warning().ifPresent(text -> warnings.add(name + ": " + text));
    }
    return warnings;
  }

  /** The gains in the chain of {@code start_from}, by the detector's number through all bands. */
  public Map<Integer, double[]> startingGains() {
    Map<Integer, double[]> gains = new HashMap<>();
    int first = 0;
    for (BandInput band : bands()) {
      int detectors = band.source().detectors().size();
      for (int d = 0; d < detectors; d++) {
        int number = first + d;
        band.startingGains(d).ifPresent(found -> gains.put(number, found));
      }
      first += detectors;
    }
    return gains;
  }

  /** A hash of each input's content, by a name such as "band 030: sky_map". Paths do not enter. */
  public Map<String, String> fingerprints() {
    Map<String, String> all = new TreeMap<>(readings.mark());
    for (BandReduction each : reductions) {
      each.fingerprints()
          .forEach((part, hash) -> all.put("band " + each.band().name() + ": " + part, hash));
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
    findings.store(cacheFolder);
    List<ReducedBand> reduced = new ArrayList<>();
    for (BandReduction each : reductions) {
      Optional<ReducedBand> result = each.run(world, threads, cacheFolder, progress, stop);
      if (result.isEmpty()) {
        return Optional.empty();
      }
      reduced.add(result.get());
    }
    return Optional.of(List.copyOf(reduced));
  }
}
