package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Monomial;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Quadratic;
import org.gainsmith.sampler.model.Roster;
import org.gainsmith.signal.Template;

/**
 * Couples one band's map to the gain steps, both ways: it gives its detectors their likelihoods
 * under a correction u, and gives the map its right-hand side under the gains.
 */
final class CoupledMap {
  private final LinearMap map;
  private final DetectorPool pool;
  private final int templates;

  /** V, along which the gain steps may carry the map, and HV. */
  private final double[][] directions;

  private final double[][] weightedDirections;

  /** By detector number, for those that this rank holds. */
  private final LinearLikelihood[] likelihoods;

  CoupledMap(LinearMap map, DetectorPool pool, double[][] directions) {
    this.map = map;
    this.pool = pool;
    this.directions = directions;
    templates = map.spec().templates().size();
    weightedDirections = map.onOwner(factor -> factor.times(directions));
    likelihoods = new LinearLikelihood[pool.roster().size()];
    forEachHeld(
        detector ->
            likelihoods[detector.number()] =
                new LinearLikelihood(
                    map.of(detector),
                    directions,
                    map.carriesBand(detector) ? bandTerms() : Quadratic.zero(size())));
  }

  /** The pool whose likelihoods are those of these maps, one for each band. */
  static DetectorPool join(DetectorPool pool, List<CoupledMap> maps) {
    Roster roster = Roster.of(maps.stream().map(CoupledMap::described).toList());
    return pool.with(
        roster,
        detector -> {
          CoupledMap band = maps.get(roster.bandOf(detector.number()));
          return detector.withLikelihood(
              band.likelihoods[detector.number()], band.map.degreesOfFreedom(detector));
        },
        List.of());
  }

  private ReducedBand described() {
    List<Template> all = new ArrayList<>(map.spec().templates());
    for (int k = 0; k < directions.length; k++) {
      all.add(new Template("direction_" + k, Template.Kind.MAP_DIRECTION, k));
    }
    ReducedBand reduced = pool.roster().bands().get(map.number());
    return new ReducedBand(
        reduced.name(), reduced.detectors(), reduced.pids(), all, reduced.loader());
  }

  private int size() {
    return templates + directions.length;
  }

  private void forEachHeld(Consumer<DetectorShare> work) {
    pool.forEach(
        detector -> {
          if (pool.roster().bandOf(detector.number()) == map.number()) {
            work.accept(detector);
          }
        });
  }

  /** ½cᵀVᵀHVc − bᵀVc, and the external map's terms. */
  private Quadratic bandTerms() {
    Quadratic terms = map.externalTerms().widened(size());
    for (int d = 0; d < directions.length; d++) {
      terms.gradient()[templates + d] = -Vectors.dot(map.projection(), directions[d]);
      for (int e = 0; e <= d; e++) {
        double element = Vectors.dot(directions[d], weightedDirections[e]);
        terms.hessian()[templates + d][templates + e] = element;
        terms.hessian()[templates + e][templates + d] = element;
      }
    }
    return terms;
  }

  LinearMap map() {
    return map;
  }

  double[][] directions() {
    return directions;
  }

  /**
   * Makes the likelihoods of {@link #join} those under this correction. All chains share them, so
   * each must call this before its gain steps.
   */
  void setCorrection(MapCorrection correction) {
    double[] u = correction.map();
    Quadratic none = Quadratic.zero(size());
    Quadratic bandChange =
        new Quadratic(
            correction.weightedSquare() / 2 - Vectors.dot(map.projection(), u),
            Vectors.concatenate(new double[templates], Vectors.dots(weightedDirections, u)),
            none.hessian());
    forEachHeld(
        detector ->
            likelihoods[detector.number()].setCorrection(
                u, map.carriesBand(detector) ? bandChange : none));
  }

  /** f = b − B(w − ŵ) − C(γ − γ̂), so that the correction's conditional mean is H⁻¹f. */
  double[] rightHandSide(Parameters parameters, ChainState state) {
    double[] taken =
        map.sum(
            detector -> {
              LinearLikelihood likelihood = likelihoods[detector.number()];
              LocalParameters local = parameters.local(state.theta(), detector.number());
              return likelihood
                  .detector()
                  .onMap(
                      likelihood.gainChanges(local, state.drift(detector).values()),
                      likelihood.coefficientChanges(local),
                      map.length());
            });
    return Vectors.plusScaled(map.projection(), -1, taken);
  }

  /** Sets the directions' amounts to zero, as is due whenever the correction is replaced. */
  void clearDirections(Parameters parameters, ChainState state) {
    double[] theta = state.theta().clone();
    Monomial[] forms = parameters.localForms(parameters.activeDetectors(map.number())[0]);
    Arrays.stream(forms, templates, size()).forEach(form -> theta[form.factors()[0]] = 0);
    state.setTheta(theta);
  }
}
