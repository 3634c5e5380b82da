package org.gainsmith.sky.fits;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.sky.Healpix;

/**
 * The first binary table of a FITS file, seen as HEALPix maps. Only the columns asked for are kept,
 * and they are streamed straight into RING order.
 *
 * <p>nom-tam-fits parses the cards, but not the rows. For I, Q and U of a ten-column map of nside
 * 1024, version 1.21 took 5.9 s and 557 MB, since it loads every column, or 47 s element by
 * element; this takes 1.9 s and 218 MB. Every rank reads its maps, so the memory counts many times.
 */
final class HealpixTable {
  private static final int BUFFER_BYTES = 1 << 16;

  /** No gzip stream grows by more than this factor. */
  private static final int MAX_GZIP_RATIO = 1040;

  private final Path file;
  private final InputStream in;
  private final FitsHeader header;
  private final List<FitsColumn> layout;
  private final List<FitsColumn> maps;
  private final long rows;
  private final boolean explicit;
  private final boolean nested;
  private final Healpix grid;
  private final int firstPixel;

  /** Reads a stream that holds {@code mostBytes} at most. */
  @FunctionalInterface
  interface Reading<T> {
    T from(InputStream in, long mostBytes) throws IOException;
  }

  static <T> T open(Path file, Function<HealpixTable, T> use) {
    return stream(file, (in, mostBytes) -> use.apply(new HealpixTable(file, in, mostBytes)));
  }

  /** Opens a FITS file, plain or gzipped, for the length of one call. */
  static <T> T stream(Path file, Reading<T> reading) {
    try (InputStream raw = new BufferedInputStream(Files.newInputStream(file), BUFFER_BYTES)) {
      boolean gzipped = peek(raw).startsWith("\u001F\u008B");
      try (InputStream in =
          gzipped ? new BufferedInputStream(new GZIPInputStream(raw, BUFFER_BYTES)) : raw) {
        long mostBytes = Files.size(file) * (gzipped ? MAX_GZIP_RATIO : 1);
        return reading.from(in, mostBytes);
      }
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private HealpixTable(Path file, InputStream in, long mostBytes) throws IOException {
    this.file = file;
    this.in = in;
    header = findTable(file, in);
    layout = FitsColumn.allOf(header);
    rows = header.count("NAXIS2", 0);
    List<FitsColumn> numeric = layout.stream().filter(FitsColumn::numeric).toList();
    explicit =
        header.word("INDXSCHM").equals("EXPLICIT")
            || (numeric.size() > 1 && numeric.get(0).name().matches("(?i)pix(els?)?"));
    if (numeric.size() < (explicit ? 2 : 1)) {
      throw header.problem("is not a HEALPix map: its table has no column of numbers");
    }
    long repeat = numeric.get(0).repeat();
    maps = numeric.stream().skip(explicit ? 1 : 0).filter(c -> c.repeat() == repeat).toList();
    double values = (double) rows * (double) repeat;
    grid = readGrid(values);
    nested = readOrdering();
    firstPixel = explicit ? 0 : readFirstPixel(values);
    if (maps.isEmpty() || values == 0 || repeat > grid.pixels()) {
      throw header.problem("is not a HEALPix map: its table does not hold a value per pixel");
    }
    if ((double) rows * (double) header.count("NAXIS1", 0) > (double) mostBytes) {
      throw new EOFException();
    }
  }

  FitsHeader header() {
    return header;
  }

  Healpix grid() {
    return grid;
  }

  /** The columns that hold maps. */
  List<FitsColumn> maps() {
    return maps;
  }

  /**
   * Reads the table; call once.
   *
   * @param wanted some of {@link #maps}
   * @param factors what to multiply each by
   */
  float[][] read(List<FitsColumn> wanted, double[] factors) {
    double gigabytes = 4e-9 * grid.pixels() * wanted.size();
    if (gigabytes > 0.6e-9 * (double) Runtime.getRuntime().maxMemory()) {
      throw header.problem(
          String.format(
              Locale.ROOT,
              "a map of nside %d takes %.1f GB, too much for this heap; degrade it or give Java more memory",
              grid.nside(),
              gigabytes));
    }
    float[][] result = new float[wanted.size()][grid.pixels()];
    for (float[] map : result) {
      Arrays.fill(map, Float.NaN);
    }
    try {
      fill(wanted, factors, result);
      // A gzip stream's checksum is tested only at its end.
      in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw unreadable(file, e);
    }
    return result;
  }

  @SuppressWarnings("ReferenceEquality") // Two columns may be described alike.
  private void fill(List<FitsColumn> wanted, double[] factors, float[][] result)
      throws IOException {
    List<Integer> slots = new ArrayList<>();
    for (FitsColumn column : layout) {
      int slot = wanted.size() - 1;
      while (slot >= 0 && wanted.get(slot) != column) {
        slot--;
      }
      slots.add(slot);
    }
    FitsColumn index = layout.stream().filter(FitsColumn::numeric).findFirst().orElseThrow();
    int[] pixels = new int[(int) index.repeat()];
    ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).limit(0);
    for (long row = 0; row < rows; row++) {
      for (int c = 0; c < layout.size(); c++) {
        FitsColumn column = layout.get(c);
        for (int k = 0; column == index && k < pixels.length; k++) {
          double pixel =
              explicit ? next(column, buffer) : (double) (firstPixel + row * pixels.length + k);
          pixels[k] = ringPixel(pixel);
        }
        int slot = slots.get(c);
        if (slot >= 0) {
          for (int pixel : pixels) {
            if (explicit && !Float.isNaN(result[slot][pixel])) {
              throw header.problem("lists a pixel twice");
            }
            result[slot][pixel] = (float) (next(column, buffer) * factors[slot]);
          }
        } else if (!(explicit && column == index)) {
          int buffered = (int) Math.min(column.bytes(), buffer.remaining());
          buffer.position(buffer.position() + buffered);
          in.skipNBytes(column.bytes() - buffered);
        }
      }
    }
  }

  private double next(FitsColumn column, ByteBuffer buffer) throws IOException {
    if (buffer.remaining() < Double.BYTES) {
      buffer.compact();
      int from = buffer.arrayOffset() + buffer.position();
      int read = in.readNBytes(buffer.array(), from, buffer.remaining());
      buffer.position(buffer.position() + read).flip();
      if (buffer.remaining() < column.elementBytes()) {
        throw new EOFException();
      }
    }
    return column.next(buffer);
  }

  private int ringPixel(double pixel) {
    if (!(pixel >= 0 && pixel < grid.pixels() && pixel == Math.rint(pixel))) {
      throw header.problem("lists the pixel " + pixel + ", which nside " + grid.nside() + " lacks");
    }
    return nested ? grid.nestedToRing((int) pixel) : (int) pixel;
  }

  private Healpix readGrid(double values) {
    long nside = header.count("NSIDE", explicit ? -1 : Math.round(Math.sqrt(values / 12)));
    if (nside < 0) {
      throw header.problem("lists its pixels but has no NSIDE keyword");
    }
    if (nside < 1 || nside > Healpix.MAX_NSIDE) {
      throw header.problem("has nside " + nside + "; the limits are 1 and " + Healpix.MAX_NSIDE);
    }
    return new Healpix((int) nside);
  }

  private boolean readOrdering() {
    String ordering = header.word("ORDERING", "ORDER");
    if (ordering.startsWith("NEST") && Integer.bitCount(grid.nside()) != 1) {
      throw header.problem("is NESTED, but its nside " + grid.nside() + " is no power of two");
    }
    if (!ordering.startsWith("NEST") && !ordering.equals("RING")) {
      throw header.problem("its ORDERING keyword must say RING or NESTED, not '" + ordering + "'");
    }
    return ordering.startsWith("NEST");
  }

  private int readFirstPixel(double values) {
    if (values == grid.pixels()) {
      return 0;
    }
    long first = header.count("FIRSTPIX", 0);
    long last = header.count("LASTPIX", grid.pixels());
    if (!header.word("OBJECT").equals("PARTIAL")
        || last >= grid.pixels()
        || (double) (last - first + 1) != values) {
      throw header.problem(
          String.format(
              Locale.ROOT,
              "holds %.0f values, but a map of nside %d has %d pixels",
              values,
              grid.nside(),
              grid.pixels()));
    }
    return (int) first;
  }

  private static FitsHeader findTable(Path file, InputStream in) throws IOException {
    if (!peek(in).startsWith("SIMPLE")) {
      throw new BadInputException(file, peek(in).isEmpty() ? "is empty" : "is not a FITS file");
    }
    FitsHeader header = new FitsHeader(file, in);
    while (!header.word("XTENSION").equals("BINTABLE")) {
      in.skipNBytes(header.dataBytes());
      if (!peek(in).startsWith("XTENSION")) {
        throw header.problem("is not a HEALPix map: it holds no binary table");
      }
      header = new FitsHeader(file, in);
    }
    return header;
  }

  private static String peek(InputStream in) throws IOException {
    in.mark(8);
    byte[] start = in.readNBytes(8);
    in.reset();
    return new String(start, StandardCharsets.ISO_8859_1);
  }

  private static BadInputException unreadable(Path file, IOException error) {
    if (error instanceof EOFException) {
      return new BadInputException(file, "is truncated: it ends before its data do", error);
    }
    String prefix = error instanceof ZipException ? "is damaged: " : "";
    return new BadInputException(file, prefix + IoErrors.reason(error), error);
  }
}
