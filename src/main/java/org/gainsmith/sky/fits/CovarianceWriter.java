package org.gainsmith.sky.fits;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import nom.tam.fits.FitsException;
import nom.tam.fits.Header;
import nom.tam.fits.ImageData;
import nom.tam.util.FitsOutputStream;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.sky.Healpix;

/** Writes the covariance of a map's Q and U, in the layout that {@link CovarianceFile} reads. */
public final class CovarianceWriter {
  private CovarianceWriter() {}

  /**
   * Writes 32-bit floats, a row at a time. Rows and columns of other places are zero.
   *
   * @param places where each row lies among Q of all RING pixels followed by U of all
   * @param lowerTriangleKelvin2 its row i holds the columns 0 to i
   */
  public static void write(Path file, Healpix grid, int[] places, double[][] lowerTriangleKelvin2) {
    int size = 2 * grid.pixels();
    int[] rowAt = new int[size];
    Arrays.fill(rowAt, -1);
    for (int i = 0; i < places.length; i++) {
      rowAt[places[i]] = i;
    }
    AtomicFile.write(
        file,
        partial -> {
          try (FitsOutputStream out = new FitsOutputStream(Files.newOutputStream(partial))) {
            header(grid).write(out);
            for (int i : rowAt) {
              float[] row = new float[size];
              for (int j = 0; i >= 0 && j < places.length; j++) {
                row[places[j]] = (float) lowerTriangleKelvin2[Math.max(i, j)][Math.min(i, j)];
              }
              out.write(row);
            }
            long dataBytes = (long) Float.BYTES * size * size;
            out.write(new byte[Math.floorMod(-dataBytes, FitsHeader.BLOCK_BYTES)]);
          } catch (FitsException e) {
            throw MapWriter.unwrapped(e);
          }
        });
  }

  private static Header header(Healpix grid) {
    Header header = MapWriter.undated(new ImageData(new float[1][1]).toHDU().getHeader());
    header.getCard("NAXIS1").setValue(2 * grid.pixels());
    header.getCard("NAXIS2").setValue(2 * grid.pixels());
    header.seekTail();
    header.addValue("BUNIT", "K_CMB^2", null);
    MapWriter.describeGrid(header, grid.nside());
    MapWriter.sign(header, "Covariance of Q of each pixel and then of U; zero where not solved");
    return header;
  }
}
