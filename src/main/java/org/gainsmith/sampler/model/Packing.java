package org.gainsmith.sampler.model;

import java.util.function.Function;
import org.gainsmith.parallel.Communicator;

/**
 * How a value that is summed over ranks is written as numbers, and read back.
 *
 * @param width the most numbers that a value takes; a shorter one is padded with zeros
 */
public record Packing<T>(int width, Function<T, double[]> pack, Function<double[], T> unpack) {
  /** The sum of these ranks' parts, which must all be equally long. */
  public T sum(Communicator ranks, T part) {
    double[] values = pack.apply(part).clone();
    ranks.sum(values);
    return unpack.apply(values);
  }

  /** For values that are arrays already. */
  public static Packing<double[]> ofArrays(int width) {
    return new Packing<>(width, values -> values, values -> values);
  }
}
