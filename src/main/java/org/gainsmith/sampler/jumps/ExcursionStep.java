package org.gainsmith.sampler.jumps;

import java.util.ArrayList;
import java.util.List;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.GainEvents;
import org.gainsmith.sampler.drift.GainEvents.Excursion;

/**
 * Draws the size of each excursion, under a flat prior, given the rest of the drift. Raising one by
 * t changes δ by t at its PID and by −t/N everywhere, which keeps the zero sum over the N accepted
 * PIDs. The drift's prior sees neither change, so t is Gaussian under the data alone.
 */
public final class ExcursionStep {
  private ExcursionStep() {}

  /** Takes a standard normal deviate for each excursion. */
  public static Drift draw(DriftGrid grid, DriftData data, Drift drift, double[] standardNormals) {
    List<Excursion> excursions = drift.events().excursions();
    if (excursions.isEmpty()) {
      return drift;
    }
    double[] weights = grid.slice().join(data.weights());
    double[] gradient = grid.slice().join(data.gradient(drift.values()));
    double[] values = grid.slice().join(drift.values());
    double count = grid.acceptedCount();
    double totalWeight = Vectors.sum(weights);
    double totalGradient = Vectors.sum(gradient);
    double lowered = 0;
    List<Excursion> drawn = new ArrayList<>();
    for (int i = 0; i < excursions.size(); i++) {
      int j = excursions.get(i).position();
      double precision = weights[j] * (1 - 2 / count) + totalWeight / (count * count);
      double slope = gradient[j] + weights[j] * lowered - totalGradient / count;
      double rise = (slope + Math.sqrt(precision) * standardNormals[i]) / precision;
      values[j] += rise;
      lowered += rise / count;
      totalGradient -= rise * (weights[j] - totalWeight / count);
      drawn.add(new Excursion(j, excursions.get(i).size() + rise));
    }
    double[] share = grid.slice().cut(values);
    grid.centre(share);
    return new Drift(
        share, drift.jumps(), drift.steps(), new GainEvents(drawn, drift.events().possibleJumps()));
  }
}
