package org.gainsmith.chain.compare;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gainsmith.chain.compare.Difference.Summary;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.CsvText;
import org.gainsmith.io.DetectorNames;

/**
 * Two solutions, detector by detector; b is the reference.
 *
 * @param notes what could not be paired, or was paired by order
 */
public record Comparison(Solution a, Solution b, List<Difference> differences, List<String> notes) {
  /** A line of the comparison's table; {@code detector} is empty for a whole band. */
  public record Row(String band, String detector, Summary summary) {}

  public static Comparison of(Solution a, Solution b) {
    Comparison comparison = new Comparison(a, b, new ArrayList<>(), new ArrayList<>());
    for (String band : bandsOf(a).contains("") ? bandsOf(b) : bandsOf(a)) {
      comparison.pair(band, a.band(band), b.band(band));
    }
    if (comparison.differences.isEmpty()) {
      throw new BadInputException(
          "%s and %s have no detector and PID in common: the first has %s; the second %s"
              .formatted(a.path(), b.path(), names(a.curves()), names(b.curves())));
    }
    comparison.noteUnpaired(a);
    comparison.noteUnpaired(b);
    return comparison;
  }

  private static List<String> bandsOf(Solution solution) {
    return solution.curves().stream().map(Curve::band).distinct().toList();
  }

  private void pair(String band, List<Curve> inA, List<Curve> inB) {
    boolean named =
        Stream.concat(inA.stream(), inB.stream()).noneMatch(c -> c.detector().isEmpty());
    boolean byOrder = !named && inA.size() == inB.size();
    if (byOrder) {
      notes.add("Band " + band + ": Commander3 stores no names, so detectors are paired by order.");
    }
    List<String> namesInB = inB.stream().map(Curve::detector).toList();
    for (int i = 0; i < inA.size(); i++) {
      List<String> matches = DetectorNames.matches(inA.get(i).detector(), namesInB);
      for (int j = 0; j < inB.size(); j++) {
        if (byOrder ? i == j : named && matches.equals(List.of(namesInB.get(j)))) {
          Difference difference = Difference.of(inA.get(i), inB.get(j), i);
          if (difference.pids().length > 0) {
            differences.add(difference);
          }
        }
      }
    }
  }

  private void noteUnpaired(Solution solution) {
    List<Curve> unpaired = new ArrayList<>(solution.curves());
    differences.forEach(d -> unpaired.removeAll(List.of(d.a(), d.b())));
    if (!unpaired.isEmpty()) {
      notes.add("Not compared, from " + solution.path() + ": " + names(unpaired) + ".");
    }
  }

  private static String names(List<Curve> curves) {
    return curves.stream()
        .map(
            curve ->
                (curve.band().isEmpty() ? "" : curve.band() + "/")
                    + (curve.detector().isEmpty() ? "(unnamed)" : curve.detector()))
        .collect(Collectors.joining(", "));
  }

  public Map<String, List<Difference>> byBand() {
    return differences.stream()
        .collect(Collectors.groupingBy(Difference::band, LinkedHashMap::new, Collectors.toList()));
  }

  /** Each band as a whole, followed by its detectors. */
  public List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    byBand()
        .forEach(
            (band, own) -> {
              rows.add(new Row(band, "", Summary.of(own)));
              own.forEach(d -> rows.add(new Row(band, d.detector(), Summary.of(List.of(d)))));
            });
    return rows;
  }

  public void writeCsv(Path file) {
    StringBuilder text = new StringBuilder("band,detector,pids,");
    text.append("mean_percent,rms_percent,scatter_percent,max_abs_percent,rms_sigma\n");
    for (Row row : rows()) {
      Summary s = row.summary();
      text.append(CsvText.prefix(row.band(), row.detector())).append(s.pids());
      Stream.of(
              s.meanPercent(), s.rmsPercent(), s.scatterPercent(), s.maxAbsPercent(), s.rmsSigma())
          .forEach(value -> text.append(',').append(value.floatValue()));
      text.append('\n');
    }
    AtomicFile.write(file, partial -> Files.writeString(partial, text));
  }
}
