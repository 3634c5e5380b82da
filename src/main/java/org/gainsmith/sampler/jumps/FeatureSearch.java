package org.gainsmith.sampler.jumps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.GainEvents;
import org.gainsmith.sampler.drift.GainEvents.Excursion;
import org.gainsmith.sampler.drift.GainEvents.JumpRange;
import org.gainsmith.sampler.drift.GainEvents.PossibleJump;
import org.gainsmith.sampler.drift.GainSpectrum;

/**
 * Looks in one detector's raw gains for all that a power law does not describe: jumps, excursions,
 * periodic parts and white scatter. Each can pass for the others, so the search for jumps and
 * excursions is repeated once the rest is known.
 *
 * @param findJumps whether to look for jumps and excursions; lines and scatter are always fitted
 */
public record FeatureSearch(DriftGrid grid, boolean findJumps) {
  /** Across a jump by more than this factor, the drifts too differ in size. */
  private static final double LARGE_JUMP = 1.2;

  /** A stretch with almost no gain counts as having this share of the detector's mean. */
  private static final double LEAST_LEVEL = 0.02;

  /** The prior on a possible jump's size, in its own σ: a much larger one would be certain. */
  private static final double POSSIBLE_JUMP_SIGMAS = 5;

  private static final int MANY_JUMPS = 3;

  /** One search of these gains for jumps and excursions; the trend gives the latter no weight. */
  private record Pass(
      RawGains raw, List<int[]> excursions, TrendModel trend, JumpFinder.Found jumps) {
    TrendFilter filter() {
      return trend.filter(jumps.fit(), jumps.all());
    }
  }

  /** Lines and scatter, and the search in the gains without them. */
  private record Model(Pass pass, List<LineFinder.Line> lines, double scatterVariance) {}

  /**
   * Makes the search.
   *
   * @param meanGain 1 + Δ, from which the raw gains depart
   * @param listed the positions of the user's jumps, which {@link JumpFinder#usable} has passed
   */
  public GainFeatures of(RawGains raw, double meanGain, int[] listed) {
    Pass pass = search(raw, listed);
    int[] large = largeJumps(pass, meanGain);
    double[] units = levels(raw.without(pass.excursions), meanGain, large);
    int[] known =
        IntStream.concat(IntStream.of(listed), IntStream.of(large)).distinct().sorted().toArray();
    if (large.length > 0) {
      pass = search(raw.inUnitsOf(units, meanGain), known);
    }
    Model model = withPeriodsAndScatter(pass, pass.jumps.all(), known);
    int found = model.pass.jumps.all().length - known.length;
    if (found >= MANY_JUMPS) {
      // The edges of a sawtooth pass for jumps, and then hide its lines.
      Model other = withPeriodsAndScatter(pass, known, known);
      boolean explains =
          !other.lines.isEmpty() && other.pass.jumps.all().length - known.length <= found / 2;
      model = explains ? other : model;
    }
    return features(model, units, listed);
  }

  /** Fits lines and scatter beside these jumps, and searches again if there are any. */
  private Model withPeriodsAndScatter(Pass pass, int[] jumps, int[] known) {
    TrendModel.Fit fit =
        jumps.length == pass.jumps.all().length ? pass.jumps.fit() : pass.trend.fit(jumps);
    LineFinder.Found periodic = LineFinder.find(pass.raw.without(pass.excursions), jumps, fit);
    double scatter = ScatterFit.variance(periodic.rest(), jumps);
    RawGains rest = new RawGains(pass.raw.weights(), periodic.rest().gains()).withScatter(scatter);
    return new Model(
        scatter > 0 || !periodic.lines().isEmpty() ? search(rest, known) : pass,
        periodic.lines(),
        scatter);
  }

  private GainFeatures features(Model model, double[] units, int[] listed) {
    Pass pass = model.pass;
    GainSpectrum smooth = pass.trend.spectrum(pass.jumps.fit());
    JumpStep all = JumpStep.around(grid, pass.jumps.all(), listed);
    return new GainFeatures(
        pass.jumps.certain(),
        certainOnly(all, pass.jumps),
        new GainEvents(excursions(pass, units), possibleJumps(pass, all, units)),
        new GainSpectrum(
            smooth.sigma(),
            smooth.alpha(),
            Math.sqrt(model.scatterVariance),
            model.lines.stream().mapToDouble(LineFinder.Line::rms).toArray()),
        model.lines.stream().mapToDouble(LineFinder.Line::frequency).toArray());
  }

  private Pass search(RawGains raw, int[] known) {
    if (!findJumps) {
      TrendModel trend = new TrendModel(raw);
      return new Pass(
          raw, List.of(), trend, new JumpFinder.Found(known, new int[0], trend.fit(known)));
    }
    Pass first = withExcursions(raw, ExcursionFinder.candidates(raw), known);
    // Where the trend is steep, only its residuals show a small excursion.
    RawGains residuals = raw.without(first.excursions).less(first.filter().trend(raw.gains()));
    List<int[]> more =
        sparing(
            raw.without(first.excursions),
            ExcursionFinder.candidates(residuals),
            first.jumps.all());
    List<int[]> candidates = Stream.concat(first.excursions.stream(), more.stream()).toList();
    if (candidates.isEmpty()) {
      return first;
    }
    TrendModel trend = new TrendModel(raw.without(candidates));
    TrendModel.Fit fit = trend.refit(first.jumps.fit(), first.jumps.all());
    TrendFilter filter = trend.filter(fit, first.jumps.all());
    return withExcursions(
        raw, ExcursionFinder.confirmed(raw, candidates, filter, fit.variance()), known);
  }

  private static Pass withExcursions(RawGains raw, List<int[]> blocks, int[] known) {
    List<int[]> excursions = sparing(raw, blocks, known);
    TrendModel trend = new TrendModel(raw.without(excursions));
    JumpFinder.Found found = JumpFinder.find(trend, known);
    double[] fitted = trend.filter(found.fit(), found.all()).trend(raw.gains());
    IntUnaryOperator place =
        jump ->
            Arrays.binarySearch(known, jump) >= 0
                ? jump
                : amongExcursions(raw, trend, fitted, jump);
    int[] all = IntStream.of(found.all()).map(place).toArray();
    int[] possible = IntStream.of(found.possible()).map(place).toArray();
    return new Pass(raw, excursions, trend, new JumpFinder.Found(all, possible, found.fit()));
  }

  /**
   * Moves a jump back over the PIDs that the trend left out, while they lie nearer its new level.
   */
  private static int amongExcursions(RawGains raw, TrendModel trend, double[] fitted, int jump) {
    int position = jump;
    for (int j = jump - 1; trend.usedBefore(j) == trend.usedBefore(jump); j--) {
      if (raw.weights()[j] > 0) {
        if (Math.abs(raw.gains()[j] - fitted[jump]) > Math.abs(raw.gains()[j] - fitted[j])) {
          break;
        }
        position = j;
      }
    }
    return position;
  }

  /**
   * The blocks, but for those that would leave a stretch between jumps with no PID to fix its
   * level.
   */
  private static List<int[]> sparing(RawGains raw, List<int[]> blocks, int[] jumps) {
    double[] left = raw.without(blocks).weights();
    List<int[]> kept = new ArrayList<>(blocks);
    for (int stretch = 0; stretch <= jumps.length; stretch++) {
      int from = stretch == 0 ? 0 : jumps[stretch - 1];
      int to = stretch == jumps.length ? left.length : jumps[stretch];
      if (Arrays.stream(left, from, to).allMatch(weight -> weight == 0)) {
        kept.removeIf(block -> block[0] < to && block[block.length - 1] >= from);
      }
    }
    return kept;
  }

  private static int[] largeJumps(Pass pass, double meanGain) {
    double[] trend = pass.filter().trend(pass.raw.gains());
    return IntStream.of(pass.jumps.certain())
        .filter(
            j ->
                Math.abs(Math.log(Math.abs((meanGain + trend[j]) / (meanGain + trend[j - 1]))))
                    > Math.log(LARGE_JUMP))
        .toArray();
  }

  /**
   * For each PID, the gain of its stretch between these jumps over the detector's; 1 without any.
   */
  private static double[] levels(RawGains raw, double meanGain, int[] jumps) {
    double[] levels = new double[raw.length()];
    for (int stretch = 0; stretch <= jumps.length; stretch++) {
      int from = stretch == 0 ? 0 : jumps[stretch - 1];
      int to = stretch == jumps.length ? levels.length : jumps[stretch];
      double level = Math.max(LEAST_LEVEL, Math.abs(1 + raw.mean(from, to) / meanGain));
      Arrays.fill(levels, from, to, jumps.length == 0 ? 1 : level);
    }
    return levels;
  }

  private static JumpStep certainOnly(JumpStep all, JumpFinder.Found jumps) {
    int[] indices =
        IntStream.of(jumps.certain()).map(jump -> Arrays.binarySearch(jumps.all(), jump)).toArray();
    return new JumpStep(
        IntStream.of(indices).map(i -> all.first()[i]).toArray(),
        IntStream.of(indices).map(i -> all.last()[i]).toArray());
  }

  private static List<Excursion> excursions(Pass pass, double[] units) {
    double[] residuals = pass.raw.less(pass.filter().trend(pass.raw.gains())).gains();
    return pass.excursions.stream()
        .flatMapToInt(IntStream::of)
        .distinct()
        .sorted()
        .mapToObj(j -> new Excursion(j, units[j] * residuals[j]))
        .toList();
  }

  private static List<PossibleJump> possibleJumps(Pass pass, JumpStep all, double[] units) {
    TrendFilter filter = pass.filter();
    List<PossibleJump> possible = new ArrayList<>();
    for (int position : pass.jumps.possible()) {
      int i = Arrays.binarySearch(pass.jumps.all(), position);
      double sigma =
          units[position] * Math.sqrt(filter.varianceOfStep(i) * pass.jumps.fit().variance());
      JumpRange range =
          new JumpRange(all.first()[i], all.last()[i], position, POSSIBLE_JUMP_SIGMAS * sigma);
      possible.add(
          new PossibleJump(range, position, units[position] * filter.step(pass.raw.gains(), i)));
    }
    return possible;
  }
}
