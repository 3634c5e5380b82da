package org.gainsmith.numerics;

/** Lengths at which Fourier transforms are quick. */
public final class FastLength {
  private FastLength() {}

  /** The smallest even number from {@code n} on with no prime factor above 5. */
  public static int atLeast(int n) {
    int length = Math.max(2, n + n % 2);
    while (largestPrimeFactor(length) > 5) {
      length += 2;
    }
    return length;
  }

  static int largestPrimeFactor(int n) {
    int rest = n;
    for (int factor = 2; factor <= rest / factor; factor++) {
      while (rest % factor == 0 && rest > factor) {
        rest /= factor;
      }
    }
    return rest;
  }
}
