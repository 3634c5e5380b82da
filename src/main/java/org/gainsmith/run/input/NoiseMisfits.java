package org.gainsmith.run.input;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.DoublePredicate;

/**
 * The detectors of a band whose given noise parameters do not fit their data.
 *
 * @param errorFactors by the detector's index, the true errors of its gains over their error bars
 */
record NoiseMisfits(BandInput band, SortedMap<Integer, Double> errorFactors) {
  private static final int MOST_NAMED = 6;

  /** The warning about those whose factor counts, if there are any. */
  Optional<String> warning(DoublePredicate counts) {
    List<String> misfits =
        errorFactors.entrySet().stream()
            .filter(misfit -> counts.test(misfit.getValue()))
            .map(this::describe)
            .toList();
    if (misfits.isEmpty()) {
      return Optional.empty();
    }
    int unnamed = misfits.size() - MOST_NAMED;
    return Optional.of(
        ("band %s: the given noise parameters do not fit the data at the dipole's frequencies."
                + " The gains' true errors are their error bars times %s%s. Set noise = \"fit\" in"
                + " their place, unless the sky model is what does not fit")
            .formatted(
                band.name(),
                String.join(", ", misfits.subList(0, Math.min(MOST_NAMED, misfits.size()))),
                unnamed > 0 ? " and the like for " + unnamed + " more" : ""));
  }

  private String describe(Map.Entry<Integer, Double> misfit) {
    String name = band.source().detectors().get(misfit.getKey());
    return String.format(Locale.ROOT, "%.2g for %s", misfit.getValue(), name);
  }
}
