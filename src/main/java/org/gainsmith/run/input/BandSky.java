package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.Setting;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.signal.TimeLag;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.sky.SolarDipoleInMap;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.sky.fits.MaskFile;
import org.gainsmith.sky.harmonics.Smoothing;
import org.gainsmith.tod.simulators.SimulatorBand;

/** A band's settings for the sky and the beams. Maps are read only on request. */
final class BandSky {
  /** Each detector's sidelobes take some 30 MB while its group is reduced. */
  private static final int MAX_GROUP_WITH_SIDELOBES = 4;

  /** A map that is not yet loaded; detectors with equal {@code identity} share it. */
  private record LazyMap(Object identity, Supplier<SkyMap> load) {}

  private final SettingsTable band;
  private final BandSource source;
  private final boolean quadrupole;
  private final Readings readings;
  private final BandBeams beams;
  private final List<Optional<LazyMap>> maps = new ArrayList<>();

  BandSky(
      SettingsTable band,
      BandSource source,
      List<Optional<SettingsTable>> detectorTables,
      boolean quadrupole,
      boolean simulationBringsSky,
      Readings readings) {
    this.band = band;
    this.source = source;
    this.quadrupole = quadrupole;
    this.readings = readings;
    beams = new BandBeams(band, source, detectorTables, readings);
    requireAnglesForSettings();
    List<String> detectors = source.scans().detectors();
    for (int d = 0; d < detectors.size(); d++) {
      String name = detectors.get(d);
      maps.add(
          detectorTables
              .get(d)
              .flatMap(table -> table.get(BandKeys.DETECTOR_SKY_MAP))
              .or(() -> band.get(BandKeys.SKY_MAP))
              .map(file -> new LazyMap(file, () -> readSky(file)))
              .or(
                  () ->
                      source
                          .simulation()
                          .filter(any -> simulationBringsSky)
                          .map(simulated -> simulatedSky(simulated, name))));
    }
    int without = maps.indexOf(Optional.<LazyMap>empty());
    if (without >= 0 && maps.stream().anyMatch(Optional::isPresent)) {
      throw band.problem(
          BandKeys.SKY_MAP,
          "is missing, and detector "
              + detectors.get(without)
              + " has none of its own as others do");
    }
    if (without >= 0 && band.has(BandKeys.SIDELOBES)) {
      throw band.problem(BandKeys.SIDELOBES, "needs a sky_map for them to pick up");
    }
    requireFileFor(BandKeys.MASK_COLUMN, BandKeys.MASK);
    requireFileFor(BandKeys.BEAM_FRAME, BandKeys.BEAM_MOMENTS);
    requireFileFor(BandKeys.PRECOMP_ROWS, BandKeys.PRECOMP_L2);
    List<String> names = templates().stream().map(Template::name).toList();
    for (SettingsTable template : band.tables(BandKeys.TEMPLATE)) {
      String name = template.get(BandKeys.TEMPLATE_NAME);
      if (names.indexOf(name) != names.lastIndexOf(name)) {
        throw template.problem(BandKeys.TEMPLATE_NAME, name + " is taken by a built-in template");
      }
    }
  }

  private void requireFileFor(Setting<?> key, Setting<?> file) {
    if (band.has(key) && !band.has(file)) {
      throw band.problem(key, "has no " + file.key() + " to describe");
    }
  }

  private static LazyMap simulatedSky(SimulatedBand simulated, String name) {
    int detector = simulated.detectors().indexOf(name);
    double bandpass = simulated.description().detectors().get(detector).foregroundScale();
    return new LazyMap(bandpass, () -> simulated.skyMap(detector));
  }

  private SkyMap readSky(Path file) {
    SolarDipoleInMap dipole =
        band.get(BandKeys.SKY_HAS_DIPOLE)
            .map(has -> has ? SolarDipoleInMap.PRESENT : SolarDipoleInMap.ABSENT)
            .orElse(SolarDipoleInMap.AUTO);
    SkyMap map = MapFile.read(file, band.get(BandKeys.SKY_UNIT), frequencyGhz());
    return dipole.remove(requireAnglesFor(map, file), file);
  }

  /** Zero if unknown. */
  double frequencyGhz() {
    return band.get(BandKeys.FREQUENCY_GHZ)
        .or(() -> source.simulation().map(SimulatedBand::frequencyGhz))
        .or(() -> source.files().map(SimulatorBand::frequencyGhz))
        .orElse(0.0);
  }

  /** The frequency at which a simulator made the dipole, where that is not simply the band's. */
  private Optional<Double> dipoleFrequencyGhz() {
    return band.get(BandKeys.SIMULATOR.dipoleFrequencyGhz())
        .or(() -> source.files().flatMap(files -> files.dipole().frequencyGhz()));
  }

  private double quadrupoleFactor() {
    return Dipole.quadrupoleFactor(dipoleFrequencyGhz().orElseGet(this::frequencyGhz));
  }

  List<Template> templates() {
    List<String> extraMaps =
        band.tables(BandKeys.TEMPLATE).stream().map(t -> t.get(BandKeys.TEMPLATE_NAME)).toList();
    TemplateLayout layout =
        new TemplateLayout(
            maps.get(0).isPresent(), quadrupole, band.has(BandKeys.SIDELOBES), extraMaps.size());
    List<Template> templates = new ArrayList<>(layout.templates(extraMaps));
    if (band.get(BandKeys.FIT_TIME_LAG)) {
      templates.add(TimeLag.TEMPLATE);
    }
    return List.copyOf(templates);
  }

  /** The detectors, in groups that share a sky map. */
  List<int[]> groups() {
    Map<Optional<Object>, List<Integer>> sharing = new LinkedHashMap<>();
    for (int d = 0; d < maps.size(); d++) {
      sharing.computeIfAbsent(maps.get(d).map(LazyMap::identity), map -> new ArrayList<>()).add(d);
    }
    List<int[]> groups = new ArrayList<>();
    for (List<Integer> members : sharing.values()) {
      int[] all = members.stream().mapToInt(Integer::intValue).toArray();
      int size = band.has(BandKeys.SIDELOBES) ? MAX_GROUP_WITH_SIDELOBES : all.length;
      for (int first = 0; first < all.length; first += size) {
        groups.add(Arrays.copyOfRange(all, first, Math.min(all.length, first + size)));
      }
    }
    return groups;
  }

  /** Text that changes with every setting here that is not a file. */
  String describe() {
    return List.of(
            Digests.exactly(frequencyGhz(), band.get(BandKeys.SKY_FWHM_ARCMIN)),
            band.get(BandKeys.SKY_UNIT).orElse(""),
            band.get(BandKeys.SKY_HAS_DIPOLE).map(String::valueOf).orElse(""),
            templates().stream().map(Template::name).toList(),
            band.tables(BandKeys.TEMPLATE).stream()
                .map(template -> template.get(BandKeys.TEMPLATE_UNIT).orElse(""))
                .toList())
        + dipoleFrequencyGhz().map(ghz -> Digests.exactly(ghz)).orElse("");
  }

  Optional<SkyMask> mask() {
    return band.get(BandKeys.MASK)
        .map(
            file ->
                readings == Readings.CORRECTED
                    ? MaskFile.read(file, band.get(BandKeys.MASK_COLUMN))
                    : MaskFile.readFirstColumn(file))
        .or(() -> source.simulation().map(SimulatedBand::mask));
  }

  SignalModel load(int[] group) {
    Optional<SkyMap> sky = maps.get(group[0]).map(map -> map.load().get());
    List<SkyMap> extraMaps = new ArrayList<>();
    for (SettingsTable template : band.tables(BandKeys.TEMPLATE)) {
      Path file = template.get(BandKeys.TEMPLATE_MAP);
      extraMaps.add(
          requireAnglesFor(
              MapFile.readTemplate(file, template.get(BandKeys.TEMPLATE_UNIT), frequencyGhz()),
              file));
    }
    return new SignalModel(
        source.scans().nside(),
        quadrupoleFactor(),
        mask(),
        sky.map(this::throughMainBeam),
        quadrupole,
        beams.moments(group),
        sky.map(map -> beams.pickups(map, group)).orElse(Map.of()),
        extraMaps,
        band.get(BandKeys.FIT_TIME_LAG));
  }

  /** Only the dipoles, the mask and the group's sky map as it is given, for a rough fit. */
  SignalModel loadPlain(int[] group) {
    Optional<SkyMap> sky = maps.get(group[0]).map(map -> map.load().get());
    return new SignalModel(
        source.scans().nside(),
        quadrupoleFactor(),
        mask(),
        sky,
        false,
        Map.of(),
        Map.of(),
        List.of());
  }

  private SkyMap throughMainBeam(SkyMap sky) {
    double fwhmArcmin = band.get(BandKeys.SKY_FWHM_ARCMIN);
    SkyMap smoothed = fwhmArcmin > 0 ? Smoothing.gaussian(sky, fwhmArcmin) : sky;
    return quadrupole ? Quadrupole.remove(smoothed) : smoothed;
  }

  BandBeams beams() {
    return beams;
  }

  private void requireAnglesForSettings() {
    if (source.scans().hasAngles()) {
      return;
    }
    for (var key : List.of(BandKeys.BEAM_MOMENTS, BandKeys.SIDELOBES, BandKeys.EXTERNAL_MAP)) {
      if (band.has(key)) {
        throw band.problem(key, "needs the angle psi, which the data lack");
      }
    }
    if (quadrupole) {
      throw band.problem("has data without the angle psi, which the polarisation quadrupole needs");
    }
  }

  /** Taking ψ = 0, or leaving Q and U out, would each be a guess at what the detectors see. */
  private SkyMap requireAnglesFor(SkyMap map, Path file) {
    if (!source.scans().hasAngles()
        && IntStream.range(0, map.q().length)
            .anyMatch(p -> Math.abs(map.q()[p]) + Math.abs(map.u()[p]) > 0)) {
      throw new BadInputException(
          file,
          "holds Q and U, but the data lack the angle psi; for detectors of intensity alone, give a map of I alone");
    }
    return map;
  }
}
