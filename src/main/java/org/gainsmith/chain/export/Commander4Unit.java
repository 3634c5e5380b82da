package org.gainsmith.chain.export;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.BandNames;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ResolvedSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.fits.MapUnit;

/**
 * The unit of sky signal per which a Commander4 export gives its gains.
 *
 * @param name as Commander4 spells it
 * @param frequenciesGhz by band; they go before the run's own
 */
public record Commander4Unit(String name, Map<String, Double> frequenciesGhz) {
  /** The unit of all our own results. */
  public static final Commander4Unit K_CMB = new Commander4Unit("K_CMB", Map.of());

  private static final List<String> KNOWN =
      List.of("uK_RJ", "mK_RJ", "K_RJ", "uK_CMB", "mK_CMB", "K_CMB", "MJy/sr");

  /** Takes any usual spelling of a unit that Commander4 knows. */
  public static Commander4Unit parse(String text, Map<String, Double> frequenciesGhz) {
    Optional<MapUnit> wanted = MapUnit.parse(text);
    // Commander4 would take a bare "uK" for uK_RJ, and we for uK_CMB.
    boolean scaleIsOpen = MapUnit.parse(text + "_RJ").isPresent();
    String name =
        KNOWN.stream()
            .filter(known -> !scaleIsOpen && MapUnit.parse(known).equals(wanted))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "--unit is "
                            + text
                            + ", but Commander4 knows only "
                            + String.join(", ", KNOWN)));
    frequenciesGhz.forEach(
        (band, ghz) -> {
          if (!(ghz >= 0.1 && ghz <= 3000)) {
            throw new BadInputException(
                "--frequency-ghz of band "
                    + band
                    + " is "
                    + ghz
                    + ", but must be from 0.1 to 3000");
          }
        });
    return new Commander4Unit(name, Map.copyOf(frequenciesGhz));
  }

  /** The line that a band needs in Commander4's parameter file, to read these gains rightly. */
  public String parameterLine() {
    return "band_unit: " + name;
  }

  /** K_CMB per this unit, which turns a gain per K_CMB into one per this unit. */
  double kelvinCmb(RunDescription run, BandInfo band) {
    MapUnit unit = MapUnit.parse(name).orElseThrow();
    return unit.kelvinCmb(
        unit.scale() == MapUnit.Scale.THERMODYNAMIC ? 0 : frequencyGhz(run, band));
  }

  private double frequencyGhz(RunDescription run, BandInfo band) {
    List<String> bands = run.bands().stream().map(BandInfo::name).toList();
    Optional<Double> given = Optional.empty();
    for (Map.Entry<String, Double> entry : frequenciesGhz.entrySet()) {
      String meant =
          BandNames.match(entry.getKey(), bands)
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "--frequency-ghz names band %s, but the run has %s"
                              .formatted(entry.getKey(), String.join(", ", bands))));
      given = meant.equals(band.name()) ? Optional.of(entry.getValue()) : given;
    }
    return given
        .or(() -> storedFrequencyGhz(run, band))
        .orElseThrow(
            () ->
                new BadInputException(
                    "the run has no frequency_ghz for band %s, and %s needs it; give --frequency-ghz %s=GHZ"
                        .formatted(band.name(), name, band.name())));
  }

  private static Optional<Double> storedFrequencyGhz(RunDescription run, BandInfo band) {
    return ResolvedSettings.given(run.settings(), band.name(), BandKeys.FREQUENCY_GHZ)
        .map(Double::valueOf);
  }
}
