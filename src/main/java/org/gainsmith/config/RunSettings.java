package org.gainsmith.config;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sampler.GainModel.DipolePrior;
import org.gainsmith.sampler.GainModel.PowerLaw;

/** A run file, with its keys checked one by one and against each other. */
public record RunSettings(SettingsTable table) {
  /** Every table of a run file. */
  public static final Section SCHEMA =
      Section.merge(ChainKeys.ROOT, BandKeys.ROOT, ModelKeys.ROOT, OutputKeys.ROOT);

  private static final PowerLaw PAPER_PRIOR = new PowerLaw(3e-4, -2.5, true);

  public RunSettings {
    List<SettingsTable> bands = table.tables(BandKeys.BAND);
    if (bands.isEmpty()) {
      throw new BadInputException(table.file(), "has no [[band]]; `gainsmith init` writes one");
    }
    requireDistinct(bands, BandKeys.NAME);
    bands.forEach(RunSettings::checkBand);
    checkPriors(table);
    MapModeRules.check(table);
  }

  public static RunSettings read(Path file) {
    return new RunSettings(SettingsTable.read(file, SCHEMA));
  }

  /** Reads TOML text as if {@code file} held it. */
  public static RunSettings parse(String text, Path file) {
    return new RunSettings(SettingsTable.parse(text, file, SCHEMA));
  }

  /** The value of any setting outside {@code [[band]]}. */
  public <T> T get(Setting<T> setting) {
    return table.get(setting);
  }

  /** These settings with one value outside {@code [[band]]} replaced. */
  public <T> RunSettings with(Setting<T> setting, T value) {
    return new RunSettings(table.with(setting, value));
  }

  public List<SettingsTable> bands() {
    return table.tables(BandKeys.BAND);
  }

  public Path output() {
    return get(ChainKeys.OUTPUT).orElse(table.file().resolveSibling("out"));
  }

  public boolean samplesSky() {
    return get(ModelKeys.SKY_MODE) == ModelKeys.SkyMode.MAP;
  }

  public Path cacheFolder() {
    return get(ChainKeys.CACHE).orElse(output().resolve("cache"));
  }

  /** The drifts' prior; empty if it is to be learnt. */
  public Optional<PowerLaw> driftPrior() {
    if (get(ModelKeys.PRIOR_PRESET).isPresent()) {
      return Optional.of(PAPER_PRIOR);
    }
    return get(ModelKeys.PRIOR_SIGMA0)
        .map(sigma0 -> new PowerLaw(sigma0, get(ModelKeys.PRIOR_ALPHA).orElseThrow(), false));
  }

  public Optional<DipolePrior> dipolePrior() {
    double kelvin = get(ModelKeys.DIPOLE_AMPLITUDE_UK) * 1e-6;
    double longitude = Math.toRadians(get(ModelKeys.DIPOLE_LONGITUDE_DEG));
    double latitude = Math.toRadians(get(ModelKeys.DIPOLE_LATITUDE_DEG));
    double[] mean = {
      kelvin * Math.cos(latitude) * Math.cos(longitude),
      kelvin * Math.cos(latitude) * Math.sin(longitude),
      kelvin * Math.sin(latitude)
    };
    return get(ModelKeys.DIPOLE_SIGMA_UK).map(sigma -> new DipolePrior(mean, sigma * 1e-6));
  }

  private static void checkBand(SettingsTable band) {
    if (band.has(BandKeys.FILELIST) && band.has(BandKeys.SIMULATION)) {
      throw band.problem(BandKeys.SIMULATION, "cannot be given together with filelist");
    }
    BandKeys.SIMULATOR.check(band);
    List<String> detectors = band.get(BandKeys.DETECTORS);
    if (Set.copyOf(detectors).size() < detectors.size()) {
      throw band.problem(BandKeys.DETECTORS, "names a detector twice");
    }
    requireDistinct(band.tables(BandKeys.DETECTOR), BandKeys.DETECTOR_NAME);
    requireDistinct(band.tables(BandKeys.TEMPLATE), BandKeys.TEMPLATE_NAME);
  }

  private static void checkPriors(SettingsTable table) {
    boolean sigma0 = table.has(ModelKeys.PRIOR_SIGMA0);
    boolean alpha = table.has(ModelKeys.PRIOR_ALPHA);
    if (table.has(ModelKeys.PRIOR_PRESET) && (sigma0 || alpha)) {
      throw table.problem(ModelKeys.PRIOR_PRESET, "cannot be given together with sigma0 or alpha");
    }
    if (sigma0 != alpha) {
      throw table.problem(
          sigma0 ? ModelKeys.PRIOR_ALPHA : ModelKeys.PRIOR_SIGMA0,
          "is missing; give both sigma0 and alpha, or neither to learn them from the data");
    }
    if (!table.table(ModelKeys.SOLAR_DIPOLE).isEmpty() && !table.has(ModelKeys.DIPOLE_SIGMA_UK)) {
      throw table.problem(ModelKeys.DIPOLE_SIGMA_UK, "is missing; the prior needs its width");
    }
  }

  private static void requireDistinct(List<SettingsTable> tables, Setting<String> name) {
    Set<String> seen = new HashSet<>();
    for (SettingsTable each : tables) {
      if (!seen.add(each.get(name))) {
        throw each.problem(name, ValueType.show(each.get(name)) + " is used twice");
      }
    }
  }
}
