package org.gainsmith.run.mapmode;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sampler.map.ExternalMap;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.CovarianceFile;
import org.gainsmith.sky.fits.MapFile;

/** Reads a band's external map and its noise. */
final class ExternalMaps {
  private ExternalMaps() {}

  static Optional<ExternalMap> read(BandInput band, int nside) {
    return band.settings().get(BandKeys.EXTERNAL_MAP).map(file -> read(band, file, nside));
  }

  private static ExternalMap read(BandInput band, Path file, int nside) {
    SettingsTable settings = band.settings();
    SkyMap map = polarised(band, file);
    if (map.nside() > nside) {
      throw new BadInputException(
          file, "has nside " + map.nside() + ", above the " + nside + " of the sampled map");
    }
    Optional<Path> covariance = settings.get(BandKeys.EXTERNAL_COVARIANCE);
    return new ExternalMap(
        file.toString(),
        map,
        covariance.isPresent()
            ? CovarianceFile.read(
                covariance.get(),
                map.nside(),
                settings.get(BandKeys.EXTERNAL_UNIT),
                band.frequencyGhz())
            : variances(band, settings.get(BandKeys.EXTERNAL_RMS).orElseThrow(), map.nside()));
  }

  private static double[][] variances(BandInput band, Path file, int nside) {
    SkyMap rms = polarised(band, file);
    if (rms.nside() != nside) {
      throw new BadInputException(
          file, "has nside " + rms.nside() + ", but the external map has " + nside);
    }
    int pixels = rms.q().length;
    // Reading turns Q and U of another frame into each other, which gives them either sign. U alone
    // is negative under the IAU's convention.
    if (IntStream.range(0, pixels).anyMatch(pixel -> rms.q()[pixel] < 0)) {
      throw new BadInputException(
          file,
          "holds negative values or is not in Galactic coordinates, so it cannot be external_rms");
    }
    double[][] rows = new double[2 * pixels][];
    Arrays.setAll(
        rows, i -> new double[] {Math.pow(i < pixels ? rms.q()[i] : rms.u()[i - pixels], 2)});
    return rows;
  }

  private static SkyMap polarised(BandInput band, Path file) {
    SkyMap map =
        MapFile.readMeasured(
            file,
            BandKeys.EXTERNAL_UNIT.key(),
            band.settings().get(BandKeys.EXTERNAL_UNIT),
            band.frequencyGhz());
    if (!map.polarised()) {
      throw new BadInputException(
          file, "has no Q and U, and only those of an external map are used");
    }
    return map;
  }
}
