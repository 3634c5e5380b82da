package org.gainsmith.sky.beam;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One of Planck LFI's 22 radiometers.
 *
 * @param horn from 18 to 28
 * @param main whether it is the horn's main (M) radiometer, and not its side (S) one
 */
public record Radiometer(int horn, boolean main) {
  private static final Pattern NAME =
      Pattern.compile("(?i)(?:LFI)?[-_ ]?(1[89]|2[0-8])[-_ ]?([MS])");

  private static final int FIRST_HORN = 18;

  /** ψ_uv of each horn, from Commander3's LFI constants. */
  private static final double[] HORN_DEGREES = {
    22.15, 22.40, 22.38, -22.38, -22.34, -22.08, 0.01, -113.23, 113.23, -22.46, 22.45
  };

  /** The radiometer with a name such as {@code 27M} or {@code LFI27M}, if it is one. */
  public static Optional<Radiometer> named(String detector) {
    Matcher name = NAME.matcher(detector.toUpperCase(Locale.ROOT));
    return name.matches()
        ? Optional.of(new Radiometer(Integer.parseInt(name.group(1)), name.group(2).equals("M")))
        : Optional.empty();
  }

  /** ψ_uv, by which the horn is turned in the focal plane. */
  public double hornRadians() {
    return Math.toRadians(HORN_DEGREES[horn - FIRST_HORN]);
  }
}
