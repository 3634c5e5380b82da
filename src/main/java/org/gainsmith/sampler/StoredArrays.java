package org.gainsmith.sampler;

import java.util.Arrays;
import org.gainsmith.io.BadInputException;

/** Named arrays that a {@link Sampler} returned earlier. Any rank may read any of them. */
@FunctionalInterface
public interface StoredArrays {
  /** What a new run has stored. */
  StoredArrays NONE = name -> new double[0];

  /** The array of that name; an empty one if there is none. */
  double[] read(String name);

  /** The array of that name, which must have this length and hold no NaN. */
  default double[] require(String name, int length) {
    double[] values = read(name);
    if (values.length != length || Arrays.stream(values).anyMatch(Double::isNaN)) {
      throw new BadInputException("the stored chain's " + name + " does not fit this run");
    }
    return values;
  }
}
