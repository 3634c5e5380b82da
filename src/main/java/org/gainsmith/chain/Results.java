package org.gainsmith.chain;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.checks.Check;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.io.DetectorNames;
import org.gainsmith.io.Json;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;

/**
 * The posterior in an output folder, summarised. It depends on the stored samples and checks alone.
 * The drifts are streamed once, and the small quantities are read one at a time.
 */
public final class Results {
  private final StoredRun run;
  private final List<DetectorInfo> detectors;
  private final Map<String, List<Series>> series = new HashMap<>();
  private final Map<Integer, GainPosterior> gains = new HashMap<>();
  private final List<PidStatus[]> status = new ArrayList<>();
  private final List<List<Jump>> jumps = new ArrayList<>();
  private final List<GainFindings> findings = new ArrayList<>();
  private Optional<SolarDipole> dipole = Optional.empty();
  private Optional<ChecksFile> storedChecks;

  /**
   * A step in one detector's gain.
   *
   * @param pid the first PID after it: the median, where its place is sampled
   * @param size a fraction of the detector's mean gain
   */
  public record Jump(int pid, Estimate size) {}

  private Results(StoredRun run) {
    this.run = run;
    storedChecks = ChecksFile.read(run.folder().checks());
    this.detectors = run.description().detectors();
  }

  public static Results of(Path outputFolder) {
    return of(StoredRun.open(outputFolder));
  }

  public static Results of(StoredRun run) {
    Results results = new Results(run);
    results.summariseQuantities();
    results.summariseDetectors();
    results.findings.addAll(GainFindings.of(results));
    return results;
  }

  private void summariseQuantities() {
    for (Quantity quantity : run.description().quantities()) {
      double[][][] values = run.read(quantity);
      List<Series> list = new ArrayList<>();
      for (String label : quantity.labels()) {
        list.add(Series.of(label, values[list.size()], run.skipped()));
      }
      series.put(quantity.name(), List.copyOf(list));
      if (quantity.name().equals(ArrayNames.SOLAR_DIPOLE)) {
        dipole = Optional.of(SolarDipole.of(values, run.skipped()));
      }
    }
  }

  private void summariseDetectors() {
    Map<Integer, GainAccumulator> sums = new HashMap<>();
    run.forEachGains(
        (chain, sample, detector, meanGain, drift) ->
            sums.computeIfAbsent(detector.number(), number -> new GainAccumulator(run, detector))
                .add(chain, sample, meanGain, drift));
    sums.forEach((number, sum) -> gains.put(number, sum.finish()));
    int next = 0;
    for (DetectorInfo detector : run.description().detectors()) {
      status.add(run.pidStatus(detector));
      List<Jump> own = new ArrayList<>();
      int count =
          series(ArrayNames.JUMP_SIZE).isEmpty() ? 0 : run.setup(detector, ArrayNames.JUMPS).length;
      for (; own.size() < count; next++) {
        int pid = (int) series(ArrayNames.JUMP_PID).get(next).median();
        own.add(new Jump(pid, series(ArrayNames.JUMP_SIZE).get(next).estimate()));
      }
      jumps.add(List.copyOf(own));
    }
  }

  /** Writes gains.csv, rejections.csv and summary.json. */
  public void write() {
    GainTables.writeGains(this, run.folder().gains());
    GainTables.writeRejections(this, run.folder().rejections());
    Json.write(run.folder().summary(), SummaryJson.of(this));
  }

  public StoredRun run() {
    return run;
  }

  /** A quantity's summaries, in the order of its labels; none if the run does not have it. */
  public List<Series> series(String quantity) {
    return series.getOrDefault(quantity, List.of());
  }

  /** A detector's summary of a quantity that is labelled by detector, if it has one. */
  public Optional<Series> series(String quantity, DetectorInfo detector) {
    return series(quantity).stream()
        .skip(detector.number())
        .findFirst()
        .filter(found -> !Double.isNaN(found.estimate().mean()));
  }

  /** The bands' names, in the order of their indices. */
  public List<String> bands() {
    return run.description().bands().stream().map(BandInfo::name).toList();
  }

  /** The names of all bands' detectors, in the order of their numbers. */
  public List<String> detectors() {
    return detectors.stream().map(DetectorInfo::name).toList();
  }

  /** The index of the band that this detector belongs to. */
  public int bandOf(int detector) {
    return bands().indexOf(info(detector).band().name());
  }

  /** The PIDs that this detector's band lists, ascending. Its gains start at the first of them. */
  public int[] pids(int detector) {
    return info(detector).band().pids().clone();
  }

  /** Whether this detector's data in that PID entered the solution. */
  public boolean accepted(int detector, int pid) {
    DetectorInfo info = info(detector);
    return Arrays.binarySearch(info.band().pids(), pid) >= 0 && accepted(info, pid);
  }

  private DetectorInfo info(int detector) {
    return detectors.get(detector);
  }

  /** The draws that these summaries are made from. */
  public PosteriorDraws draws() {
    return new PosteriorDraws(run);
  }

  /**
   * The absolute gain of the band of this name, in data units per K.
   *
   * @throws IllegalArgumentException if the run has no such band
   */
  public Estimate g0(String band) {
    if (!bands().contains(band)) {
      throw new IllegalArgumentException("the run has no band " + band + ", only " + bands());
    }
    return g0(bands().indexOf(band));
  }

  /** The absolute gain of the band with this index, in data units per K. */
  public Estimate g0(int band) {
    return series(ArrayNames.G0).get(band).estimate();
  }

  /** The amplitudes of the bands' sky maps, as far as they are sampled. */
  List<Series> skyAmplitudes() {
    List<String> labels =
        run.description().bands().stream()
            .map(band -> DetectorNames.label(band.name(), TemplateLayout.SKY_NAME))
            .toList();
    return series(ArrayNames.AMPLITUDE).stream().filter(s -> labels.contains(s.label())).toList();
  }

  public Optional<SolarDipole> dipole() {
    return dipole;
  }

  /** What the dipole's error bar leaves out, if the first band's sky was solved for from no map. */
  public Optional<String> dipoleCaveat() {
    double[] given = run.setup(ArrayNames.ofBand(0, ArrayNames.SKY_GIVEN));
    return given.length == 0 || Arrays.stream(given).anyMatch(kelvin -> Math.abs(kelvin) > 0)
        ? Optional.empty()
        : Optional.of(
            "Without a sky_map, the Solar dipole includes that of the unmasked sky, which its error bar leaves out.");
  }

  public Optional<Estimate> dipoleAmplitudeMicroK() {
    return dipole.map(found -> found.amplitudeMicroK().estimate());
  }

  /** The gains of the detector with this number; empty if it was left out. */
  public Optional<GainPosterior> gains(int detector) {
    return Optional.ofNullable(gains.get(detector));
  }

  public List<Jump> jumps(DetectorInfo detector) {
    return jumps.get(detector.number());
  }

  public GainFindings findings(DetectorInfo detector) {
    return findings.get(detector.number());
  }

  public PidStatus status(DetectorInfo detector, int pid) {
    return status.get(detector.number())[detector.band().grid().position(pid)];
  }

  /** Whether that PID's data entered the solution. */
  public boolean accepted(DetectorInfo detector, int pid) {
    return status(detector, pid) == PidStatus.ACCEPTED && gains.containsKey(detector.number());
  }

  /** How many of the listed PIDs have each status. */
  public Map<PidStatus, Integer> statusCounts(DetectorInfo detector) {
    Map<PidStatus, Integer> counts = new EnumMap<>(PidStatus.class);
    for (int pid : detector.band().pids()) {
      counts.merge(status(detector, pid), 1, Integer::sum);
    }
    return counts;
  }

  /** The draws of a template's amplitude for this detector; empty if there are none. */
  public Optional<Series> amplitude(DetectorInfo detector, Template template) {
    return template.kind() == Template.Kind.TIME_LAG
        ? series(ArrayNames.TIME_LAG, detector)
        : amplitude(detector.band(), template);
  }

  /** The same for a template that a band's detectors share. */
  public Optional<Series> amplitude(BandInfo band, Template template) {
    String label = DetectorNames.label(band.name(), template.name());
    return switch (template.kind()) {
      case SOLAR_DIPOLE ->
          series(ArrayNames.SOLAR_DIPOLE).stream().skip(template.component()).findFirst();
      case QUADRUPOLE ->
          series(ArrayNames.QUADRUPOLE).stream().skip(template.component()).findFirst();
      default ->
          series(ArrayNames.AMPLITUDE).stream()
              .filter(found -> found.label().equals(label))
              .findFirst();
    };
  }

  /** Writes checks.json; the verdict then takes these checks into account. */
  public void storeChecks(List<Check> checks) {
    ChecksFile file = new ChecksFile(run.storedSamples(), List.copyOf(checks));
    file.write(run.folder().checks());
    storedChecks = Optional.of(file);
  }

  public FitChecks checks() {
    return FitChecks.of(this, storedChecks);
  }

  public Verdict verdict() {
    return Verdict.of(this);
  }
}
