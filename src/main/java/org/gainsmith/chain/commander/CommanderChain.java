package org.gainsmith.chain.commander;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.BandNames;
import org.gainsmith.chain.commander.CommanderIndex.Iteration;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;

/** One band's last iteration in a Commander chain, as a run's starting gains and noise. */
public final class CommanderChain {
  private static final int PARAMETERS_WITH_BUMP = 6;

  private final CommanderSample sample;
  private final int[] rows;
  private final Map<Integer, Integer> columns = new HashMap<>();

  private CommanderChain(CommanderSample sample, int[] rows) {
    this.sample = sample;
    this.rows = rows;
    for (int pid : sample.pids()) {
      columns.put(pid, columns.size());
    }
  }

  /**
   * Reads a chain file, or a folder of them.
   *
   * @param detectors the run's; matched by name where the chain has names, else by order
   */
  public static CommanderChain read(Path path, String band, List<String> detectors) {
    Map<String, List<Iteration>> bands = CommanderIndex.of(path).bands();
    String found =
        BandNames.match(band, bands.keySet())
            .orElseThrow(
                () ->
                    new BadInputException(
                        path,
                        "has no band " + band + ", only " + String.join(", ", bands.keySet())));
    List<Iteration> iterations = Objects.requireNonNull(bands.get(found));
    CommanderSample sample = iterations.get(iterations.size() - 1).sample().get();
    return new CommanderChain(sample, rows(sample, band, detectors));
  }

  private static int[] rows(CommanderSample sample, String band, List<String> detectors) {
    if (sample.detectors().isEmpty()) {
      if (sample.gains().length != detectors.size()) {
        throw new BadInputException(
            sample.file(),
            "has %s unnamed detectors in band %s and the run has %s, so they cannot be paired"
                .formatted(sample.gains().length, band, detectors.size()));
      }
      return IntStream.range(0, detectors.size()).toArray();
    }
    for (String detector : detectors) {
      if (!sample.detectors().contains(detector)) {
        throw new BadInputException(
            sample.file(),
            "has no detector " + detector + ", only " + String.join(", ", sample.detectors()));
      }
    }
    return detectors.stream().mapToInt(sample.detectors()::indexOf).toArray();
  }

  /**
   * A detector's gains on a grid of PIDs, in data units per K_CMB; NaN where the chain has none or
   * did not accept the PID.
   *
   * @param frequencyGhz the band's centre, or 0; needed for Commander4's Rayleigh–Jeans units
   */
  public double[] gains(int detector, int firstPid, int gridLength, double frequencyGhz) {
    double factor = sample.perKelvinCmb(frequencyGhz, "the band's frequency_ghz");
    double[] stored = sample.gains()[rows[detector]];
    double[] gains = new double[gridLength];
    Arrays.setAll(
        gains, q -> column(firstPid + q).map(column -> factor * stored[column]).orElse(Double.NaN));
    return gains;
  }

  /**
   * The noise of an accepted PID, with σ per sample in data units, if the chain has a usable one.
   */
  public Optional<NoiseSpectrum> noise(int detector, int pid) {
    int row = rows[detector];
    double[][][] noise = sample.noise();
    return column(pid)
        .filter(q -> noise.length > 0 && !Double.isNaN(sample.gains()[row][q]))
        .map(q -> new NoiseSpectrum(noise[0][row][q], noise[1][row][q], noise[2][row][q]))
        .filter(n -> n.sigma() > 0 && Double.isFinite(n.sigma() + n.kneeHz() + n.alpha()));
  }

  /** Whether the chain has six noise parameters, and so a bump. */
  public boolean hasBumpParameters() {
    return sample.noise().length == PARAMETERS_WITH_BUMP;
  }

  /**
   * The noise parameters beyond σ0, f_knee and α whose meaning is unknown, and that are not zero.
   */
  public long unknownNoiseParameters() {
    return Arrays.stream(sample.noise())
        .skip(hasBumpParameters() ? PARAMETERS_WITH_BUMP : 3)
        .filter(
            values ->
                Arrays.stream(values)
                    .flatMapToDouble(Arrays::stream)
                    .anyMatch(v -> Math.abs(v) > 0))
        .count();
  }

  /** The bump that goes with a PID's {@link #noise}. */
  public NoiseBump bump(int detector, int pid, BumpFormula formula) {
    int row = rows[detector];
    double[][][] noise = sample.noise();
    return column(pid)
        .filter(q -> hasBumpParameters())
        .map(q -> formula.bump(noise[3][row][q], noise[4][row][q], noise[5][row][q]))
        .orElse(NoiseBump.NONE);
  }

  private Optional<Integer> column(int pid) {
    return Optional.ofNullable(columns.get(pid));
  }
}
