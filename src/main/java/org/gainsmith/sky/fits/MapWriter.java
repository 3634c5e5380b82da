package org.gainsmith.sky.fits;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import nom.tam.fits.BinaryTable;
import nom.tam.fits.FitsException;
import nom.tam.fits.Header;
import nom.tam.fits.NullDataHDU;
import nom.tam.util.FitsOutputStream;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;

/** Writes Galactic RING maps as a HEALPix FITS table of 32-bit floats, NaN as UNSEEN. */
public final class MapWriter {
  /** Stored as GSMAPVER; it rises if the meaning of a column changes. */
  private static final int FORMAT_VERSION = 1;

  private static final String VERSION_KEY = "GSMAPVER";

  private MapWriter() {}

  /** Whether a file is a map or covariance of ours, and so not one that a user put beside them. */
  public static boolean wrote(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      FitsHeader primary = new FitsHeader(file, in);
      if (!primary.text(VERSION_KEY).isEmpty()) {
        return true;
      }
      in.skipNBytes(primary.dataBytes());
      return !new FitsHeader(file, in).text(VERSION_KEY).isEmpty();
    } catch (IOException | BadInputException notSuchAMap) {
      return false;
    }
  }

  /** The columns of a sky map under their usual names. */
  public static List<MapColumn> stokesColumns(SkyMap map) {
    MapColumn i = new MapColumn("I_STOKES", "K_CMB", map.i());
    return map.polarised()
        ? List.of(
            i,
            new MapColumn("Q_STOKES", "K_CMB", map.q()),
            new MapColumn("U_STOKES", "K_CMB", map.u()))
        : List.of(i);
  }

  public static void write(Path file, SkyMap map) {
    write(file, map.nside(), stokesColumns(map), "Sky map");
  }

  public static void write(Path file, SkyMask mask) {
    float[] values = new float[new Healpix(mask.nside()).pixels()];
    mask.good().stream().forEach(pixel -> values[pixel] = 1);
    write(file, mask.nside(), List.of(new MapColumn("MASK", "", values)), "Mask: 1 = use");
  }

  /** Writes atomically; {@code description} becomes a comment in the header. */
  public static void write(Path file, int nside, List<MapColumn> columns, String description) {
    int pixels = new Healpix(nside).pixels();
    if (columns.stream().anyMatch(column -> column.values().length != pixels)) {
      throw new IllegalArgumentException("a map of nside " + nside + " has " + pixels + " pixels");
    }
    AtomicFile.write(
        file,
        partial -> {
          try (FitsOutputStream out = new FitsOutputStream(Files.newOutputStream(partial))) {
            undated(new NullDataHDU().getHeader()).write(out);
            Header header = tableHeader(nside, columns, description);
            header.write(out);
            writeRows(out, pixels, columns);
            long dataBytes = (long) Float.BYTES * pixels * columns.size();
            out.write(new byte[Math.floorMod(-dataBytes, FitsHeader.BLOCK_BYTES)]);
          } catch (FitsException e) {
            throw unwrapped(e);
          }
        });
  }

  /** The library puts the time into a primary header, and a resume must give the same bytes. */
  static Header undated(Header primary) {
    primary.getCard("SIMPLE").setComment("conforms to the FITS standard");
    return primary;
  }

  /** The library wraps a full disk, which the caller should hear of as such. */
  static IOException unwrapped(FitsException e) {
    return e.getCause() instanceof IOException cause ? cause : new IOException(e);
  }

  private static Header tableHeader(int nside, List<MapColumn> columns, String about) {
    int pixels = new Healpix(nside).pixels();
    BinaryTable oneRow = new BinaryTable();
    columns.forEach(column -> oneRow.addColumn(new float[1]));
    Header header = oneRow.toHDU().getHeader();
    header.getCard("NAXIS2").setValue(pixels);
    for (int n = 1; n <= columns.size(); n++) {
      MapColumn column = columns.get(n - 1);
      header.addValue("TTYPE" + n, column.name(), null);
      if (!column.unit().isEmpty()) {
        header.addValue("TUNIT" + n, column.unit(), null);
      }
    }
    header.seekTail();
    describeGrid(header, nside);
    header.addValue("FIRSTPIX", 0, null);
    header.addValue("LASTPIX", pixels - 1, null);
    header.addValue("INDXSCHM", "IMPLICIT", null);
    header.addValue("OBJECT", "FULLSKY", null);
    header.addValue("BAD_DATA", FitsColumn.UNSEEN, null);
    sign(header, about);
    return header;
  }

  static void describeGrid(Header header, int nside) {
    header.addValue("PIXTYPE", "HEALPIX", null);
    header.addValue("ORDERING", "RING", null);
    header.addValue("COORDSYS", "G", null);
    header.addValue("POLCCONV", "COSMO", null);
    header.addValue("NSIDE", nside, null);
  }

  static void sign(Header header, String about) {
    header.addValue("CREATOR", "Gainsmith", null);
    header.addValue(VERSION_KEY, FORMAT_VERSION, "version of Gainsmith's map layout");
    header.insertComment(about);
  }

  /**
   * Streams the rows. Filling a {@link BinaryTable} would copy every column: at nside 1024 that
   * took 2.2 times the memory and 3 times as long.
   */
  private static void writeRows(FitsOutputStream out, int pixels, List<MapColumn> columns)
      throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(4096 * Float.BYTES * columns.size());
    for (int pixel = 0; pixel < pixels; pixel++) {
      for (MapColumn column : columns) {
        float value = column.values()[pixel];
        buffer.putFloat(Float.isNaN(value) ? FitsColumn.UNSEEN : value);
      }
      if (!buffer.hasRemaining() || pixel == pixels - 1) {
        out.write(buffer.array(), 0, buffer.position());
        buffer.clear();
      }
    }
  }
}
