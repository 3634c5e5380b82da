package org.gainsmith.sky.fits;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Tells a table's I, Q and U from its other columns, by their names. */
final class StokesColumns {
  private static final Pattern I_NAME = stokesName("I|T|TEMP|TEMPERATURE|INTENSITY|SIGNAL");
  private static final Pattern Q_NAME = stokesName("Q");
  private static final Pattern U_NAME = stokesName("U");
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
    List<String> names = maps.stream().limit(6).map(FitsColumn::name).toList();
    throw table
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
