package org.gainsmith.sky.fits;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.sky.Dipole;

/**
 * The unit of a sky map.
 *
 * @param multiple its size in the scale's base unit: K, or MJy/sr
 */
public record MapUnit(double multiple, Scale scale) {
  /** What a map measures. */
  public enum Scale {
    THERMODYNAMIC,
    RAYLEIGH_JEANS,
    SURFACE_BRIGHTNESS
  }

  private static final Pattern TEMPERATURE =
      Pattern.compile(
          "(|m|milli|1e-0?3|10-3|u|mu|micro|1e-0?6|10-6|n|nano)-?(?:k|kelvins?)-?"
              + "(?:(|cmb|t|th|thermo|thermodynamic)|(rj|rayleigh-?jeans|a|ant|antenna|b|brightness))"
              + "(?:temp|temperature)?");

  /** 2kν²/c² at 1 GHz. */
  private static final double MJY_PER_SR_PER_KELVIN =
      2 * 1.380649e-23 * 1e18 / Math.pow(Dipole.SPEED_OF_LIGHT_M_PER_S, 2) * 1e20;

  /** Reads the usual spellings, such as {@code K_CMB}, {@code muK} or {@code mK, antenna}. */
  public static Optional<MapUnit> parse(String text) {
    String bare =
        text.replaceAll("[\u00B5\u03BC]", "u")
            .toLowerCase(Locale.ROOT)
            .replaceAll("\\\\(mathrm|rm|text)|[\\s_,.(){}\\[\\]$^*\\\\]", "");
    if (bare.matches("mjy(/sr|sr-1)")) {
      return Optional.of(new MapUnit(1, Scale.SURFACE_BRIGHTNESS));
    }
    Matcher match = TEMPERATURE.matcher(bare);
    if (!match.matches()) {
      return Optional.empty();
    }
    double multiple =
        switch (match.group(1)) {
          case "" -> 1;
          case "m", "milli", "1e-3", "1e-03", "10-3" -> 1e-3;
          case "n", "nano" -> 1e-9;
          default -> 1e-6;
        };
    boolean antenna = match.group(3) != null;
    return Optional.of(new MapUnit(multiple, antenna ? Scale.RAYLEIGH_JEANS : Scale.THERMODYNAMIC));
  }

  /**
   * K_CMB per this unit, for a narrow band: K_CMB/K_RJ = (eˣ − 1)²/x²eˣ with x = hν/kT0. A
   * thermodynamic unit needs no frequency.
   */
  public double kelvinCmb(double frequencyGhz) {
    if (scale == Scale.THERMODYNAMIC) {
      return multiple;
    }
    double half = Dipole.reducedFrequency(frequencyGhz) / 2;
    double perAntenna = Math.pow(Math.sinh(half) / half, 2);
    return scale == Scale.RAYLEIGH_JEANS
        ? multiple * perAntenna
        : multiple * perAntenna / (MJY_PER_SR_PER_KELVIN * frequencyGhz * frequencyGhz);
  }
}
