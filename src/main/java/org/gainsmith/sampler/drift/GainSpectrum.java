package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.Vectors;

/**
 * The learnt spectrum of a drift: P(f) = σ²f^α + w² + Σ r_i²·L_i(f), a power law, a white floor and
 * lines of the shapes L_i that {@link SpectrumBins} gives. Sizes are in the drift's own unit.
 *
 * @param white w, the rms scatter of the gain from PID to PID; 0 if there is none
 * @param lineRms r_i, the rms of each periodic part
 */
public record GainSpectrum(double sigma, double alpha, double white, double[] lineRms) {
  public static GainSpectrum powerLaw(double sigma, double alpha) {
    return new GainSpectrum(sigma, alpha, 0, new double[0]);
  }

  /**
   * The mean power law of some draws, with the least of their floors and lines. Directions that are
   * frozen under it stay smooth enough for most spectra that the chain will visit.
   */
  public static GainSpectrum smoothTypical(List<GainSpectrum> draws) {
    double[] lineRms = new double[draws.get(0).lineRms.length];
    Arrays.setAll(
        lineRms, i -> draws.stream().mapToDouble(draw -> draw.lineRms[i]).min().orElseThrow());
    return new GainSpectrum(
        Math.exp(draws.stream().mapToDouble(draw -> Math.log(draw.sigma)).average().orElseThrow()),
        draws.stream().mapToDouble(GainSpectrum::alpha).average().orElseThrow(),
        draws.stream().mapToDouble(GainSpectrum::white).min().orElseThrow(),
        lineRms);
  }

  /** Twice this spectrum's power, on top of a further white floor with this variance. */
  public GainSpectrum doubledOver(double whiteVariance) {
    return new GainSpectrum(
        Math.sqrt(2) * sigma,
        alpha,
        Math.sqrt(2 * white * white + whiteVariance),
        Vectors.scaled(Math.sqrt(2), lineRms));
  }

  GainSpectrum withWhite(double other) {
    return new GainSpectrum(sigma, alpha, other, lineRms);
  }

  GainSpectrum withLine(int line, double rms) {
    double[] changed = lineRms.clone();
    changed[line] = rms;
    return new GainSpectrum(sigma, alpha, white, changed);
  }
}
