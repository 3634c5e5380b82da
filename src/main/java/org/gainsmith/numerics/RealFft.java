package org.gainsmith.numerics;

import java.util.Map;
import java.util.WeakHashMap;
import org.jtransforms.fft.DoubleFFT_1D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/**
 * The Fourier transform X_k = Σ x_j exp(−2πijk/n) of a real series, by JTransforms or, where that
 * is slow, by a {@link SplitFft}. A spectrum holds the real and imaginary parts of modes 0 to n/2
 * in turn, for odd and even n alike. Threads may share an instance.
 */
public final class RealFft {
  static {
    // Threads work on whole detectors, and the library's own pool would keep the JVM alive.
    ConcurrencyUtils.setNumberOfThreads(1);
  }

  /** JTransforms has code of its own for prime factors up to this one. */
  private static final int LARGEST_PLAIN_PRIME = 5;

  /** Beyond this prime factor, or with shorter rows, a {@link SplitFft} gains nothing. */
  private static final int LARGEST_SPLIT_PRIME = 700;

  private static final int LEAST_SPLIT_WIDTH = 50;

  // Up to these prime factors a transform, whole or split, beats one of twice its length.
  private static final int LARGEST_QUICK_PRIME = 13;
  private static final int LARGEST_QUICK_SPLIT_PRIME = 160;

  /** A plan can take 10 MB, so the detectors of a run share theirs for as long as any is in use. */
  private static final Map<Plan, Integer> PLANS = new WeakHashMap<>();

  /** A way to transform series of one length, in place. */
  interface Plan {
    void forward(double[] data);

    void inverse(double[] data);
  }

  private final int length;
  private final Plan plan;

  public RealFft(int length) {
    this.length = length;
    this.plan = sharedPlan(length);
  }

  /** Whether this length is transformed sooner than a fast one of twice its size. */
  public static boolean isQuick(int length) {
    return FastLength.largestPrimeFactor(length)
        <= (splits(length) ? LARGEST_QUICK_SPLIT_PRIME : LARGEST_QUICK_PRIME);
  }

  private static boolean splits(int length) {
    int prime = FastLength.largestPrimeFactor(length);
    return prime > LARGEST_PLAIN_PRIME
        && prime <= LARGEST_SPLIT_PRIME
        && length / prime >= LEAST_SPLIT_WIDTH;
  }

  private static synchronized Plan sharedPlan(int length) {
    for (Map.Entry<Plan, Integer> entry : PLANS.entrySet()) {
      if (entry.getValue() == length) {
        return entry.getKey();
      }
    }
    Plan plan =
        splits(length)
            ? new SplitFft(length, FastLength.largestPrimeFactor(length))
            : new WholeFft(length);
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
    plan.forward(data);
  }

  /** Undoes {@link #forward}. */
  public void inverse(double[] data) {
    plan.inverse(data);
  }

  /** JTransforms alone, which keeps the last number of a spectrum in place of the second. */
  private static final class WholeFft implements Plan {
    private final int length;
    private final DoubleFFT_1D fft;

    WholeFft(int length) {
      this.length = length;
      fft = new DoubleFFT_1D(length);
    }

    @Override
    public void forward(double[] data) {
      fft.realForward(data);
      if (length > 1) {
        data[length] = data[1];
      }
      if (length % 2 == 0) {
        data[length + 1] = 0;
      }
      data[1] = 0;
    }

    @Override
    public void inverse(double[] data) {
      data[1] = data[length];
      fft.realInverse(data, true);
    }
  }
}
