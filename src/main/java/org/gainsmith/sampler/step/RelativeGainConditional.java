package org.gainsmith.sampler.step;

import java.util.List;

/**
 * The conditional of one band's relative gains Δ = Δg/g0 (BeyondPlanck VII, Sect. 3.4). Their
 * changes x solve A_i x_i + λ/2 = b_i + √A_i η_i under Σ(Δ_i + x_i) = 0. The system is diagonal but
 * for its border, so eliminating the Lagrange multiplier λ solves it.
 *
 * @param detectors A_i and b_i of the band's detectors
 */
record RelativeGainConditional(List<ConstantGainSums> detectors) {
  double[] drawChanges(double[] current, double[] standardNormals) {
    double[] changes = new double[current.length];
    double unconstrainedSum = 0;
    double varianceOfSum = 0;
    for (int i = 0; i < changes.length; i++) {
      changes[i] = detectors.get(i).draw(standardNormals[i]);
      unconstrainedSum += current[i] + changes[i];
      varianceOfSum += 1 / detectors.get(i).precision();
    }
    double halfLambda = unconstrainedSum / varianceOfSum;
    for (int i = 0; i < changes.length; i++) {
      changes[i] -= halfLambda / detectors.get(i).precision();
    }
    return changes;
  }
}
