package org.gainsmith.chain.compare;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nom.tam.fits.BinaryTable;
import nom.tam.fits.BinaryTableHDU;
import nom.tam.fits.Fits;
import nom.tam.fits.FitsException;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.fits.FitsLog;

/** Reads the table GAINS of our FITS export. */
final class FitsSolution {
  /** The export escapes only bytes outside ASCII, so any other % is itself. */
  private static final Pattern ESCAPED = Pattern.compile("(%[89A-F][0-9A-F])+");

  private record Row(int pid, double gain, double sigma) {}

  private FitsSolution() {}

  static Solution read(Path file) {
    FitsLog.silence();
    try (Fits fits = new Fits(file.toFile())) {
      if (!(fits.getHDU("GAINS") instanceof BinaryTableHDU table)) {
        throw new BadInputException(
            file, "is a FITS file without the table GAINS of `export --format fits`");
      }
      return new Solution(file, "the posterior mean in a FITS export", curves(file, table));
    } catch (IOException | FitsException | ClassCastException e) {
      throw new BadInputException(file, "is a damaged or truncated FITS file", e);
    }
  }

  private static List<Curve> curves(Path file, BinaryTableHDU table) {
    int band = column(file, table, "BAND");
    int detector = column(file, table, "DETECTOR");
    int pid = column(file, table, "PID");
    int accepted = column(file, table, "ACCEPTED");
    int gain = column(file, table, "GAIN");
    int sigma = column(file, table, "SIGMA");
    BinaryTable data = table.getData();
    // Read at once; the library would otherwise go to the file for each element.
    data.detach();
    Map<List<String>, List<Row>> detectors = new LinkedHashMap<>();
    for (int row = 0; row < data.getNRows(); row++) {
      List<String> key =
          List.of(name(data.getString(row, band)), name(data.getString(row, detector)));
      List<Row> rows = detectors.computeIfAbsent(key, unseen -> new ArrayList<>());
      if (data.getLong(row, accepted) != 0) {
        rows.add(
            new Row(
                (int) data.getLong(row, pid),
                data.getDouble(row, gain),
                data.getDouble(row, sigma)));
      }
    }
    List<Curve> curves = new ArrayList<>();
    detectors.forEach(
        (key, rows) ->
            curves.add(
                Curve.ofFinite(
                    key.get(0),
                    key.get(1),
                    rows.stream().mapToInt(Row::pid).toArray(),
                    rows.stream().mapToDouble(Row::gain).toArray(),
                    rows.stream().mapToDouble(Row::sigma).toArray())));
    return curves;
  }

  private static int column(Path file, BinaryTableHDU table, String name) {
    int index = table.findColumn(name);
    if (index < 0) {
      throw new BadInputException(file, "its table GAINS has no column " + name);
    }
    return index;
  }

  private static String name(String stored) {
    return ESCAPED
        .matcher(stored.strip())
        .replaceAll(
            match ->
                Matcher.quoteReplacement(URLDecoder.decode(match.group(), StandardCharsets.UTF_8)));
  }
}
