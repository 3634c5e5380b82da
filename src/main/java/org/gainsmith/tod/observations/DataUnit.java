package org.gainsmith.tod.observations;

import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.fits.MapUnit;

/**
 * The unit of a stored signal. A temperature or brightness is converted to K_CMB, so that gains are
 * pure numbers. Any other unit, such as volts, is kept, and gains are then in it per kelvin.
 */
public record DataUnit(Optional<MapUnit> known) {
  /** The unit in the settings, or else the one in the file. */
  public static DataUnit of(ReadingOptions options, Optional<String> stored) {
    Optional<String> text = options.dataUnit().or(() -> stored);
    return new DataUnit(text.flatMap(unit -> MapUnit.parse(unit.replace("_over_", "/"))));
  }

  public boolean isConverted() {
    return known.isPresent();
  }

  /** What a detector's stored values are multiplied by. */
  public double factor(StoredDetector detector) {
    double factor = known.map(unit -> unit.kelvinCmb(detector.frequencyGhz())).orElse(1.0);
    if (!Double.isFinite(factor)) {
      throw new BadInputException(
          "detector " + detector.name() + " has no frequency, which its signal's unit needs");
    }
    return factor;
  }
}
