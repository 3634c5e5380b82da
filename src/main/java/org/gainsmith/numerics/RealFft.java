package org.gainsmith.numerics;

import java.util.Map;
import java.util.WeakHashMap;
import org.jtransforms.fft.DoubleFFT_1D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/**
 * The Fourier transform X_k = Σ x_j exp(−2πijk/n) of a real series, by JTransforms. A spectrum
 * holds the real and imaginary parts of modes 0 to n/2 in turn, for odd and even n alike. Threads
 * may share an instance.
 */
public final class RealFft {
  static {
    // Threads work on whole detectors, and the library's own pool would keep the JVM alive.
    ConcurrencyUtils.setNumberOfThreads(1);
  }

  /** A plan can take 10 MB, so the detectors of a run share theirs for as long as any is in use. */
  private static final Map<DoubleFFT_1D, Integer> PLANS = new WeakHashMap<>();

  private final int length;
  private final DoubleFFT_1D plan;

  public RealFft(int length) {
    this.length = length;
    this.plan = sharedPlan(length);
  }

  private static synchronized DoubleFFT_1D sharedPlan(int length) {
    for (Map.Entry<DoubleFFT_1D, Integer> entry : PLANS.entrySet()) {
      if (entry.getValue() == length) {
        return entry.getKey();
      }
    }
    DoubleFFT_1D plan = new DoubleFFT_1D(length);
    PLANS.put(plan, length);
    return plan;
  }

  public int length() {
    return length;
  }

  /** Size of the array that the transforms work in. */
  public int spectrumSize() {
    return 2 * (length / 2 + 1);
  }

  /** Replaces the series at the start of {@code data} by its spectrum. */
  public void forward(double[] data) {
    plan.realForward(data);
    if (length > 1) {
      data[length] = data[1];
    }
    if (length % 2 == 0) {
      data[length + 1] = 0;
    }
    data[1] = 0;
  }

  /** Undoes {@link #forward}. */
  public void inverse(double[] data) {
    data[1] = data[length];
    plan.realInverse(data, true);
  }
}
