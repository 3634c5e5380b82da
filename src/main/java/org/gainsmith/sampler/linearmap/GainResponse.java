package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Rows;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Packing;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.DriftStep;
import org.gainsmith.signal.Template;

/**
 * How one band's gains follow a change in its map: the drifts, each detector's mean gain and the
 * free amplitudes are fitted to the map's signal. What ties the band to others, or to a prior on
 * the dipole, is left out. That can only make a mode look slower than it is, so none is missed.
 */
final class GainResponse {
  private static final int FIXED = -1;

  /** Keeps the fit defined where two of its parameters have the same effect. */
  private static final double DAMPING = 1e-8;

  /**
   * One detector's local parameters, w and then its mean gain.
   *
   * @param cross X, the Hessian's block between each of them and the drift
   * @param responses M⁻¹X, with M the drift's precision
   */
  private record Local(DriftSystem system, double[][] cross, double[][] responses) {}

  /**
   * What a map does to one detector: M⁻¹Cᵀu, and the remaining gradient by the local parameters.
   */
  private record Effect(double[] drift, double[] gradient) {}

  private final LinearMap map;
  private final DetectorPool pool;
  private final int size;
  private final ByDetector<Optional<Local>> locals;

  /** By detector number, each local parameter's place among the band's; empty for other bands. */
  private final int[][] places;

  private final int parameterCount;
  private final Optional<Cholesky> precision;

  /** Takes the drifts' priors and jumps from the start of a setup. */
  GainResponse(LinearMap map, Setup setup) {
    this.map = map;
    pool = setup.posterior().pool();
    size = map.spec().templates().size() + 1;
    Parameters parameters = setup.posterior().parameters();
    places = new int[pool.roster().size()][0];
    parameterCount = assignPlaces(parameters);
    DriftStep drifts = new DriftStep(setup.posterior().model(), parameters);
    locals =
        pool.map(
            detector ->
                Optional.of(detector)
                    .filter(d -> places[d.number()].length > 0)
                    .map(d -> drifts.data(d, setup.start().theta()))
                    .map(data -> local(detector, drifts.system(detector, setup.start(), data))));
    List<double[]> parts =
        pool.sum(
            Packing.ofArrays(size * size),
            detector ->
                locals.get(detector).map(l -> curvature(detector, l)).orElse(new double[0]));
    double[][] matrix = new double[parameterCount][parameterCount];
    for (int i = 0; i < places.length; i++) {
      double[][] part = Rows.of(parts.get(i), size);
      for (int k = 0; k < places[i].length; k++) {
        if (places[i][k] != FIXED) {
          scatter(part[k], places[i], matrix[places[i][k]]);
        }
      }
    }
    precision = Cholesky.of(matrix);
  }

  /**
   * Detectors share a place where θ gives them the same coefficient. Returns how many there are.
   */
  private int assignPlaces(Parameters parameters) {
    Map<List<Integer>, Integer> known = new HashMap<>();
    for (int detector : parameters.activeDetectors(map.number())) {
      places[detector] = new int[size];
      for (int k = 0; k < size; k++) {
        List<Integer> key = new ArrayList<>(List.of(k));
        Arrays.stream(parameters.localForms(detector)[k].factors()).forEach(key::add);
        boolean fixed = k < size - 1 && isFixed(map.spec().templates().get(k), parameters);
        places[detector][k] = fixed ? FIXED : known.computeIfAbsent(key, fresh -> known.size());
      }
    }
    return known.size();
  }

  private static boolean isFixed(Template template, Parameters parameters) {
    return switch (template.kind()) {
      case ORBITAL -> true;
      case SOLAR_DIPOLE, SKY, SIDELOBE -> parameters.skyFixed();
      default -> false;
    };
  }

  private Local local(DetectorShare detector, DriftSystem system) {
    double[][] cross = Arrays.copyOf(map.of(detector).cross(), size);
    cross[size - 1] = map.of(detector).weights();
    return new Local(
        system,
        cross,
        Arrays.stream(cross).map(x -> system.response(x).values()).toArray(double[][]::new));
  }

  /** This rank's part of the Hessian in the local parameters, when the drift follows them. */
  private double[] curvature(DetectorShare detector, Local local) {
    double[][] hessian = map.of(detector).ofCoefficients().widened(size).hessian();
    for (int k = 0; k < size; k++) {
      hessian[k][size - 1] = Vectors.sum(local.cross[k]);
      hessian[size - 1][k] = hessian[k][size - 1];
    }
    for (int k = 0; k < size; k++) {
      hessian[k][k] *= 1 + DAMPING;
      Vectors.addScaled(hessian[k], -1, Vectors.dots(local.cross, local.responses[k]));
    }
    return Vectors.concatenate(hessian);
  }

  /** Cx + Bw for the gains x and coefficients w that fit the signal of a map best. Collective. */
  double[] takenUp(double[] change) {
    ByDetector<Optional<Effect>> effects =
        pool.map(detector -> locals.get(detector).map(local -> effect(detector, local, change)));
    Function<DetectorShare, double[]> gradient =
        detector -> effects.get(detector).map(Effect::gradient).orElse(new double[0]);
    List<double[]> parts = pool.sum(Packing.ofArrays(size), gradient);
    double[] total = new double[parameterCount];
    for (int i = 0; i < places.length; i++) {
      scatter(parts.get(i), places[i], total);
    }
    double[] fitted = precision.map(p -> p.solve(total)).orElse(new double[parameterCount]);
    return map.sum(
        detector -> {
          double[] amounts =
              Arrays.stream(places[detector.number()])
                  .mapToDouble(place -> place == FIXED ? 0 : fitted[place])
                  .toArray();
          double[] gains = effects.get(detector).orElseThrow().drift.clone();
          Arrays.setAll(gains, j -> gains[j] + amounts[size - 1]);
          Vectors.addCombination(
              gains, Vectors.scaled(-1, amounts), locals.get(detector).orElseThrow().responses);
          return map.of(detector).onMap(gains, amounts, change.length);
        });
  }

  private Effect effect(DetectorShare detector, Local local, double[] change) {
    double[] onGains = map.of(detector).coupling().transposeTimes(change);
    double[] drift = local.system.response(onGains).values();
    double[] gradient =
        Vectors.concatenate(
            map.of(detector).onCoefficients(change), new double[] {Vectors.sum(onGains)});
    Vectors.addScaled(gradient, -1, Vectors.dots(local.cross, drift));
    return new Effect(drift, gradient);
  }

  private static void scatter(double[] values, int[] places, double[] into) {
    for (int k = 0; k < places.length; k++) {
      if (places[k] != FIXED) {
        into[places[k]] += values[k];
      }
    }
  }
}
