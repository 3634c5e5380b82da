package org.gainsmith.run.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.sky.fits.CovarianceFile;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.sky.fits.MaskFile;

/**
 * The ways in which a band's inputs are now read otherwise than by release 0.1.0. Most inputs have
 * none, and keep their caches. They are looked for as a run starts, since a run with a complete
 * cache would never read the files.
 *
 * @param cacheKeys what sets the corrected Gram matrices apart; none under the first readings
 * @param problems what the first readings get wrong; none under the corrected ones
 */
record Corrections(List<String> cacheKeys, List<String> problems) {
  static final Corrections NONE = new Corrections(List.of(), List.of());

  /**
   * One difference.
   *
   * @param cacheKey changes with the corrected reading; empty if the fingerprints cover it
   * @param problem what is wrong with the first reading
   */
  record Correction(String cacheKey, String problem) {}

  /**
   * Collective; only the first rank reads.
   *
   * @throws BadInputException under the corrected readings, if an input is ambiguous
   */
  static Corrections of(BandInput band, Readings readings, Communicator world) {
    String mine = world.rank() == 0 ? String.join("\0", find(band, readings)) : "";
    String text = new String(world.broadcast(mine.getBytes(UTF_8), 0), UTF_8);
    List<String> found = Stream.of(text.split("\0", -1)).filter(item -> !item.isEmpty()).toList();
    return readings == Readings.CORRECTED
        ? new Corrections(found, List.of())
        : new Corrections(List.of(), found);
  }

  private static List<String> find(BandInput band, Readings readings) {
    List<String> found = new ArrayList<>();
    for (Supplier<Optional<Correction>> check : checks(band)) {
      try {
        check
            .get()
            .map(readings == Readings.CORRECTED ? Correction::cacheKey : Correction::problem)
            .ifPresent(found::add);
      } catch (BadInputException refusal) {
        if (readings == Readings.CORRECTED) {
          throw refusal;
        }
        found.add("it guessed at an input that is now refused (" + refusal.getMessage() + ")");
      }
    }
    return found;
  }

  private static List<Supplier<Optional<Correction>>> checks(BandInput band) {
    SettingsTable settings = band.settings();
    List<Supplier<Optional<Correction>>> checks = new ArrayList<>();
    checks.add(band.origin()::halfRingCorrection);
    checks.add(() -> band.noise().bumpCorrection(band.source().pids()));
    checks.add(() -> settings.get(BandKeys.MASK).flatMap(file -> mask(settings, file)));
    checks.add(band.sky().beams()::frameCorrection);
    checks.add(band.sky().beams()::sidelobeCorrection);
    maps(settings).forEach(file -> checks.add(refusing(() -> MapFile.checkColumns(file))));
    Optional<Path> covariance = settings.get(BandKeys.EXTERNAL_COVARIANCE);
    Optional<Path> external = settings.get(BandKeys.EXTERNAL_MAP);
    if (covariance.isPresent() && external.isPresent()) {
      checks.add(refusing(() -> CovarianceFile.checkConventions(covariance.get(), external.get())));
    }
    return checks;
  }

  private static Supplier<Optional<Correction>> refusing(Runnable check) {
    return () -> {
      check.run();
      return Optional.empty();
    };
  }

  private static Optional<Correction> mask(SettingsTable band, Path file) {
    Optional<String> column = band.get(BandKeys.MASK_COLUMN);
    return MaskFile.isFirstColumn(file, column)
        ? Optional.empty()
        : Optional.of(
            new Correction(
                "mask columns " + column.orElse(""),
                "it took only the first column of the mask, and so used pixels that the others cut"));
  }

  private static List<Path> maps(SettingsTable band) {
    List<Path> files = new ArrayList<>();
    Stream.of(BandKeys.SKY_MAP, BandKeys.EXTERNAL_MAP, BandKeys.EXTERNAL_RMS)
        .forEach(key -> band.get(key).ifPresent(files::add));
    band.tables(BandKeys.DETECTOR)
        .forEach(t -> t.get(BandKeys.DETECTOR_SKY_MAP).ifPresent(files::add));
    band.tables(BandKeys.TEMPLATE).forEach(t -> files.add(t.get(BandKeys.TEMPLATE_MAP)));
    return files.stream().distinct().toList();
  }
}
