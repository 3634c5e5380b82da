package org.gainsmith.sampler.mapmode;

import static org.gainsmith.reduction.DetectorGrams.packedSize;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.map.Gains;
import org.gainsmith.sampler.map.MapConditional;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Likelihood;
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
  private final DetectorPool team;
  private final int templates;
  private final double[][] grams;
  private final double[] externalGram;

  /** Takes the team as the reduction left it, and works out the Gram matrices for this map. */
  MapTemplates(
      int number, MapConditional band, DetectorPool team, List<double[]> directions, double[] map) {
    this.number = number;
    this.band = band;
    this.team = team;
    this.directions = directions;
    templates = band.band().templates().size();
    grams = new double[team.roster().size()][0];
    for (DetectorShare detector : team.ownOf(number)) {
      grams[detector.number()] = new double[detector.grid().slice().size() * packedSize(columns())];
    }
    band.fillGrams(maps(map), grams);
    externalGram = band.externalGram(maps(map));
  }

  /** The team whose likelihoods are those of these links, one for each band. */
  static DetectorPool join(DetectorPool team, List<MapTemplates> links) {
    Roster roster = Roster.of(links.stream().map(MapTemplates::described).toList());
    return team.with(
        roster,
        detector -> links.get(roster.bandOf(detector.number())).withMap(detector),
        links.stream().map(link -> new Likelihood(link.columns(), link.externalGram)).toList());
  }

  private ReducedBand described() {
    List<Template> all = new ArrayList<>(band.band().templates());
    IntStream.range(0, directions.size())
        .forEach(k -> all.add(new Template("direction_" + k, Template.Kind.MAP_DIRECTION, k)));
    all.add(new Template("map", Template.Kind.SAMPLED_MAP, 0));
    ReducedBand reduced = team.roster().bands().get(number);
    return new ReducedBand(
        reduced.name(), reduced.detectors(), reduced.pids(), all, reduced.loader());
  }

  private DetectorShare withMap(DetectorShare detector) {
    return new DetectorShare(
        detector.number(),
        detector.firstPid(),
        detector.grid(),
        new Likelihood(columns(), grams[detector.number()]),
        detector.firstGain(),
        detector
            .grid()
            .slice()
            .group()
            .sum(Vectors.sum(band.freedom(detector.number(), detector.grid().slice().size()))),
        detector.notes());
  }

  private int columns() {
    return templates + directions.size() + 2;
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

  /** Makes the likelihoods those of this map. */
  void show(double[] map) {
    band.updateGrams(maps(map), grams);
    if (band.band().external().isPresent()) {
      System.arraycopy(band.externalGram(maps(map)), 0, externalGram, 0, externalGram.length);
    }
  }

  /** Moves the directions' share of the signal from the state into the map, and returns that. */
  double[] absorb(Parameters parameters, ChainState state, double[] map) {
    double[] theta = state.theta().clone();
    double[] moved = map.clone();
    Monomial[] forms = parameters.localForms(parameters.living(number)[0]);
    for (int k = 0; k < directions.size(); k++) {
      int index = forms[templates + k].factors()[0];
      Vectors.addScaled(moved, theta[index], directions.get(k));
      theta[index] = 0;
    }
    state.setTheta(theta);
    return moved;
  }

  /** The band's gains in a state that has been {@link #absorb}ed. */
  Gains gains(Parameters parameters, ChainState state) {
    double[][] factors = new double[grams.length][0];
    for (DetectorShare detector : team.ownOf(number)) {
      double mean = 1 + state.theta()[parameters.relative(detector.number())];
      factors[detector.number()] =
          Arrays.stream(state.drift(detector).values()).map(d -> mean + d).toArray();
    }
    double[] local = parameters.local(state.theta(), parameters.living(number)[0]);
    return new Gains(Arrays.copyOf(local, templates), factors);
  }
}
