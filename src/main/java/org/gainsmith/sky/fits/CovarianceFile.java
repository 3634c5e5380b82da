package org.gainsmith.sky.fits;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.Healpix;

/** Reads the noise covariance of a map's Q and U from the primary image of a FITS file. */
public final class CovarianceFile {
  /** The matrix of nside 32 would take 5 GB on every rank. */
  private static final int MAX_NSIDE = 16;

  private static final double MAX_ASYMMETRY = 1e-4;

  private CovarianceFile() {}

  /**
   * Returns the matrix in K_CMB², with rows for Q of each RING pixel and then for U.
   *
   * @param mapUnit the unit whose square applies if the header has no BUNIT
   */
  public static double[][] read(
      Path file, int nside, Optional<String> mapUnit, double frequencyGhz) {
    if (nside > MAX_NSIDE) {
      throw new BadInputException(
          file,
          "goes with a map of nside "
              + nside
              + ", but a covariance may have "
              + MAX_NSIDE
              + " at most");
    }
    return HealpixTable.stream(
        file,
        (in, mostBytes) -> {
          FitsHeader header = new FitsHeader(file, in);
          if (!header.word("COORDSYS").matches("|UNKNOWN|G|GAL|GALACTIC")) {
            throw header.problem("must be in Galactic coordinates: a covariance is not rotated");
          }
          double kelvin = kelvin(header, mapUnit, frequencyGhz);
          double[][] matrix = matrix(header, new DataInputStream(in), new Healpix(nside), kelvin);
          requireSymmetric(header, matrix);
          return matrix;
        });
  }

  /**
   * Refuses a covariance whose header leaves its order, frame or sign of U open, where that of its
   * map is not the usual one. Reading takes it as RING, Galactic and COSMO.
   */
  public static void checkConventions(Path file, Path mapFile) {
    FitsHeader map = HealpixTable.open(mapFile, HealpixTable::header);
    FitsHeader header = HealpixTable.stream(file, (in, mostBytes) -> new FitsHeader(file, in));
    String ordering = header.word("ORDERING");
    if (!ordering.matches("RING|NEST.*")
        && !(ordering.isEmpty()
            && header.word("ORDER").matches("|RING")
            && map.word("ORDERING", "ORDER").equals("RING"))) {
      throw header.problem("needs the keyword ORDERING, saying RING or NESTED");
    }
    boolean anyIau = MapConventions.signOfU(header) < 0 || MapConventions.signOfU(map) < 0;
    if (anyIau && !header.word("POLCCONV").matches("IAU|COSMO|HEALPIX")) {
      throw header.problem("needs the keyword POLCCONV, saying COSMO or IAU");
    }
    boolean anyRotated =
        MapConventions.frame(header) != Frame.GALACTIC
            || MapConventions.frame(map) != Frame.GALACTIC;
    if (anyRotated && !header.word("COORDSYS").startsWith("G")) {
      throw header.problem(
          "must be Galactic, with COORDSYS = 'G', since a covariance is not rotated with its map");
    }
    if (header.number("BSCALE", 1) != 1 || header.number("BZERO", 0) != 0) {
      throw header.problem("has BSCALE or BZERO; store the values themselves");
    }
  }

  private static double kelvin(FitsHeader header, Optional<String> mapUnit, double frequencyGhz) {
    String squared = header.text("BUNIT");
    if (squared.matches(".*-\\s*2\\b.*|\\s*1?\\s*/.*")) {
      throw header.problem(
          "is in " + squared + ", so it is an inverse covariance; give the covariance itself");
    }
    String stated = squared.replaceAll("(\\^|\\*\\*)?2\\b", "");
    String unit = stated.isEmpty() ? mapUnit.orElse("") : stated;
    MapUnit parsed =
        MapUnit.parse(unit)
            .orElseThrow(
                () -> header.problem("has no BUNIT such as uK^2; add it, or set external_unit"));
    if (parsed.scale() != MapUnit.Scale.THERMODYNAMIC && frequencyGhz == 0) {
      throw header.problem("is in " + unit + ", which needs the band's frequency_ghz");
    }
    return parsed.kelvinCmb(frequencyGhz);
  }

  private static double[][] matrix(
      FitsHeader header, DataInputStream in, Healpix grid, double kelvin) throws IOException {
    int pixels = grid.pixels();
    int size = 2 * pixels;
    double bits = header.number("BITPIX", 0);
    if (header.count("NAXIS", 0) != 2
        || header.count("NAXIS1", 0) != size
        || header.count("NAXIS2", 0) != size
        || (bits != -32 && bits != -64)) {
      throw header.problem(
          "must hold a floating-point image of %d × %d, for Q and then U at nside %d"
              .formatted(size, size, grid.nside()));
    }
    boolean nested = header.word("ORDERING").startsWith("NEST");
    int signOfU = header.word("POLCCONV").equals("IAU") ? -1 : 1;
    int[] places = new int[size];
    double[] scales = new double[size];
    for (int i = 0; i < size; i++) {
      places[i] = i / pixels * pixels + (nested ? grid.nestedToRing(i % pixels) : i % pixels);
      scales[i] = i < pixels ? kelvin : signOfU * kelvin;
    }
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double value = bits == -32 ? in.readFloat() : in.readDouble();
        matrix[places[i]][places[j]] = scales[i] * scales[j] * value;
      }
    }
    return matrix;
  }

  private static void requireSymmetric(FitsHeader header, double[][] matrix) {
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < i; j++) {
        double scale = Math.sqrt(matrix[i][i] * matrix[j][j]);
        if (Math.abs(matrix[i][j] - matrix[j][i]) > MAX_ASYMMETRY * scale) {
          throw header.problem("is not symmetric, so it is no covariance matrix");
        }
      }
    }
  }
}
