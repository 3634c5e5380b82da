package org.gainsmith.chain.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.sampler.ArrayNames;

/**
 * One set of a band's gains, in data units per K_CMB. A detector that was left out has the gain g0.
 *
 * @param relative each detector's Δg
 * @param total by detector, on the band's grid of PIDs; NaN for one that was left out
 */
record BandGains(BandArrays band, double g0, double[] relative, double[][] total) {

  static List<BandGains> posteriorMean(StoredRun run) {
    Results results = Results.of(run);
    return BandArrays.of(run).stream().map(band -> mean(results, band)).toList();
  }

  /** The first chain's newest draw. */
  static List<BandGains> lastDraw(StoredRun run) {
    List<BandArrays> bands = BandArrays.of(run);
    List<BandGains> gains = new ArrayList<>();
    run.forEachSample(
        0,
        new int[] {run.samples(0) - 1},
        draw -> bands.forEach(band -> gains.add(of(draw, band))));
    return gains;
  }

  private static BandGains of(StoredDraw draw, BandArrays band) {
    double[][] total = band.detectors().stream().map(draw::gains).toArray(double[][]::new);
    return new BandGains(band, band.g0(draw), band.relativeGains(draw), total);
  }

  private static BandGains mean(Results results, BandArrays band) {
    double g0 = results.g0(band.index()).mean();
    double[] leftOut = new double[band.band().gridLength()];
    Arrays.fill(leftOut, Double.NaN);
    double[] relative = new double[band.detectors().size()];
    double[][] total = new double[relative.length][];
    for (int d = 0; d < relative.length; d++) {
      DetectorInfo detector = band.detectors().get(d);
      relative[d] =
          results
              .series(ArrayNames.MEAN_GAIN, detector)
              .map(s -> s.estimate().mean() - g0)
              .orElse(0.0);
      total[d] = results.gains(detector.number()).map(GainPosterior::mean).orElse(leftOut);
    }
    return new BandGains(band, g0, relative, total);
  }

  /** A detector's g0 + Δg. */
  double meanGain(int detector) {
    return g0 + relative[detector];
  }
}
