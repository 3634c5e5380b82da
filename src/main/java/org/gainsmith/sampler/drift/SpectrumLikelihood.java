package org.gainsmith.sampler.drift;

/**
 * The likelihood of a spectrum P, given a {@link Messenger}'s z of even weight τ and the value t of
 * the constrained sum cᵀy. In the cosine modes, with V_k = 1/(τ + 1/P_k) and V_0 = 1/τ:
 *
 * <p>−2 ln L = Σ_{k≥1} [ln(1 + τP_k) + z_k²/τ(1 + τP_k)] + (t − Σ c_k z_k V_k)²/Σ c_k²V_k + ln Σ
 * c_k²V_k.
 *
 * @param zz by bin, Σ z_k²; {@code cz} and {@code cc} likewise
 */
record SpectrumLikelihood(
    SpectrumBins bins, double tau, double constrainedSum, double[] zz, double[] cz, double[] cc) {
  static SpectrumLikelihood of(
      SpectrumBins bins, double tau, double[] z, double[] c, double constrainedSum) {
    return new SpectrumLikelihood(
        bins, tau, constrainedSum, bins.dots(z, z), bins.dots(c, z), bins.dots(c, c));
  }

  /** Returns ln L up to a constant, for P in each bin. */
  double logValue(double[] power) {
    double total = 0;
    double mean = cz[0] / tau;
    double variance = cc[0] / tau;
    for (int bin = 1; bin < power.length; bin++) {
      double noiseShare = 1 / (1 + tau * power[bin]);
      total += zz[bin] * noiseShare / tau - bins.count(bin) * Math.log(noiseShare);
      mean += cz[bin] * power[bin] * noiseShare;
      variance += cc[bin] * power[bin] * noiseShare;
    }
    double miss = constrainedSum - mean;
    return -(total + miss * miss / variance + Math.log(variance)) / 2;
  }

  /** The lower triangle of the Fisher information on ln σ, α and ln w, at these powers by bin. */
  double[][] information(double[] power, double[] powerLaw, double white) {
    double[][] fisher = new double[3][3];
    for (int bin = 1; bin < power.length; bin++) {
      double sensitivity = tau / (1 + tau * power[bin]);
      double bySigma = 2 * powerLaw[bin] * sensitivity;
      double byAlpha = bins.logFrequency(bin) * bySigma / 2;
      double byWhite = 2 * white * white * sensitivity;
      double half = bins.count(bin) / 2.0;
      fisher[0][0] += half * bySigma * bySigma;
      fisher[1][0] += half * byAlpha * bySigma;
      fisher[1][1] += half * byAlpha * byAlpha;
      fisher[2][0] += half * byWhite * bySigma;
      fisher[2][1] += half * byWhite * byAlpha;
      fisher[2][2] += half * byWhite * byWhite;
    }
    return fisher;
  }
}
