package org.gainsmith.report;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.sky.CorrectionSignificance;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapFile;

/** In map mode: the correction to each given map, its significance, and what the gains add. */
final class SkySection {
  /** A right map exceeds this once in 30,000 runs. */
  private static final double SIGNIFICANT_SIGMAS = 4;

  private SkySection() {}

  static boolean appliesTo(StoredRun run) {
    return run.setup(ArrayNames.ofBand(0, ArrayNames.SKY_SOLVED)).length > 0;
  }

  /** Whether this section, and not that of the maps, shows the file. */
  static boolean shows(Path file) {
    return String.valueOf(file.getFileName())
        .matches(".+_(sky_correction|sky_significance|gain_error_\\d)\\.fits");
  }

  static void add(Page page, StoredRun run) {
    for (int band = 0; band < run.description().bands().size(); band++) {
      String name = run.description().bands().get(band).name();
      double[] given = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_GIVEN));
      if (Arrays.stream(given).allMatch(kelvin -> kelvin == 0)) {
        page.paragraph("Band " + name + " was given no map, so its whole sky comes from the data.");
      } else {
        String judgement = CorrectionSignificance.of(run, band).map(SkySection::judge).orElse("");
        page.paragraph("Band " + name + ". " + judgement + size(run, name));
      }
    }
    List<Path> files = run.folder().mapFiles().stream().filter(SkySection::shows).toList();
    if (!files.isEmpty()) {
      MapSection.addFigures(
          page,
          files,
          "The correction is the posterior mean less the given map, and its significance is that"
              + " over each pixel's σ. A gain error is one σ of a leading mode of the error that"
              + " the gains' uncertainty induces in Q and U.");
    }
  }

  private static String judge(CorrectionSignificance test) {
    return "%s Correcting it lowers χ² by %s for %s (%s σ). "
        .formatted(
            test.sigmas() > SIGNIFICANT_SIGMAS
                ? "The data disagree with the given map, and the gains allow for that."
                : "At this resolution the data agree with the given map.",
            Numbers.count(Math.round(test.chiSquare())),
            Numbers.count(test.modes(), "mode"),
            Numbers.fixed(test.sigmas(), 1));
  }

  private static String size(StoredRun run, String band) {
    Optional<List<MapColumn>> kelvin = read(run, band, "sky_correction");
    Optional<List<MapColumn>> sigmas = read(run, band, "sky_significance");
    if (kelvin.isEmpty() || sigmas.isEmpty()) {
      return "The correction is mapped when the run ends.";
    }
    return ("The correction is %s µK rms in I, and %s µK in Q and U. That is %s and %s σ in a"
            + " pixel, where noise alone gives about 1.")
        .formatted(
            Numbers.significant(1e6 * rms(kelvin.get().subList(0, 1)), 2),
            Numbers.significant(1e6 * rms(kelvin.get().subList(1, 3)), 2),
            Numbers.fixed(rms(sigmas.get().subList(0, 1)), 1),
            Numbers.fixed(rms(sigmas.get().subList(1, 3)), 1));
  }

  private static Optional<List<MapColumn>> read(StoredRun run, String band, String kind) {
    String name = PercentEscape.OUTPUT_FILES.escape(band) + "_" + kind + ".fits";
    try {
      return Optional.of(MapFile.readColumns(run.folder().maps().resolve(name), Healpix.MAX_NSIDE))
          .filter(columns -> columns.size() == 3);
    } catch (BadInputException absentOrDamaged) {
      return Optional.empty();
    }
  }

  private static double rms(List<MapColumn> columns) {
    return Math.sqrt(
        columns.stream()
            .map(MapColumn::values)
            .flatMapToDouble(v -> IntStream.range(0, v.length).mapToDouble(pixel -> v[pixel]))
            .filter(Double::isFinite)
            .map(value -> value * value)
            .average()
            .orElse(Double.NaN));
  }
}
