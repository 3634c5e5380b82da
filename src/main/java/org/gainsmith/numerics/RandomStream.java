package org.gainsmith.numerics;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Counter-based random numbers. A stream is a pure function of its keys, such as (seed, chain,
 * iteration, step, detector), so draws do not depend on which rank or thread makes them, and a
 * checkpoint needs no generator state. The generator is SplitMix64, started from a hash of the
 * keys.
 */
public final class RandomStream implements UniformRandomProvider {
  private static final long GOLDEN_GAMMA = 0x9E3779B97F4A7C15L;

  private final long key;
  private final ZigguratSampler.NormalizedGaussian gaussian;
  private long counter;

  private RandomStream(long key) {
    this.key = key;
    this.counter = key;
    this.gaussian = ZigguratSampler.NormalizedGaussian.of(this);
  }

  public static RandomStream of(long... keys) {
    long key = 0;
    for (long next : keys) {
      key = combine(key, next);
    }
    return new RandomStream(key);
  }

  /** The stream with one more key. It does not depend on what was drawn from this one. */
  public RandomStream child(long next) {
    return new RandomStream(combine(key, next));
  }

  @Override
  public long nextLong() {
    counter += GOLDEN_GAMMA;
    return mix(counter);
  }

  public double nextGaussian() {
    return gaussian.sample();
  }

  /** Equals {@code child(index).nextGaussian()} without allocating; it repositions this stream. */
  public double gaussianAt(long index) {
    counter = combine(key, index);
    return gaussian.sample();
  }

  /** The next {@code count} standard normal deviates. */
  public double[] gaussians(int count) {
    double[] deviates = new double[count];
    for (int i = 0; i < count; i++) {
      deviates[i] = gaussian.sample();
    }
    return deviates;
  }

  private static long combine(long key, long next) {
    return mix(key + mix((next + 1) * GOLDEN_GAMMA) + GOLDEN_GAMMA);
  }

  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }
}
