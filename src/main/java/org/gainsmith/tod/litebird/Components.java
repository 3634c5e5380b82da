package org.gainsmith.tod.litebird;

import io.jhdf.api.Dataset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.tod.files.Attributes;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.DataUnit;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.ReadingOptions;

/**
 * The datasets of a litebird_sim file that hold signal. The simulator can keep the sky, the dipole
 * and the noise apart, and they are then added. But a user may also have saved a total beside its
 * parts, which the files do not mark, and that must not be counted twice.
 */
final class Components {
  private static final int MOST_COMPARED = 1 << 18;

  /** One dataset holds another if it correlates with it at least this well. */
  private static final double LEAST_CORRELATION = 0.5;

  /** It must also hold it at a gain within this factor of 1. */
  private static final double GAIN_FACTOR = 2;

  private Components() {}

  /** The names of those in the file, in alphabetical order. */
  static List<String> stored(TodFile file) {
    return file.root().getChildren().keySet().stream()
        .filter(name -> !name.startsWith("rot_quaternion_") && !name.startsWith("flags_"))
        .filter(
            name ->
                file.find(file.root(), name, Dataset.class)
                    .filter(dataset -> new Attributes(file, dataset).has("detectors"))
                    .isPresent())
        .sorted()
        .toList();
  }

  /** Compares the start of the first detector's components, and says if one holds another. */
  static Optional<String> findRepeat(
      TodFile file, FileHeader<LitebirdDetails> header, ReadingOptions options) {
    int samples = header.span().samples();
    Map<String, double[]> series = new TreeMap<>();
    for (String name : header.details().components()) {
      Dataset dataset = file.dataset(file.root(), name);
      DataUnit unit = DataUnit.of(options, new Attributes(file, dataset).findText("units"));
      double[] values = new double[Math.min(MOST_COMPARED, samples)];
      TimeSeries.byRow(file, dataset, header.detectors().size(), samples, 1)
          .addTo(0, 0, values.length, unit.factor(header.detectors().get(0)), values, 0);
      series.put(name, values);
    }
    for (var whole : series.entrySet()) {
      for (var part : series.entrySet()) {
        // The dipole shows in the values, and the noise in their steps.
        if (!whole.getKey().equals(part.getKey())
            && (holds(whole.getValue(), part.getValue())
                || holds(steps(whole.getValue()), steps(part.getValue())))) {
          return Optional.of(
              "/%s and /%s seem to hold the same signal; set components to those of %s that add up to it"
                  .formatted(whole.getKey(), part.getKey(), String.join(", ", series.keySet())));
        }
      }
    }
    return Optional.empty();
  }

  private static boolean holds(double[] whole, double[] part) {
    double product = Vectors.dot(whole, part);
    double gain = product / Vectors.dot(part, part);
    double squaredCorrelation = gain * product / Vectors.dot(whole, whole);
    return gain > 1 / GAIN_FACTOR
        && gain < GAIN_FACTOR
        && squaredCorrelation > LEAST_CORRELATION * LEAST_CORRELATION;
  }

  private static double[] steps(double[] values) {
    double[] steps = new double[values.length - 1];
    for (int i = 0; i < steps.length; i++) {
      steps[i] = values[i + 1] - values[i];
    }
    return steps;
  }
}
