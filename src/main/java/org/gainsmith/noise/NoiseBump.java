package org.gainsmith.noise;

/**
 * A log-normal excess in a noise spectrum, as LFI has at 30 and 44 GHz: it adds
 * σ²·height·exp(−u²/2), with u = log₁₀(f/f_peak)/width.
 *
 * @param height at the peak, as a multiple of the white noise's power
 * @param widthDecades the standard deviation in log₁₀ f
 */
public record NoiseBump(double height, double peakHz, double widthDecades) {
  /** No excess. */
  public static final NoiseBump NONE = new NoiseBump(0, 1, 1);

  /** The bump with these numbers, or {@link #NONE} if the height is zero or NaN. */
  public static NoiseBump orNone(double height, double peakHz, double widthDecades) {
    return height == 0 || Double.isNaN(height) ? NONE : new NoiseBump(height, peakHz, widthDecades);
  }

  public boolean isNone() {
    return height == 0;
  }

  /** The excess at a frequency, as a multiple of the white noise's power. */
  public double at(double hertz) {
    double u = Math.log10(hertz / peakHz) / widthDecades;
    return height * Math.exp(-u * u / 2);
  }

  boolean isUsable() {
    return isNone()
        || (height > 0
            && peakHz > 0
            && widthDecades > 0
            && Double.isFinite(height + peakHz + widthDecades));
  }
}
