package org.gainsmith.sky.fits;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Decides a map's unit from its header and the user's setting.
 *
 * @param key the setting that can give the unit, for messages
 * @param given its value
 * @param required false if a map without a known unit is taken as it is
 * @param frequencyGhz the band's centre, or 0 if unknown; only some units need it
 */
record UnitRule(String key, Optional<String> given, boolean required, double frequencyGhz) {
  private static final Pattern NO_UNIT = Pattern.compile("(?i)|unknown|none|n/?a|[-?]+");

  /** What turns each column into K_CMB in the COSMO convention; U, if there, is the last. */
  double[] factors(FitsHeader header, List<FitsColumn> stokes) {
    double[] factors = new double[stokes.size()];
    for (int c = 0; c < factors.length; c++) {
      String stated = statedUnit(header, stokes.get(c), stokes.get(0));
      boolean asItIs = !required && given.isEmpty() && MapUnit.parse(stated).isEmpty();
      factors[c] = asItIs ? 1 : kelvinCmb(header, stated);
    }
    if (factors.length > 1) {
      factors[factors.length - 1] *= MapConventions.signOfU(header);
    }
    return factors;
  }

  private static String statedUnit(FitsHeader header, FitsColumn column, FitsColumn first) {
    for (String unit :
        List.of(column.unit(), first.unit(), header.text("BUNIT", "UNITS", "UNIT"))) {
      if (!NO_UNIT.matcher(unit).matches()) {
        boolean antenna = header.word("TEMPTYPE").startsWith("ANTENNA");
        return antenna && MapUnit.parse(unit + "_RJ").isPresent() ? unit + "_RJ" : unit;
      }
    }
    return "";
  }

  private double kelvinCmb(FitsHeader header, String stated) {
    String choices = "K, mK or uK, with _RJ added for antenna temperature, or MJy/sr";
    Optional<MapUnit> ofHeader = MapUnit.parse(stated);
    Optional<MapUnit> ofUser = given.flatMap(MapUnit::parse);
    if (given.isPresent() && ofUser.isEmpty()) {
      throw header.problem(key + " = \"" + given.get() + "\" is not one of " + choices);
    }
    if (ofHeader.isPresent() && ofUser.isPresent() && !ofHeader.equals(ofUser)) {
      // A plain "mK" in a header leaves the scale open, so the user may add that it is RJ.
      boolean refines =
          ofHeader.get().multiple() == ofUser.get().multiple()
              && MapUnit.parse(stated + "_RJ").equals(ofUser);
      if (!refines) {
        throw header.problem(
            "its header says "
                + stated
                + " but "
                + key
                + " says "
                + given.orElseThrow()
                + "; remove "
                + key
                + " or correct the header");
      }
    }
    String lack = stated.isEmpty() ? "has no unit in its header" : "has the unknown unit " + stated;
    MapUnit unit =
        ofUser
            .or(() -> ofHeader)
            .orElseThrow(() -> header.problem(lack + "; set " + key + " to " + choices));
    if (unit.scale() != MapUnit.Scale.THERMODYNAMIC && !(frequencyGhz > 0)) {
      throw header.problem("converting " + given.orElse(stated) + " to K_CMB needs frequency_ghz");
    }
    return unit.kelvinCmb(frequencyGhz);
  }
}
