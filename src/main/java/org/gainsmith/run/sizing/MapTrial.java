package org.gainsmith.run.sizing;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.config.OutputKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.maps.BandSolution;
import org.gainsmith.run.maps.MapPass;

/** The pass that ends a run by making maps, under made-up gains and noise that cost the same. */
public final class MapTrial {
  private static final int DEFAULT_NSIDE = 512;
  private static final NoiseSpectrum NOISE = new NoiseSpectrum(1e-3, 0.1, -1);

  private MapTrial() {}

  static boolean wanted(RunSettings settings) {
    return settings.get(OutputKeys.MAPS) || settings.get(OutputKeys.CALIBRATED_TOD);
  }

  static int nside(RunSettings settings, BandInput band) {
    return Math.min(
        settings.get(OutputKeys.MAP_NSIDE).orElse(DEFAULT_NSIDE), band.source().nside());
  }

  public static MapPass of(RunSettings settings, BandInput band) {
    int[] pids = band.source().pids();
    double[][] gains = new double[band.source().detectors().size()][pids.length];
    NoiseSpectrum[][] noise = new NoiseSpectrum[gains.length][pids.length];
    for (int d = 0; d < gains.length; d++) {
      BitSet excluded = BandSurvey.excludedPids(band, d);
      Arrays.setAll(gains[d], i -> excluded.get(pids[i]) ? Double.NaN : 1);
      Arrays.fill(noise[d], NOISE);
    }
    BandSolution solution = new BandSolution(gains, noise, Map.of(), Optional.empty());
    return new MapPass(band, solution, nside(settings, band), Optional.empty());
  }
}
