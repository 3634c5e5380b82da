package org.gainsmith.simulation;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.tod.PidGrid;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.jspecify.annotations.Nullable;

/** One band of a simulated mission: its data, made on demand, and the truth behind them. */
public final class SimulatedBand implements ScanSource {
  /** Goes up whenever the same mission would give other data, so that caches are not reused. */
  private static final int VERSION = 1;

  /** Keys of the independent random streams. */
  enum Stream {
    SKY,
    SCAN,
    DRIFT,
    NOISE,
    GLITCHES,
    MAP_ERROR
  }

  private final Mission mission;
  private final BandSpec band;
  private final boolean firstRelease;
  private final int[] pids;
  private final Map<Integer, double[]> gains = new ConcurrentHashMap<>();
  private @Nullable TrueSignal signal;

  SimulatedBand(Mission mission, BandSpec band) {
    this(mission, band, false);
  }

  private SimulatedBand(Mission mission, BandSpec band, boolean firstRelease) {
    this.firstRelease = firstRelease;
    this.mission = mission;
    this.band = band;
    this.pids = mission.survey().observed();
  }

  /**
   * This band as release 0.1.0 simulated it, for the chains that were drawn from that: the spill
   * turns with each detector's polarisation axis, and the sidelobe misses the orbital dipole.
   */
  public SimulatedBand asFirstRelease() {
    return new SimulatedBand(mission, band, true);
  }

  public BandSpec description() {
    return band;
  }

  public double frequencyGhz() {
    return band.frequencyGhz();
  }

  /** The band's IQU map as an analyst would have it: unsmoothed, without the Solar dipole. */
  public SkyMap skyMap() {
    return withError(trueSkyMap());
  }

  /** The same through one detector's bandpass. */
  public SkyMap skyMap(int detector) {
    return withError(signal().map(band.detectors().get(detector).foregroundScale()));
  }

  /** What {@link #skyMap()} would be without its error. */
  public SkyMap trueSkyMap() {
    return signal().map(1);
  }

  public boolean hasMapError() {
    return mission.mapError().isPresent();
  }

  private SkyMap withError(SkyMap map) {
    RandomStream random = random(Stream.MAP_ERROR, band.name());
    return mission.mapError().map(e -> map.plus(1, e.draw(map.nside(), random))).orElse(map);
  }

  public SkyMask mask() {
    return signal().mask();
  }

  /** The further map that enters the signal with {@link BandSpec#templateAmplitude()}. */
  public SkyMap template() {
    return signal().template();
  }

  /** In data units per K, for any PID from the first observed to the last. */
  public double trueGain(int detector, int pid) {
    return gains.computeIfAbsent(detector, this::drawGains)[pid - pids[0]];
  }

  /** The mean over detectors of each one's mean gain over the observed PIDs. */
  public double trueG0() {
    return IntStream.range(0, band.detectors().size())
            .mapToDouble(i -> Arrays.stream(pids).mapToDouble(pid -> trueGain(i, pid)).sum())
            .sum()
        / pids.length
        / band.detectors().size();
  }

  private double[] drawGains(int index) {
    DetectorSpec detector = band.detectors().get(index);
    double daysPerPid = mission.survey().spanDays() / mission.survey().pids();
    double[] drift =
        mission
            .drift()
            .draw(PidGrid.spanning(pids).length(), daysPerPid, random(Stream.DRIFT, detector));
    for (Mission.Jump jump : mission.jumps()) {
      if (jump.target().includes(band, detector)) {
        Arrays.setAll(drift, q -> drift[q] + (pids[0] + q >= jump.pid() ? jump.size() : 0));
      }
    }
    double mean = Arrays.stream(pids).mapToDouble(pid -> drift[pid - pids[0]]).sum() / pids.length;
    return Arrays.stream(drift).map(f -> detector.gain() * (1 + f - mean)).toArray();
  }

  double lagSeconds(DetectorSpec detector) {
    return mission.lags().stream()
        .filter(lag -> lag.target().includes(band, detector))
        .mapToDouble(Mission.Lag::seconds)
        .sum();
  }

  boolean has(Mission.Fault.Kind kind, DetectorSpec detector, int pid) {
    return mission.faults().stream()
        .anyMatch(
            fault ->
                fault.kind() == kind
                    && fault.target().includes(band, detector)
                    && (fault.pids().isEmpty()
                        || Collections.binarySearch(fault.pids(), pid) >= 0));
  }

  /** A stream that all bands share. */
  RandomStream random(Stream stream) {
    return RandomStream.of(mission.seed(), stream.name().hashCode());
  }

  /** Keyed by names, so that adding a band or detector leaves the others' data as they were. */
  RandomStream random(Stream stream, DetectorSpec detector) {
    return random(stream, band.name() + '\n' + detector.name());
  }

  private RandomStream random(Stream stream, String name) {
    RandomStream random = random(stream);
    for (int i = 0; i < name.length(); i++) {
      random = random.child(name.charAt(i));
    }
    return random;
  }

  synchronized TrueSignal signal() {
    if (signal == null) {
      signal = new TrueSignal(mission, band, random(Stream.SKY), firstRelease);
    }
    return signal;
  }

  Survey survey() {
    return mission.survey();
  }

  ScanMotion motion() {
    return mission.motion();
  }

  @Override
  public ScanReader open() {
    return new SimulatedReader(this);
  }

  @Override
  public List<String> detectors() {
    return band.detectors().stream().map(DetectorSpec::name).toList();
  }

  @Override
  public int[] pids() {
    return pids.clone();
  }

  @Override
  public double sampleRateHz() {
    return band.sampleRateHz();
  }

  @Override
  public int nside() {
    return band.nside();
  }

  @Override
  public double polarisationAngleRadians(int detector) {
    int shift = ScanCircle.binShift(band.detectors().get(detector));
    return 2 * Math.PI * shift / ScanCircle.ANGLES.bins();
  }

  /** The PID's samples per detector. */
  @Override
  public double cost(int pid) {
    double scatter =
        survey().lengthScatter() * (2 * random(Stream.SCAN).child(pid).nextDouble() - 1);
    return (double) Math.max(1, Math.round(survey().pidSeconds() * (1 + scatter) * sampleRateHz()));
  }

  @Override
  public String fingerprint() {
    String text =
        List.of(
                VERSION,
                mission.seed(),
                mission.survey(),
                mission.sky(),
                mission.drift(),
                band,
                mission.jumps(),
                mission.faults())
            .toString();
    // The records' names in release 0.1.0, which its chains hold.
    text = text.replace("Spec[", "[");
    // Later options add nothing while they are off, so that older caches and chains stay valid.
    text += motion().isSteady() ? "" : motion().toString();
    text += mission.maxMultipole().isPresent() ? "ℓ ≤ " + mission.maxMultipole().getAsInt() : "";
    text += mission.mapError().map(MapError::toString).orElse("");
    text += band.optics().hasLobe() && !firstRelease ? "lobes in the horn's frame" : "";
    text += mission.lags().isEmpty() ? "" : mission.lags().toString();
    return "simulation-" + UUID.nameUUIDFromBytes(text.getBytes(StandardCharsets.UTF_8));
  }
}
