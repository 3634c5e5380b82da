package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.gainsmith.sampler.model.Packing;

/**
 * What a draw records about one detector, beside its drift. The ranks of its group each give their
 * part of χ², and the leader gives the rest.
 */
record DetectorSummary(
    double chiSquare,
    double degreesOfFreedom,
    double iterations,
    Map<DetectorQuantity, double[]> quantities) {
  private static final int SCALARS = 3;

  static DetectorSummary ofChiSquare(double chiSquare) {
    return new DetectorSummary(chiSquare, 0, 0, Map.of());
  }

  /** Takes the most values that any detector has of each quantity, and pads the others to that. */
  static Packing<DetectorSummary> packing(Map<DetectorQuantity, Integer> widths) {
    Map<DetectorQuantity, Integer> starts = new EnumMap<>(DetectorQuantity.class);
    int end = SCALARS;
    for (DetectorQuantity quantity : DetectorQuantity.values()) {
      starts.put(quantity, end);
      end += widths.getOrDefault(quantity, 0);
    }
    int width = end;
    return new Packing<>(
        width,
        one -> {
          double[] values =
              Arrays.copyOf(
                  new double[] {one.chiSquare, one.degreesOfFreedom, one.iterations}, width);
          starts.forEach(
              (quantity, start) ->
                  System.arraycopy(one.of(quantity), 0, values, start, one.of(quantity).length));
          return values;
        },
        values -> {
          Map<DetectorQuantity, double[]> quantities = new EnumMap<>(DetectorQuantity.class);
          starts.forEach(
              (quantity, start) ->
                  quantities.put(
                      quantity,
                      Arrays.copyOfRange(values, start, start + widths.getOrDefault(quantity, 0))));
          return new DetectorSummary(values[0], values[1], values[2], quantities);
        });
  }

  double[] of(DetectorQuantity quantity) {
    return quantities.getOrDefault(quantity, new double[0]);
  }
}
