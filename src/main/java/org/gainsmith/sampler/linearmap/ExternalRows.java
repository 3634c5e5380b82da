package org.gainsmith.sampler.linearmap;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.map.ExternalTerm;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.model.Quadratic;

/**
 * An external map as further, whitened data of the linearised model: residual = O·u + E·(w − ŵ) +
 * noise, with O the term's {@link ExternalTerm#observe}.
 *
 * @param templates E, what it sees of each template
 */
record ExternalRows(ExternalTerm term, double[] residual, double[][] templates) {
  static ExternalRows of(ExternalTerm term, MapSpec spec, double[] map, double[] coefficients) {
    double[][] templates = term.observeTemplates(spec);
    double[] residual = Vectors.plusScaled(term.data(), -1, term.observe(map));
    Vectors.addCombination(residual, Vectors.scaled(-1, coefficients), templates);
    return new ExternalRows(term, residual, templates);
  }

  /** B + OᵀE. */
  double[][] addedTo(double[][] templateCoupling) {
    double[][] sums = Arrays.stream(templateCoupling).map(double[]::clone).toArray(double[][]::new);
    for (int k = 0; k < sums.length; k++) {
      term.addTransposed(templates[k], sums[k]);
    }
    return sums;
  }

  /** ½|residual − E·(w − ŵ)|². */
  Quadratic ofCoefficients() {
    return new Quadratic(
        Vectors.dot(residual, residual) / 2,
        Vectors.scaled(-1, Vectors.dots(templates, residual)),
        Arrays.stream(templates).map(row -> Vectors.dots(templates, row)).toArray(double[][]::new));
  }
}
