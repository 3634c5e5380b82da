package org.gainsmith.sky.beam;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.DetectorNames;
import org.gainsmith.io.TextFile;

/**
 * Reads beam moments from a Commander instrument file or from a table. A table has a row per
 * detector, named by the column {@code detector} or by {@code fh} and {@code polarization}, and the
 * integrals S_abc = ∫ B x^a y^b z^c dΩ in columns {@code S100} to {@code S002}.
 */
public final class BeamMomentsFile {
  private static final String[] FIRST = {"S100", "S010", "S001"};
  private static final String[][] SECOND = {
    {"S200", "S110", "S101"}, {"S110", "S020", "S011"}, {"S101", "S011", "S002"}
  };

  /** Leaves room for tables rounded to a few digits. */
  private static final double TOLERANCE = 2e-3;

  private final Path file;
  private final List<String> header;
  private final List<List<String>> rows;

  private BeamMomentsFile(Path file) {
    this.file = file;
    List<List<String>> all = parse(file);
    header = all.get(0).stream().map(name -> name.toUpperCase(Locale.ROOT)).toList();
    rows = all.subList(1, all.size());
  }

  /** The moments of these detectors, in their order. */
  public static List<BeamMoments> read(Path file, List<String> detectors) {
    if (InstrumentFile.isHdf5(file)) {
      return detectors.stream().map(name -> InstrumentFile.moments(file, name)).toList();
    }
    BeamMomentsFile table = new BeamMomentsFile(file);
    List<String> names = table.rows.stream().map(table::name).toList();
    return detectors.stream()
        .map(detector -> table.rows.get(names.indexOf(DetectorNames.find(file, detector, names))))
        .map(table::moments)
        .toList();
  }

  /**
   * The frame that a table's {@code frame} column states, or else the one that its horns' pairs
   * show. Of an instrument file, only the horns of these detectors are looked at.
   */
  public static Optional<BeamFrame> frame(Path file, List<String> detectors) {
    Map<String, BeamMoments> beams = new TreeMap<>();
    if (InstrumentFile.isHdf5(file)) {
      detectors.stream()
          .flatMap(name -> Stream.of(name, DetectorNames.partner(name)))
          .distinct()
          .forEach(name -> putIfSound(beams, name, () -> InstrumentFile.moments(file, name)));
      return HornPairs.frameOf(beams);
    }
    BeamMomentsFile table = new BeamMomentsFile(file);
    if (table.header.contains("FRAME")) {
      return Optional.of(table.statedFrame());
    }
    table.rows.forEach(row -> putIfSound(beams, table.name(row), () -> table.moments(row)));
    return isFirstSimulators(beams)
        ? Optional.of(BeamFrame.POLARISATION)
        : HornPairs.frameOf(beams);
  }

  private static void putIfSound(
      Map<String, BeamMoments> beams, String name, Supplier<BeamMoments> read) {
    try {
      beams.put(name, read.get());
    } catch (BadInputException e) {
      // A beam that the run needs is refused when it is read; the others only give no evidence.
    }
  }

  /**
   * {@code simulate} of release 0.1.0 gave every detector one beam, with its offset at exactly 70°,
   * and turned it with the polarisation axis. Its pairs look like those of the horn's frame.
   */
  private static boolean isFirstSimulators(Map<String, BeamMoments> beams) {
    return !beams.isEmpty()
        && beams.values().stream()
            .allMatch(beam -> Math.abs(beam.offsetAzimuth() - Math.toRadians(70)) < 1e-12);
  }

  private BeamFrame statedFrame() {
    List<String> stated =
        rows.stream()
            .map(row -> cell(row, "FRAME").toUpperCase(Locale.ROOT).replace('Z', 'S'))
            .distinct()
            .toList();
    return Stream.of(BeamFrame.values())
        .filter(frame -> stated.equals(List.of(frame.name())))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    file,
                    "its frame column must say horn, polarisation or focal_plane throughout"));
  }

  /** The header, which is the first line to name S100, and the rows below it. */
  private static List<List<String>> parse(Path file) {
    List<String> lines =
        TextFile.read(file)
            .lines()
            .dropWhile(line -> !line.matches("(?i)(?=.*\\bS100\\b).*\\bS002\\b.*"))
            .toList();
    if (lines.isEmpty()) {
      throw new BadInputException(file, "has no header naming the beam moments S100 to S002");
    }
    String head = lines.get(0).replaceFirst("^\\s*#\\s*", "");
    String delimiter = Stream.of(";", "\t", ",").filter(head::contains).findFirst().orElse(" ");
    CSVFormat format =
        CSVFormat.DEFAULT.builder().setDelimiter(delimiter).setIgnoreSurroundingSpaces(true).get();
    List<List<String>> rows = new ArrayList<>();
    for (String line : Stream.concat(Stream.of(head), lines.stream().skip(1)).toList()) {
      String content = line.replaceFirst("(^|\\s)\"?#.*", "");
      if (content.matches("[\\s,;\"]*")) {
        continue;
      }
      String spaced = delimiter.equals(" ") ? content.strip().replaceAll("\\s+", " ") : content;
      try (CSVParser parser = CSVParser.parse(spaced, format)) {
        List<String> cells = new ArrayList<>();
        parser.getRecords().get(0).forEach(cell -> cells.add(cell.strip()));
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
          cells.remove(cells.size() - 1);
        }
        // Spaces cannot show a blank cell, so the values after one would move a column.
        if (delimiter.equals(" ") && !rows.isEmpty() && cells.size() < rows.get(0).size()) {
          throw new BadInputException(
              file, "the row of " + cells.get(0) + " has fewer cells than the header");
        }
        rows.add(cells);
      } catch (IOException | UncheckedIOException e) {
        throw new BadInputException(file, "row " + (rows.size() + 1) + " has an unclosed quote", e);
      }
    }
    return rows;
  }

  private String name(List<String> row) {
    if (header.contains("FH")) {
      String arm = header.contains("POLARISATION") ? "POLARISATION" : "POLARIZATION";
      String horn = cell(row, "FH").replace(',', '.');
      boolean numeric = horn.matches("\\d+\\.\\d*([eE]\\+?0?\\d)?");
      return (numeric ? new BigDecimal(horn).stripTrailingZeros().toPlainString() : horn)
          + cell(row, arm);
    }
    return cell(
        row, Stream.of("DET", "NAME").filter(header::contains).findFirst().orElse("DETECTOR"));
  }

  /** Divides by the beam's integral, S200 + S020 + S002, to give means. */
  private BeamMoments moments(List<String> row) {
    if (row.size() > header.size()) {
      throw new BadInputException(
          file, "the row of " + name(row) + " has more cells than the header");
    }
    double total = number(row, "S200") + number(row, "S020") + number(row, "S002");
    double[] first = new double[3];
    double[][] second = new double[3][3];
    boolean possible = total > 0;
    for (int i = 0; i < 3; i++) {
      first[i] = number(row, FIRST[i]) / total;
      for (int j = 0; j < 3; j++) {
        second[i][j] = number(row, SECOND[i][j]) / total;
        possible &= Math.abs(second[i][j]) <= 1 + TOLERANCE;
      }
      possible &= first[i] * first[i] <= second[i][i] + TOLERANCE;
    }
    // NPIPE's moments are divided by the integral already.
    if (header.contains("INT000") && Math.abs(total - 1) > 1e-6) {
      possible &= Math.abs(number(row, "INT000") / total - 1) <= TOLERANCE;
    }
    if (!possible) {
      throw new BadInputException(
          file,
          "no beam has the moments given for "
              + name(row)
              + ": S200 + S020 + S002 must be its integral, and no mean may exceed its rms");
    }
    return new BeamMoments(first, second);
  }

  private double number(List<String> row, String column) {
    String text = cell(row, column);
    String plain = text.replace(',', '.').replace('\u2212', '-').replaceAll("[dD]", "e");
    if (!plain.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,3})?")) {
      throw new BadInputException(
          file, column + " of " + name(row) + " is '" + text + "', which is not a number");
    }
    return Double.parseDouble(plain);
  }

  private String cell(List<String> row, String column) {
    int index = header.indexOf(column);
    if (index < 0 || index != header.lastIndexOf(column)) {
      throw new BadInputException(file, "needs one column named " + column);
    }
    return index < row.size() ? row.get(index) : "";
  }
}
