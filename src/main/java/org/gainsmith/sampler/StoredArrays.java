package org.gainsmith.sampler;

/** Named arrays that a {@link Sampler} returned earlier. Any rank may read any of them. */
@FunctionalInterface
public interface StoredArrays {
  /** The array of that name; an empty one if there is none. */
  double[] read(String name);
}
