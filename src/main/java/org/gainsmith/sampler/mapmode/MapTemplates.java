package org.gainsmith.sampler.mapmode;

import static org.gainsmith.reduction.DetectorGrams.packedSize;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.map.Gains;
import org.gainsmith.sampler.map.MapConditional;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GramLikelihood;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Monomial;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Roster;
import org.gainsmith.signal.Template;

/**
 * Shows one band's sampled map to the gain steps as further columns of its Gram matrices. The last
 * is the map U itself, whose coefficient is 1: its prior is flat in data units. Before it stand
 * frozen <em>directions</em> with free coefficients c, along which the gain steps, and above all
 * the ridge move, carry the map. Afterwards U + Σ c·direction is the new map, and c is zero again.
 */
final class MapTemplates {
  private final int number;
  private final MapConditional band;
  private final List<double[]> directions;
  private final DetectorPool pool;
  private final int scanTemplates;
  private final double[][] grams;
  private final double[] externalGram;

  /** Takes the pool as the reduction left it, and works out the Gram matrices for this map. */
  MapTemplates(
      int number, MapConditional band, DetectorPool pool, List<double[]> directions, double[] map) {
    this.number = number;
    this.band = band;
    this.pool = pool;
    this.directions = directions;
    scanTemplates = band.band().templates().size();
    grams = new double[pool.roster().size()][0];
    for (DetectorShare detector : pool.heldOf(number)) {
      grams[detector.number()] = new double[detector.grid().slice().size() * packedSize(columns())];
    }
    band.fillGrams(maps(map), grams);
    externalGram = band.externalGram(maps(map));
  }

  /** The pool whose likelihoods are those of these templates, one for each band. */
  static DetectorPool join(DetectorPool pool, List<MapTemplates> templates) {
    Roster roster = Roster.of(templates.stream().map(MapTemplates::described).toList());
    return pool.with(
        roster,
        detector -> templates.get(roster.bandOf(detector.number())).withMap(detector),
        templates.stream()
            .map(ofBand -> new GramLikelihood(ofBand.columns(), ofBand.externalGram))
            .toList());
  }

  private ReducedBand described() {
    List<Template> all = new ArrayList<>(band.band().templates());
    IntStream.range(0, directions.size())
        .forEach(k -> all.add(new Template("direction_" + k, Template.Kind.MAP_DIRECTION, k)));
    all.add(new Template("map", Template.Kind.SAMPLED_MAP, 0));
    ReducedBand reduced = pool.roster().bands().get(number);
    return new ReducedBand(
        reduced.name(), reduced.detectors(), reduced.pids(), all, reduced.loader());
  }

  private DetectorShare withMap(DetectorShare detector) {
    Slice slice = detector.grid().slice();
    double[] degreesOfFreedom = band.degreesOfFreedom(detector.number(), slice.size());
    return detector.withGrams(
        new GramLikelihood(columns(), grams[detector.number()]),
        slice.group().sum(Vectors.sum(degreesOfFreedom)));
  }

  private int columns() {
    return scanTemplates + directions.size() + 2;
  }

  private List<double[]> maps(double[] map) {
    return Stream.concat(directions.stream(), Stream.of(map)).toList();
  }

  MapConditional band() {
    return band;
  }

  List<double[]> directions() {
    return directions;
  }

  /**
   * Recomputes the map's row of every Gram matrix, in one pass over this rank's scans. The
   * likelihoods of {@link #join} read those matrices, and all chains share them, so each chain must
   * call this before its gain steps.
   */
  void updateGramsFor(double[] map) {
    band.updateGrams(maps(map), grams);
    if (band.band().external().isPresent()) {
      System.arraycopy(band.externalGram(maps(map)), 0, externalGram, 0, externalGram.length);
    }
  }

  /** Returns U + Σ c_k·direction_k, and sets each c_k in {@code state} to zero. */
  double[] foldDirectionsIntoMap(Parameters parameters, ChainState state, double[] map) {
    double[] theta = state.theta().clone();
    double[] moved = map.clone();
    Monomial[] forms = parameters.localForms(parameters.activeDetectors(number)[0]);
    for (int k = 0; k < directions.size(); k++) {
      int index = forms[scanTemplates + k].factors()[0];
      Vectors.addScaled(moved, theta[index], directions.get(k));
      theta[index] = 0;
    }
    state.setTheta(theta);
    return moved;
  }

  /** The band's gains in a state after {@link #foldDirectionsIntoMap}. */
  Gains gains(Parameters parameters, ChainState state) {
    double[][] factors = new double[grams.length][0];
    for (DetectorShare detector : pool.heldOf(number)) {
      double mean = 1 + state.theta()[parameters.relative(detector.number())];
      factors[detector.number()] =
          Arrays.stream(state.drift(detector).values()).map(d -> mean + d).toArray();
    }
    LocalParameters local = parameters.local(state.theta(), parameters.activeDetectors(number)[0]);
    return new Gains(Arrays.copyOf(local.coefficients(), scanTemplates), factors);
  }
}
