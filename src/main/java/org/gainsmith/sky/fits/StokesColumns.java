package org.gainsmith.sky.fits;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;

/** Tells a table's I, Q and U from its other columns, by their names. */
final class StokesColumns {
  private static final Pattern I_NAME = stokesName("I|T|TEMP|TEMPERATURE|INTENSITY|SIGNAL");
  private static final Pattern Q_NAME = stokesName("Q");
  private static final Pattern U_NAME = stokesName("U");
  private static final Pattern P_NAME = stokesName("P|QU|POL|POLARI[SZ]ATION");
  private static final Pattern NO_NAME =
      Pattern.compile("(?i)(col|column|field|map|signal|unknown|f|c)?[ _]?\\d*");
  private static final Pattern AUXILIARY_NAME =
      Pattern.compile("(?i).*(hit|obs|cov|rms|var|err|sig(?!nal)|std|mask|weight|noise|inp).*");

  private StokesColumns() {}

  /** The columns I; Q and U; or I, Q and U. */
  static List<FitsColumn> of(HealpixTable table) {
    List<FitsColumn> maps = table.maps();
    Optional<FitsColumn> i = named(maps, I_NAME);
    Optional<FitsColumn> q = named(maps, Q_NAME);
    Optional<FitsColumn> u = named(maps, U_NAME);
    FitsColumn first = i.orElse(maps.get(0));
    if (q.isPresent() && u.isPresent()) {
      boolean noIntensity = first.equals(q.get()) || first.equals(u.get());
      return noIntensity ? List.of(q.get(), u.get()) : List.of(first, q.get(), u.get());
    }
    if (q.isEmpty() && u.isEmpty()) {
      if (maps.size() < 3 || named(maps.subList(1, 3), AUXILIARY_NAME).isPresent()) {
        return List.of(first);
      }
      if (maps.subList(1, 3).stream().allMatch(c -> NO_NAME.matcher(c.name()).matches())) {
        return maps.subList(0, 3);
      }
    }
    throw unclear(table);
  }

  /** Refuses a table from which {@link #of} would take a column only for its place. */
  static void requireClear(HealpixTable table) {
    List<FitsColumn> taken = of(table);
    List<FitsColumn> maps = table.maps();
    List<FitsColumn> signals = maps.stream().filter(column -> !isAuxiliary(column)).toList();
    FitsColumn first = taken.get(0);
    boolean byName = taken.size() == 2 || I_NAME.matcher(first.name()).matches();
    boolean namedPolarisation = named(taken, Q_NAME).isPresent();
    boolean clear;
    if (taken.size() == 3 && !namedPolarisation) {
      clear = signals.equals(taken) && areNumberedInOrder(taken);
    } else {
      clear = byName || maps.size() == 1 || signals.equals(taken);
    }
    if (!clear) {
      throw unclear(table);
    }
  }

  /** Whether these are the masks of T, Q and U, or of T and P, and not alternatives. */
  static boolean areMasksOfStokes(List<FitsColumn> columns) {
    List<String> names =
        columns.stream().map(c -> c.name().replaceAll("(?i)[-_ ]?mask[-_ ]?", "")).toList();
    if (names.size() == 3 && columns.stream().allMatch(c -> NO_NAME.matcher(c.name()).matches())) {
      return areNumberedInOrder(columns);
    }
    return Stream.of(I_NAME, Q_NAME, U_NAME, P_NAME)
            .allMatch(kind -> names.stream().filter(kind.asMatchPredicate()).count() <= 1)
        && names.stream()
            .allMatch(
                name ->
                    Stream.of(I_NAME, Q_NAME, U_NAME, P_NAME)
                        .anyMatch(kind -> kind.matcher(name).matches()));
  }

  /** Whether it holds hits, weights or errors. */
  static boolean describesNoise(FitsColumn column) {
    return isAuxiliary(column) && !column.name().matches("(?i).*(mask|inp).*");
  }

  private static boolean isAuxiliary(FitsColumn column) {
    return AUXILIARY_NAME.matcher(column.name()).matches();
  }

  /** COLUMN_2 and COLUMN_3 only count; F044 and F070 are other maps. */
  private static boolean areNumberedInOrder(List<FitsColumn> three) {
    String numbers =
        three.stream()
            .skip(1)
            .map(column -> column.name().replaceFirst("^\\D*(0+(?=\\d))?", ""))
            .collect(Collectors.joining(","));
    return Set.of(",", "1,2", "2,3").contains(numbers);
  }

  private static BadInputException unclear(HealpixTable table) {
    List<String> names = table.maps().stream().limit(6).map(FitsColumn::name).toList();
    return table
        .header()
        .problem(
            "cannot tell I, Q and U among " + names + "; name them I_STOKES, Q_STOKES, U_STOKES");
  }

  private static Optional<FitsColumn> named(List<FitsColumn> columns, Pattern name) {
    return columns.stream().filter(column -> name.matcher(column.name()).matches()).findFirst();
  }

  private static Pattern stokesName(String letter) {
    return Pattern.compile(
        "(?i)(stokes|pol\\w*|map)?[-_ ]?(" + letter + ")[-_ ]?(stokes|pol\\w*|map|mean|ml|cmb)?");
  }
}
