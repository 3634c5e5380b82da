package org.gainsmith.sampler.mapmode;

import static org.gainsmith.reduction.DetectorGrams.packedSize;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.map.BandMap;
import org.gainsmith.sampler.map.Gains;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.Detector;
import org.gainsmith.sampler.model.Likelihood;
import org.gainsmith.sampler.model.Monomial;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Roster;
import org.gainsmith.sampler.model.Team;
import org.gainsmith.signal.Template;

/**
 * Shows one band's sampled map to the gain steps as further columns of its Gram matrices. The last
 * is the map U itself, whose coefficient is 1: its prior is flat in data units. Before it stand
 * frozen <em>directions</em> with free coefficients c, along which the gain steps, and above all
 * the ridge move, carry the map. Afterwards U + Σ c·direction is the new map, and c is zero again.
 */
final class MapLink {
  private final int number;
  private final BandMap band;
  private final List<double[]> directions;
  private final Team team;
  private final int templates;
  private final double[][] grams;
  private final double[] externalGram;

  /** Takes the team as the reduction left it, and works out the Gram matrices for this map. */
  MapLink(int number, BandMap band, Team team, List<double[]> directions, double[] map) {
    this.number = number;
    this.band = band;
    this.team = team;
    this.directions = directions;
    templates = band.band().templates().size();
    grams = new double[team.roster().size()][0];
    for (Detector own : team.ownOf(number)) {
      grams[own.number()] = new double[own.grid().slice().size() * packedSize(columns())];
    }
    band.fillGrams(maps(map), grams);
    externalGram = band.externalGram(maps(map));
  }

  /** The team whose likelihoods are those of these links, one for each band. */
  static Team join(Team team, List<MapLink> links) {
    Roster roster = Roster.of(links.stream().map(MapLink::described).toList());
    return team.with(
        roster,
        own -> links.get(roster.bandOf(own.number())).withMap(own),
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

  private Detector withMap(Detector own) {
    return new Detector(
        own.number(),
        own.firstPid(),
        own.grid(),
        new Likelihood(columns(), grams[own.number()]),
        own.firstGain(),
        own.grid()
            .slice()
            .group()
            .sum(Vectors.sum(band.freedom(own.number(), own.grid().slice().size()))),
        own.notes());
  }

  private int columns() {
    return templates + directions.size() + 2;
  }

  private List<double[]> maps(double[] map) {
    return Stream.concat(directions.stream(), Stream.of(map)).toList();
  }

  BandMap band() {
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
    for (Detector own : team.ownOf(number)) {
      double mean = 1 + state.theta()[parameters.relative(own.number())];
      factors[own.number()] = Arrays.stream(state.drift(own).values()).map(d -> mean + d).toArray();
    }
    double[] local = parameters.local(state.theta(), parameters.living(number)[0]);
    return new Gains(Arrays.copyOf(local, templates), factors);
  }
}
