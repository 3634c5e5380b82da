package org.gainsmith.config;

import static org.gainsmith.config.ValueType.number;

import java.util.List;
import java.util.Optional;
import org.gainsmith.noise.NoiseSpectrum;

/** The three keys that set the noise by hand, in a band's table or a detector's. */
public record NoiseKeys(
    Setting<Optional<Double>> sigma,
    Setting<Optional<Double>> kneeHz,
    Setting<Optional<Double>> alpha) {

  static NoiseKeys declare(Section section, String whose) {
    return new NoiseKeys(
        section.optional(
            "noise_sigma",
            number(1e-30, 1e30),
            "White noise of one raw sample of " + whose + ", in the data's unit, for all PIDs."),
        section.optional(
            "noise_knee_hz", number(0, 1e4).in("Hz"), "The knee frequency that goes with it."),
        section.optional(
            "noise_alpha",
            number(NoiseSpectrum.STEEPEST_ALPHA, -0.01),
            "The slope that goes with it."));
  }

  /** The noise that a table sets, if it does. */
  public Optional<NoiseSpectrum> read(SettingsTable table) {
    if (!table.has(sigma) && !table.has(kneeHz) && !table.has(alpha)) {
      return Optional.empty();
    }
    List<Double> values = List.of(sigma, kneeHz, alpha).stream().map(k -> need(table, k)).toList();
    return Optional.of(new NoiseSpectrum(values.get(0), values.get(1), values.get(2)));
  }

  private static double need(SettingsTable table, Setting<Optional<Double>> key) {
    return table
        .get(key)
        .orElseThrow(
            () ->
                table.problem(key, "is missing; give noise_sigma, noise_knee_hz and noise_alpha"));
  }
}
