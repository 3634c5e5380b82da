package org.gainsmith.tod.toast;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.lang.reflect.Array;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.StoredDetector;
import org.gainsmith.tod.pointing.Quaternion;

/** The table of detectors in a TOAST file, which astropy wrote with its units beside it as YAML. */
final class Focalplane {
  private static final Pattern COLUMN_UNIT =
      Pattern.compile("name: (\\w+),?\\s+unit: '?([^,}'\\n]+)");
  private static final Pattern NET_UNIT =
      Pattern.compile(
          "([mun]?)K(?:_CMB)?(?: s\\(1/2\\)| / Hz\\(1/2\\))|s\\(1/2\\) ([mun]?)K(?:_CMB)?");
  private static final Map<String, Double> PREFIXES =
      Map.of("", 1.0, "m", 1e-3, "u", 1e-6, "n", 1e-9);
  private static final Map<String, Double> RADIANS =
      Map.of("rad", 1.0, "deg", Math.PI / 180, "arcmin", Math.PI / 10_800);
  static final Map<String, Double> HERTZ =
      Map.of("uHz", 1e-6, "mHz", 1e-3, "Hz", 1.0, "kHz", 1e3, "MHz", 1e6, "GHz", 1e9, "THz", 1e12);

  private final TodFile file;
  private final Dataset table;
  private final Map<?, ?> columns;
  private final Map<String, String> units = new HashMap<>();
  private final Map<String, Integer> rows = new HashMap<>();

  Focalplane(TodFile file) {
    this.file = file;
    Group instrument = file.group(file.root(), "instrument");
    table = file.dataset(instrument, "focalplane");
    if (!(table.getData() instanceof Map<?, ?> stored
        && stored.get("name") instanceof String[] names)) {
      throw file.problem(table, "is not a table with a column of names");
    }
    columns = stored;
    for (int row = 0; row < names.length; row++) {
      rows.put(names[row], row);
    }
    Optional<Object> yaml =
        file.find(instrument, "focalplane.__table_column_meta__", Dataset.class)
            .map(Dataset::getData);
    if (yaml.isPresent() && yaml.get() instanceof String[] lines) {
      COLUMN_UNIT
          .matcher(String.join("\n", lines))
          .results()
          .forEach(match -> units.put(match.group(1), match.group(2).strip()));
    }
  }

  /** The detector's description; its noise is kept only if the signal is a temperature. */
  StoredDetector describe(String name, boolean inKelvin, boolean hasPlate) {
    int row = row(name);
    if (hasPlate && !columns.containsKey("gamma")) {
      throw file.problem(table, "has no column gamma, which a half-wave plate needs");
    }
    double leakage = number("pol_leakage", row).orElse(0.0);
    return new StoredDetector(
        name,
        quantity("bandcenter", row, HERTZ, "GHz").orElse(0.0) / 1e9,
        (1 - leakage) / (1 + leakage),
        quantity("gamma", row, RADIANS, "rad").orElse(0.0),
        inKelvin ? number("psd_net", row).orElse(Double.NaN) * netUnit() : Double.NaN,
        quantity("psd_fknee", row, HERTZ, "Hz").orElse(0.0),
        number("psd_alpha", row).orElse(0.0));
  }

  /** From the detector's axes to the boresight's. Its x axis is the polarisation axis. */
  Quaternion offset(String name) {
    Optional<Quaternion> offset =
        cell("quat", row(name))
            .filter(cell -> cell.getClass().isArray() && Array.getLength(cell) == 4)
            .map(q -> new Quaternion(at(q, 0), at(q, 1), at(q, 2), at(q, 3)))
            .filter(Quaternion::isRotation);
    return offset
        .orElseThrow(() -> file.problem(table, "has no usable quat for detector " + name))
        .unit();
  }

  private static double at(Object array, int index) {
    return Array.getDouble(array, index);
  }

  private int row(String name) {
    return Optional.ofNullable(rows.get(name))
        .orElseThrow(() -> file.problem(table, "has no row for detector " + name));
  }

  private Optional<Object> cell(String column, int row) {
    return Optional.ofNullable(columns.get(column)).map(values -> Array.get(values, row));
  }

  private Optional<Double> number(String column, int row) {
    return cell(column, row).map(cell -> cell instanceof Number n ? n.doubleValue() : null);
  }

  private Optional<Double> quantity(
      String column, int row, Map<String, Double> sizes, String usualUnit) {
    String unit = units.getOrDefault(column, usualUnit);
    Double size = sizes.get(unit);
    if (size == null) {
      throw file.problem(table, "has its column " + column + " in the unknown unit " + unit);
    }
    return number(column, row).map(value -> value * size);
  }

  /** NaN for any unit but a temperature times √s; the noise is then fitted. */
  private double netUnit() {
    Matcher unit = NET_UNIT.matcher(units.getOrDefault("psd_net", "K s(1/2)"));
    return unit.matches()
        ? PREFIXES.getOrDefault(unit.group(unit.group(1) != null ? 1 : 2), Double.NaN)
        : Double.NaN;
  }
}
