package org.gainsmith.run.maps;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.gainsmith.chain.sky.PolarisationPosterior;
import org.gainsmith.numerics.SampleCovariance.Component;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.fits.CovarianceWriter;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapWriter;

/** Writes a band's Q and U with their dense covariance, and the errors that the gains induce. */
public final class PolarisationFiles {
  private static final int GAIN_ERROR_MAPS = 4;

  private PolarisationFiles() {}

  /** The map and its covariance serve another run as its external_map and external_covariance. */
  public static void write(PolarisationPosterior posterior, Path folder, String band) {
    CovarianceWriter.write(
        BinnedMaps.file(folder, band, "qu_covariance"),
        Healpix.ofPixels(posterior.pixels()),
        posterior.places(),
        posterior.covarianceKelvin2());
    writeMap(
        BinnedMaps.file(folder, band, "qu"),
        posterior,
        posterior.meanKelvin(),
        "Posterior mean of Q and U, with the gains marginalised");
    List<Component> errors = posterior.gainErrors(GAIN_ERROR_MAPS);
    for (int k = 0; k < errors.size(); k++) {
      writeMap(
          BinnedMaps.file(folder, band, "gain_error_" + (k + 1)),
          posterior,
          errors.get(k).oneSigma(),
          String.format(
              Locale.ROOT,
              "One sigma of a mode with %.1f %% of the variance that the gains induce",
              100 * errors.get(k).varianceShare()));
    }
  }

  private static void writeMap(
      Path file, PolarisationPosterior posterior, double[] kelvin, String description) {
    int pixels = posterior.pixels();
    int[] places = posterior.places();
    float[] both = new float[2 * pixels];
    Arrays.fill(both, Float.NaN);
    for (int i = 0; i < places.length; i++) {
      both[places[i]] = (float) kelvin[i];
    }
    MapWriter.write(
        file,
        Healpix.ofPixels(pixels).nside(),
        List.of(
            new MapColumn("Q_STOKES", "K_CMB", Arrays.copyOfRange(both, 0, pixels)),
            new MapColumn("U_STOKES", "K_CMB", Arrays.copyOfRange(both, pixels, both.length))),
        description);
  }
}
