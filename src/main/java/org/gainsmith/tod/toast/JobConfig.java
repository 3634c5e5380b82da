package org.gainsmith.tod.toast;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.tod.files.Attributes;

/** The operators' settings, which a TOAST workflow may save in each file. */
final class JobConfig {
  private static final String NAME = "job_config";
  private static final Pattern QUANTITY =
      Pattern.compile("Quantity\\('(\\d+\\.?\\d*(?:e[-+]?\\d+)?) (\\w+)'\\)");

  private JobConfig() {}

  /** The frequency that {@code SimDipole} was given, if the file says. */
  static Optional<Double> dipoleFrequencyGhz(Attributes root) {
    if (!root.findText(NAME).orElse("").startsWith("{")) {
      return Optional.empty();
    }
    for (JsonNode operator : root.json(NAME).path("operators")) {
      Matcher frequency = QUANTITY.matcher(operator.at("/freq/value").asText());
      if (operator.path("class").asText().endsWith(".SimDipole")
          && !operator.at("/enabled/value").asText().equals("False")
          && frequency.matches()) {
        return Optional.ofNullable(Focalplane.HERTZ.get(frequency.group(2)))
            .map(hertz -> Double.parseDouble(frequency.group(1)) * hertz / 1e9);
      }
    }
    return Optional.empty();
  }
}
