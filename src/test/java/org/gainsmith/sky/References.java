package org.gainsmith.sky;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.testing.Python;

/** Files written by healpy and astropy, once for all tests, and ways to compare maps. */
public final class References {
  private static Path folder;

  private References() {}

  public static synchronized Path file(String name) {
    if (folder == null) {
      try {
        Path made = Files.createTempDirectory(Path.of("target"), "sky-references");
        String script = Files.readString(Path.of("src/test/python/sky_references.py"));
        Python.run(made.toAbsolutePath(), script, "healpy", "astropy", "h5py");
        folder = made;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return folder.resolve(name);
  }

  public static SkyMap map(String name) {
    return MapFile.read(file(name), Optional.empty(), 70.4);
  }

  /** The rms difference over I, Q and U as a share of the expected rms; the worst of the three. */
  public static double relativeError(SkyMap actual, SkyMap expected) {
    double worst = 0;
    for (int c = 0; c < expected.stokes().length; c++) {
      float[] values = actual.stokes()[c];
      float[] wanted = expected.stokes()[c];
      double error = 0;
      double power = 0;
      for (int pixel = 0; pixel < wanted.length; pixel++) {
        error += Math.pow(values[pixel] - wanted[pixel], 2);
        power += Math.pow(wanted[pixel], 2);
      }
      worst = Math.max(worst, Math.sqrt(error / power));
    }
    return worst;
  }
}
