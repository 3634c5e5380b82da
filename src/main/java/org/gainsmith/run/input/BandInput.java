package org.gainsmith.run.input;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.gainsmith.chain.commander.CommanderChain;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.reduction.PidSelection;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.tod.PidGrid;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.simulators.SimulatorBand;

/** One band's data, sky and noise as the settings give them. */
public final class BandInput {
  private final SettingsTable band;
  private final BandSource source;
  private final BandSky sky;
  private final BandNoise noise;
  private final PidSelection selection;
  private final Optional<CommanderChain> startChain;
  private final List<Optional<SettingsTable>> detectorTables;
  private final List<BitSet> excluded = new ArrayList<>();

  BandInput(RunSettings settings, SettingsTable band, BandSource source, Readings readings) {
    this.band = band;
    this.source = source;
    List<String> detectors = source.scans().detectors();
    detectorTables = detectorTables(band, detectors);
    boolean quadrupole = settings.get(ModelKeys.QUADRUPOLE) != ModelKeys.Quadrupole.OFF;
    // Map mode starts a simulation from no sky, unless the mission is about its map's error.
    boolean simulationBringsSky =
        !settings.samplesSky()
            || source.simulation().filter(SimulatedBand::hasMapError).isPresent();
    sky = new BandSky(band, source, detectorTables, quadrupole, simulationBringsSky, readings);
    startChain =
        settings
            .get(ChainKeys.START_FROM)
            .map(path -> CommanderChain.read(path, name(), detectors));
    noise = BandNoise.of(band, detectorTables, startChain, readings);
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

  /** Whether a sky map was given, for the band or for its detectors. */
  public boolean hasSkyMap() {
    return TemplateLayout.columnOf(templates(), Template.Kind.SKY) >= 0;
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

  /** A detector's gains in the chain of {@code start_from}, on the band's grid of PIDs. */
  Optional<double[]> startingGains(int detector) {
    PidGrid grid = PidGrid.spanning(source().pids());
    double givenGhz = band.get(BandKeys.FREQUENCY_GHZ).orElse(0.0);
    return startChain.map(chain -> chain.gains(detector, grid.firstPid(), grid.length(), givenGhz));
  }

  /** Zero if unknown. */
  public double frequencyGhz() {
    return sky.frequencyGhz();
  }

  public PidSelection selection() {
    return selection;
  }

  public int flagMask() {
    // The readers of a simulator's files apply its masks themselves, and flag only bad samples.
    return band.has(BandKeys.FILES) ? ~0 : band.get(BandKeys.FLAG_MASK).intValue();
  }

  /** What the data are and how they are read, if they are a simulator's files. */
  public Optional<String> filesRemark() {
    return source.files().map(SimulatorBand::remark);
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

  /** Whether the settings leave this PID of a detector out. */
  public boolean isExcluded(int detector, int pid) {
    return excluded.get(detector).get(pid);
  }

  BandSource origin() {
    return source;
  }

  BandSky sky() {
    return sky;
  }

  BandNoise noise() {
    return noise;
  }
}
