package org.gainsmith.sky.fits;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import nom.tam.fits.HeaderCard;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;

/** Writes Galactic RING maps as a HEALPix FITS table of 32-bit floats, NaN as UNSEEN. */
public final class MapWriter {
  /** Stored as GSMAPVER; it rises if the meaning of a column changes. */
  private static final int FORMAT_VERSION = 1;

  private static final String VERSION_KEY = "GSMAPVER";

  private MapWriter() {}

  /** Whether a file is a map of this writer's, and so not one that a user put beside them. */
  public static boolean wrote(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(new FitsHeader(file, in).dataBytes());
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

  /** Writes atomically; {@code description} becomes a comment in the header. */
  public static void write(Path file, int nside, List<MapColumn> columns, String description) {
    int pixels = new Healpix(nside).pixels();
    if (columns.stream().anyMatch(column -> column.values().length != pixels)) {
      throw new IllegalArgumentException("a map of nside " + nside + " has " + pixels + " pixels");
    }
    AtomicFile.write(
        file,
        partial -> {
          try (OutputStream out = Files.newOutputStream(partial)) {
            writeHeader(
                out,
                List.of(
                    new HeaderCard("SIMPLE", true),
                    new HeaderCard("BITPIX", 8),
                    new HeaderCard("NAXIS", 0),
                    new HeaderCard("EXTEND", true)));
            writeHeader(out, tableCards(nside, columns, description));
            writeRows(out, pixels, columns);
          }
        });
  }

  private static List<HeaderCard> tableCards(int nside, List<MapColumn> columns, String about) {
    int pixels = new Healpix(nside).pixels();
    List<HeaderCard> cards = new ArrayList<>();
    cards.add(new HeaderCard("XTENSION", "BINTABLE"));
    cards.add(new HeaderCard("BITPIX", 8));
    cards.add(new HeaderCard("NAXIS", 2));
    cards.add(new HeaderCard("NAXIS1", Float.BYTES * columns.size()));
    cards.add(new HeaderCard("NAXIS2", pixels));
    cards.add(new HeaderCard("PCOUNT", 0));
    cards.add(new HeaderCard("GCOUNT", 1));
    cards.add(new HeaderCard("TFIELDS", columns.size()));
    for (int n = 1; n <= columns.size(); n++) {
      MapColumn column = columns.get(n - 1);
      cards.add(new HeaderCard("TTYPE" + n, column.name()));
      cards.add(new HeaderCard("TFORM" + n, "E"));
      if (!column.unit().isEmpty()) {
        cards.add(new HeaderCard("TUNIT" + n, column.unit()));
      }
    }
    cards.add(new HeaderCard("PIXTYPE", "HEALPIX"));
    cards.add(new HeaderCard("ORDERING", "RING"));
    cards.add(new HeaderCard("COORDSYS", "G"));
    cards.add(new HeaderCard("POLCCONV", "COSMO"));
    cards.add(new HeaderCard("NSIDE", nside));
    cards.add(new HeaderCard("FIRSTPIX", 0));
    cards.add(new HeaderCard("LASTPIX", pixels - 1));
    cards.add(new HeaderCard("INDXSCHM", "IMPLICIT"));
    cards.add(new HeaderCard("OBJECT", "FULLSKY"));
    cards.add(new HeaderCard("BAD_DATA", FitsColumn.UNSEEN));
    cards.add(new HeaderCard("CREATOR", "Gainsmith"));
    cards.add(new HeaderCard(VERSION_KEY, FORMAT_VERSION, "version of Gainsmith's map layout"));
    String text = HeaderCard.sanitize(about);
    for (int at = 0; at < text.length(); at += 70) {
      cards.add(HeaderCard.createCommentCard(text.substring(at, Math.min(text.length(), at + 70))));
    }
    return cards;
  }

  private static void writeHeader(OutputStream out, List<HeaderCard> cards) throws IOException {
    StringBuilder text = new StringBuilder();
    cards.forEach(text::append);
    text.append("END");
    text.append(" ".repeat(padding(text.length())));
    out.write(text.toString().getBytes(StandardCharsets.US_ASCII));
  }

  private static void writeRows(OutputStream out, int pixels, List<MapColumn> columns)
      throws IOException {
    int rowBytes = Float.BYTES * columns.size();
    ByteBuffer buffer = ByteBuffer.allocate(4096 * rowBytes);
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
    out.write(new byte[padding((long) pixels * rowBytes)]);
  }

  private static int padding(long bytes) {
    return Math.floorMod(-bytes, FitsHeader.BLOCK_BYTES);
  }
}
