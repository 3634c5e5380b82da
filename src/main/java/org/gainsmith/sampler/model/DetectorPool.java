package org.gainsmith.sampler.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.parallel.Workers;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.StoredArrays;

/** The detectors as spread over the ranks and threads: runs work on each, and sums the results. */
public final class DetectorPool {
  /** Below this many PIDs on a rank, handing work to threads costs more than it saves. */
  private static final int MIN_PIDS_FOR_THREADS = 2000;

  private final Roster roster;
  private final Communicator ranks;
  private final Workers workers;
  private final List<DetectorShare> loaded;
  private final List<DetectorShare> held;
  private final List<GramLikelihood> external;

  private DetectorPool(Roster roster, GainModel model, Resources resources, StoredArrays stored) {
    this.roster = roster;
    this.ranks = resources.team();
    int gridLength = roster.bands().stream().mapToInt(ReducedBand::gridLength).min().orElseThrow();
    SolveLayout layout =
        SolveLayout.of(
            ranks.size(), roster.size(), gridLength, resources.groupSize(), ranks.latencySeconds());
    int colour = layout.groupOfRank(ranks.rank());
    Communicator group = ranks.split(colour);
    List<Integer> numbers =
        IntStream.range(0, roster.size())
            .filter(detector -> layout.groupOfDetector(detector) == colour)
            .boxed()
            .toList();
    // A group's messages must go in one order, so only groups of one use threads.
    boolean threaded = group.size() == 1 && gridLength * numbers.size() >= MIN_PIDS_FOR_THREADS;
    workers = new Workers(threaded ? resources.threads() : 1);
    Communicator members = group.size() == 1 ? new SingleRank() : group;
    double[][] statuses = new double[roster.size()][];
    numbers.forEach(i -> statuses[i] = stored.read(ArrayNames.ofDetector(i, ArrayNames.STATUS)));
    loaded =
        workers.map(
            numbers,
            i -> DetectorShare.of(i, roster.grams(i), nominal(i, model), statuses[i], members));
    held = loaded.stream().filter(DetectorShare::isActive).toList();
    external = List.of();
  }

  private DetectorPool(
      DetectorPool layout,
      Roster roster,
      UnaryOperator<DetectorShare> change,
      List<GramLikelihood> external) {
    this.roster = roster;
    this.external = external;
    ranks = layout.ranks;
    workers = layout.workers;
    loaded = layout.loaded.stream().map(one -> one.isActive() ? change.apply(one) : one).toList();
    held = loaded.stream().filter(DetectorShare::isActive).toList();
  }

  /** The same layout with other templates, and the likelihoods that go with them. */
  public DetectorPool with(
      Roster other, UnaryOperator<DetectorShare> change, List<GramLikelihood> externalData) {
    return new DetectorPool(this, other, change, externalData);
  }

  /**
   * Lays the detectors out, and loads this rank's.
   *
   * @param stored an earlier run's setup, whose selection of PIDs then rules; empty on a new run
   */
  public static DetectorPool of(
      List<ReducedBand> bands, GainModel model, Resources resources, StoredArrays stored) {
    return new DetectorPool(Roster.of(bands), model, resources, stored);
  }

  private double[] nominal(int detector, GainModel model) {
    return roster.bands().get(roster.bandOf(detector)).templates().stream()
        .mapToDouble(template -> Parameters.nominal(template, model))
        .toArray();
  }

  public Roster roster() {
    return roster;
  }

  public boolean leads() {
    return ranks.rank() == 0;
  }

  /** This rank's detectors, with those that are left out. */
  public List<DetectorShare> loaded() {
    return loaded;
  }

  /** This rank's detectors that have usable data, in order. */
  public List<DetectorShare> held() {
    return held;
  }

  public List<DetectorShare> heldOf(int band) {
    return held.stream().filter(detector -> roster.bandOf(detector.number()) == band).toList();
  }

  /** By band, if there are any: data of gain 1 from outside, which every rank holds. */
  List<GramLikelihood> external() {
    return external;
  }

  /** Every detector's first estimate; zero for those left out. */
  public double[] firstGains() {
    return share(DetectorShare::firstGain);
  }

  public void forEach(Consumer<DetectorShare> work) {
    workers.map(
        held,
        detector -> {
          work.accept(detector);
          return detector;
        });
  }

  /** Works on each of this rank's detectors; nothing passes between groups. */
  public <T> ByDetector<T> map(Function<DetectorShare, T> work) {
    return new ByDetector<>(held, workers.map(held, work));
  }

  /**
   * Sums a value of each detector over the ranks. Keeping detectors apart until every rank has them
   * all makes the order of additions independent of where they are held.
   *
   * @param part this rank's part of a detector's sums
   * @return the sums by detector number; zeros for those left out
   */
  public <T> List<T> sum(Packing<T> packing, Function<DetectorShare, T> part) {
    int width = packing.width();
    double[] all = new double[roster.size() * width];
    forEach(
        detector -> {
          double[] values = packing.pack().apply(part.apply(detector));
          System.arraycopy(values, 0, all, detector.number() * width, values.length);
        });
    ranks.sum(all);
    return IntStream.range(0, roster.size())
        .mapToObj(i -> packing.unpack().apply(Arrays.copyOfRange(all, i * width, (i + 1) * width)))
        .toList();
  }

  /**
   * Tells all ranks one number for each detector; zero for those left out. Every rank of the
   * detector's group works it out, and its leader's counts.
   */
  public double[] share(ToDoubleFunction<DetectorShare> value) {
    double[] all = new double[roster.size()];
    forEach(
        detector -> {
          double whole = value.applyAsDouble(detector);
          all[detector.number()] = detector.leads() ? whole : 0;
        });
    ranks.sum(all);
    return all;
  }
}
