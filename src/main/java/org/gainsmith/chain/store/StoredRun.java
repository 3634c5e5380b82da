package org.gainsmith.chain.store;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.DamagedFileException;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.sampler.StoredArrays;

/**
 * A read-only view of the samples that an output folder held when it was opened; the run may still
 * be going. Chains are indexed from 0 here, and those without a sample are left out.
 */
public final class StoredRun {
  private static final String REPAIR = "; the same run command again repairs it";

  private final OutputFolder folder;
  private final RunDescription description;
  private final Optional<RunStatus> status;
  private final StoredArrays setup;
  private final int burnIn;
  private final List<Integer> numbers = new ArrayList<>();
  private final List<Segment.Survey> chains = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /** Receives the gains meanGain · (1 + drift) of one detector in one sample, counted from 0. */
  @FunctionalInterface
  public interface GainVisitor {
    void visit(int chain, int sample, DetectorInfo detector, double meanGain, float[] drift);
  }

  private StoredRun(Path path, RunDescription description, StoredArrays setup, OptionalInt burnIn) {
    this.folder = new OutputFolder(path);
    this.description = description;
    this.setup = setup;
    this.status = RunStatus.read(folder.status());
    OptionalInt ofLatestStart = status.map(RunStatus::burnIn).orElse(OptionalInt.empty());
    this.burnIn = burnIn.orElse(ofLatestStart.orElse(description.burnIn()));
    warnings.addAll(description.warnings());
    status.ifPresent(found -> warnings.addAll(found.warnings()));
    for (int number : folder.chainNumbers()) {
      Path chain = folder.chain(number);
      Segment.Survey survey =
          Segment.survey(
              chain, in -> ChainStore.requireFingerprint(in, description.fingerprint(), chain));
      survey
          .problem()
          .ifPresent(p -> warnings.add(p + "; its samples and later ones are left out" + REPAIR));
      if (survey.samples() > 0) {
        numbers.add(number);
        chains.add(survey);
      }
    }
  }

  /** Opens an output folder, which must hold at least one sample. */
  public static StoredRun open(Path path) {
    return open(path, OptionalInt.empty());
  }

  /** Opens an output folder; a {@code burnIn} replaces the run's own, and must leave a draw. */
  public static StoredRun open(Path path, OptionalInt burnIn) {
    if (!Files.isDirectory(path)) {
      throw new BadInputException(
          path, Files.exists(path) ? "is not a run's output folder" : "no such folder");
    }
    ChainStore store = new ChainStore(path);
    RunDescription description =
        store
            .description()
            .orElseThrow(() -> new BadInputException(path, "holds no Gainsmith chain"));
    StoredRun run = new StoredRun(path, description, store.setup(), burnIn);
    if (!store.hasWholeSetup()) {
      throw new BadInputException(run.folder.setup(), "is missing or damaged" + REPAIR);
    }
    if (run.chains.isEmpty()) {
      throw store.hasDraws()
          ? new BadInputException(run.warnings.get(run.warnings.size() - 1))
          : new BadInputException(path, "holds no samples yet; wait for the first checkpoint");
    }
    if (burnIn.isPresent() && (run.burnIn < 0 || run.inBurnIn())) {
      throw new BadInputException(
          path,
          "holds %s samples, so --burn-in must be from 0 to %s"
              .formatted(run.longest(), run.longest() - 1));
    }
    return run;
  }

  public OutputFolder folder() {
    return folder;
  }

  public RunDescription description() {
    return description;
  }

  public Optional<RunStatus> status() {
    return status;
  }

  /** The run's warnings, and any about damaged segments. */
  public List<String> warnings() {
    return warnings.stream().distinct().toList();
  }

  public int chains() {
    return chains.size();
  }

  /** The number in that chain's folder name. */
  public int chainNumber(int chain) {
    return numbers.get(chain);
  }

  public int samples(int chain) {
    return chains.get(chain).samples();
  }

  /** Samples at each chain's start that are not meant to be kept. */
  public int burnIn() {
    return burnIn;
  }

  /** Whether no chain has passed its burn-in, so that summaries are provisional. */
  public boolean inBurnIn() {
    return longest() <= burnIn;
  }

  /** Samples left out at each chain's start: the burn-in, or while that lasts, the first half. */
  public int skipped() {
    return inBurnIn() ? longest() / 2 : burnIn;
  }

  /** A chain's draws that summaries use. */
  public int kept(int chain) {
    return Math.max(0, samples(chain) - skipped());
  }

  /** The draws that summaries use, over all chains. */
  public long kept() {
    return IntStream.range(0, chains()).mapToLong(this::kept).sum();
  }

  /** The samples of all chains, burn-in included. */
  public long storedSamples() {
    return chains.stream().mapToLong(Segment.Survey::samples).sum();
  }

  /** The samples in the longest chain. */
  public int longest() {
    return chains.stream().mapToInt(Segment.Survey::samples).max().orElse(0);
  }

  /** One of a detector's arrays in the setup; empty if it has none of that name. */
  public double[] setup(DetectorInfo detector, String array) {
    return setup(detector.array(array));
  }

  /** An array of the setup by its full name; empty if there is none. */
  public double[] setup(String name) {
    return setup.read(name);
  }

  /** Whether each PID of the band's grid is used, and why not. */
  public PidStatus[] pidStatus(DetectorInfo detector) {
    return Arrays.stream(setup(detector, ArrayNames.STATUS))
        .mapToObj(code -> PidStatus.ofCode((int) code))
        .toArray(PidStatus[]::new);
  }

  /** Every sample of a quantity, burn-in included, as [label][chain][sample]. */
  public double[][][] read(Quantity quantity) {
    int labels = quantity.labels().size();
    double[][][] values = new double[labels][chains()][];
    for (int c = 0; c < chains(); c++) {
      int chain = c;
      for (double[][] label : values) {
        label[chain] = new double[samples(chain)];
      }
      for (Segment segment : chains.get(chain).whole()) {
        read(
            segment,
            in -> {
              double[] flat = in.doubles(quantity.name());
              for (int i = 0; i < flat.length; i++) {
                values[i % labels][chain][segment.start() + i / labels] = flat[i];
              }
            });
      }
    }
    return values;
  }

  /**
   * Streams the gains of every detector that was used, holding one row at a time. A detector's rows
   * come in the order of chains and samples, wherever segments end.
   */
  public void forEachGains(GainVisitor visitor) {
    for (int c = 0; c < chains(); c++) {
      int chain = c;
      for (Segment segment : chains.get(chain).whole()) {
        read(segment, in -> visit(in, chain, segment.start(), visitor));
      }
    }
  }

  private void visit(Hdf5Reader in, int chain, int start, GainVisitor visitor) {
    List<DetectorInfo> detectors = description.detectors();
    double[] meanGains = in.doubles(ArrayNames.MEAN_GAIN);
    for (DetectorInfo detector : detectors) {
      if (in.has(detector.array(ArrayNames.DRIFT))) {
        in.floatRows(
            detector.array(ArrayNames.DRIFT),
            (drift, row) -> {
              double meanGain = meanGains[row * detectors.size() + detector.number()];
              visitor.visit(chain, start + row, detector, meanGain, drift);
            });
      }
    }
  }

  /** Streams these samples of a chain, counted from 0 and ascending, one whole sample at a time. */
  public void forEachSample(int chain, int[] samples, Consumer<StoredDraw> action) {
    for (Segment segment : chains.get(chain).whole()) {
      int[] inside =
          Arrays.stream(samples).filter(s -> s >= segment.start() && s < segment.end()).toArray();
      if (inside.length > 0) {
        read(
            segment,
            in -> {
              in.verify();
              Map<String, double[]> quantities = new HashMap<>();
              description.quantities().forEach(q -> quantities.put(q.name(), in.doubles(q.name())));
              for (int sample : inside) {
                action.accept(new StoredDraw(in, quantities, segment, sample));
              }
            });
      }
    }
  }

  private static void read(Segment segment, Consumer<Hdf5Reader> action) {
    try (Hdf5Reader in = segment.open()) {
      action.accept(in);
    } catch (DamagedFileException e) {
      throw new BadInputException(e.getMessage() + REPAIR);
    }
  }
}
