package org.gainsmith.numerics;

import java.util.Optional;
import org.gainsmith.io.JblasLibrary;

/**
 * Whether JBLAS's native BLAS and LAPACK can be used. The first use of this class loads them. Call
 * {@code org.jblas.NativeBlas} only if {@link #isNative()}, and only while holding {@link #LOCK}.
 *
 * <p>The OpenBLAS in JBLAS starts no threads, so its bits depend on neither the machine's load nor
 * the number of cores. They do depend on the kind of processor, for which it chooses its kernels.
 */
public final class Blas {
  /** That OpenBLAS hands out its scratch memory without a lock, so calls must take turns. */
  public static final Object LOCK = new Object();

  private static final Optional<String> PROBLEM = JblasLibrary.load();

  private Blas() {}

  public static boolean isNative() {
    return PROBLEM.isEmpty();
  }

  /** Why the native library did not load, with the remedy; empty if it did. */
  public static Optional<String> problem() {
    return PROBLEM;
  }

  /** What does the matrix products, for the record of a run. */
  public static String name() {
    return isNative() ? "native, JBLAS 1.2.5" : "plain Java";
  }
}
