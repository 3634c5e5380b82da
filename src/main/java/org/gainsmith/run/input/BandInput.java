package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import org.gainsmith.chain.commander.CommanderChain;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.PidSelection;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.Reduction;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.reduction.ReductionTask;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.signal.Template;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.tod.ScanSource;

/** One band's data, sky and noise as the settings give them. Maps are loaded only on request. */
public final class BandInput {
  private final SettingsTable band;
  private final BandSource source;
  private final BandSky sky;
  private final BandNoise noise;
  private final PidSelection selection;
  private final Optional<CommanderChain> startChain;
  private final List<Optional<SettingsTable>> detectorTables;
  private final List<BitSet> excluded = new ArrayList<>();
  private final Map<String, String> fingerprints = new TreeMap<>();

  BandInput(
      RunSettings settings, SettingsTable band, Optional<ScanSource> given, Communicator world) {
    this.band = band;
    source = BandSource.open(band, given);
    List<String> detectors = source.scans().detectors();
    detectorTables = detectorTables(band, detectors);
    boolean quadrupole = settings.get(ModelKeys.QUADRUPOLE) != ModelKeys.Quadrupole.OFF;
    sky = new BandSky(band, source, detectorTables, quadrupole, !settings.samplesSky());
    startChain =
        settings
            .get(ChainKeys.START_FROM)
            .map(path -> CommanderChain.read(path, name(), detectors));
    noise = BandNoise.of(band, detectorTables, startChain);
    selection =
        new PidSelection(
            settings.get(ModelKeys.MAX_CHI_SQUARE_SIGMA),
            settings.get(ModelKeys.MIN_GOOD_FRACTION));
    for (Optional<SettingsTable> table : detectorTables) {
      BitSet pids = new BitSet();
      band.get(BandKeys.EXCLUDE_PIDS).forEach(pids::set);
      table.ifPresent(own -> own.get(BandKeys.DETECTOR_EXCLUDE_PIDS).forEach(pids::set));
      excluded.add(pids);
    }
    takeFingerprints(world);
  }

  private static List<Optional<SettingsTable>> detectorTables(
      SettingsTable band, List<String> detectors) {
    List<Optional<SettingsTable>> tables =
        new ArrayList<>(Collections.nCopies(detectors.size(), Optional.empty()));
    for (SettingsTable table : band.tables(BandKeys.DETECTOR)) {
      String name = table.get(BandKeys.DETECTOR_NAME);
      if (!detectors.contains(name)) {
        throw table.problem(BandKeys.DETECTOR_NAME, BandSource.notAmong(name, detectors));
      }
      tables.set(detectors.indexOf(name), Optional.of(table));
    }
    return tables;
  }

  private void takeFingerprints(Communicator world) {
    Map<String, Optional<Path>> files = new TreeMap<>();
    for (var key :
        List.of(
            BandKeys.SKY_MAP,
            BandKeys.MASK,
            BandKeys.BEAM_MOMENTS,
            BandKeys.SIDELOBES,
            BandKeys.EXTERNAL_MAP,
            BandKeys.EXTERNAL_RMS,
            BandKeys.EXTERNAL_COVARIANCE)) {
      files.put(key.key(), band.get(key));
    }
    for (SettingsTable table : band.tables(BandKeys.DETECTOR)) {
      files.put(
          "sky_map of " + table.get(BandKeys.DETECTOR_NAME), table.get(BandKeys.DETECTOR_SKY_MAP));
    }
    for (SettingsTable table : band.tables(BandKeys.TEMPLATE)) {
      files.put(
          "template " + table.get(BandKeys.TEMPLATE_NAME),
          Optional.of(table.get(BandKeys.TEMPLATE_MAP)));
    }
    files.forEach(
        (part, file) ->
            file.ifPresent(path -> fingerprints.put(part, Digests.ofFile(path, world))));
    ScanSource scans = source();
    List<Object> data =
        List.of(
            scans.fingerprint(world),
            scans.detectors(),
            Arrays.toString(scans.pids()),
            Digests.exactly(scans.sampleRateHz(), scans.nside()));
    fingerprints.put("data", Digests.ofText(data.toString()));
    noise
        .chainFingerprint(scans.pids())
        .ifPresent(hash -> fingerprints.put("noise in start_from", hash));
  }

  public String name() {
    return band.get(BandKeys.NAME);
  }

  public SettingsTable settings() {
    return band;
  }

  /** The {@code [[band.detector]]} table of the detector with this index, if it has one. */
  public Optional<SettingsTable> detectorSettings(int detector) {
    return detectorTables.get(detector);
  }

  /** Whether any detector has a sky map of its own. */
  public boolean hasDetectorMaps() {
    return band.tables(BandKeys.DETECTOR).stream()
        .anyMatch(detector -> detector.has(BandKeys.DETECTOR_SKY_MAP));
  }

  public ScanSource source() {
    return source.scans();
  }

  /** The simulated band, with all its detectors, if the settings name one. */
  public Optional<SimulatedBand> simulation() {
    return source.simulation();
  }

  /** This band in the Commander chain that the run starts from. */
  public Optional<CommanderChain> startChain() {
    return startChain;
  }

  /** Zero if unknown. */
  public double frequencyGhz() {
    return sky.frequencyGhz();
  }

  public PidSelection selection() {
    return selection;
  }

  public int flagMask() {
    return band.get(BandKeys.FLAG_MASK).intValue();
  }

  public List<Template> templates() {
    return sky.templates();
  }

  /** The detectors' indices, in groups that share one {@link #signalModel}. */
  public List<int[]> skyGroups() {
    return sky.groups();
  }

  /** Loads the maps and beams of one of the {@link #skyGroups}. */
  public SignalModel signalModel(int[] group) {
    return sky.load(group);
  }

  /** Loads the mask. */
  public Optional<SkyMask> mask() {
    return sky.mask();
  }

  Map<String, String> fingerprints() {
    return fingerprints;
  }

  Optional<ReducedBand> reduce(
      Communicator world,
      int threads,
      Path cacheFolder,
      ReductionProgress progress,
      BooleanSupplier stop) {
    List<int[]> groups = skyGroups();
    Reduction[] ofDetector = new Reduction[detectorTables.size()];
    for (int pass = 0; pass < groups.size(); pass++) {
      int[] group = groups.get(pass);
      Reduction reduction = new Reduction(task(group), cacheFolder.resolve(folderName(group)));
      if (!reduction.run(world, threads, progress.forPass(pass, groups.size()), stop)) {
        return Optional.empty();
      }
      Arrays.stream(group).forEach(detector -> ofDetector[detector] = reduction);
    }
    return Optional.of(
        new ReducedBand(
            name(),
            source().detectors(),
            source().pids(),
            templates(),
            detector -> ofDetector[detector].load(detector, selection)));
  }

  private ReductionTask task(int[] group) {
    return new ReductionTask(
        name(),
        source(),
        group,
        templates().size() + 1,
        () -> signalModel(group),
        flagMask(),
        noise,
        noise.fitsTheRest(),
        (detector, pid) -> excluded.get(detector).get(pid));
  }

  /** The band's name, and a hash of all that the Gram matrices depend on. */
  private String folderName(int[] group) {
    List<Object> inputs =
        List.of(
            Reduction.METHOD_VERSION,
            fingerprints,
            Arrays.toString(group),
            flagMask(),
            sky.describe(),
            noise.describe());
    String label = name().replaceAll("[^A-Za-z0-9]", "_");
    return label.substring(0, Math.min(label.length(), 32))
        + "-"
        + Digests.ofText(inputs.toString());
  }
}
