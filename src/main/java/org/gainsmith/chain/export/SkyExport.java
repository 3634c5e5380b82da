package org.gainsmith.chain.export;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.MapWriter;

/** A folder with one HEALPix FITS map for each band and draw of the sampled sky. */
final class SkyExport implements Exporter {
  private static final int HEADER_BYTES = 3 * 2880;

  private final StoredRun run;
  private final DrawSelection selection;
  private final Path folder;
  private final List<SkyDraws> bands;

  SkyExport(StoredRun run, DrawSelection selection, Path folder) {
    this.run = run;
    this.selection = selection;
    this.folder = folder;
    bands = SkyDraws.of(run);
    if (bands.isEmpty()) {
      throw new BadInputException(
          run.folder().path(), "has no draws of the sky; they need mode = \"map\" under [sky]");
    }
  }

  @Override
  public List<Path> files() {
    return selection.files(run, bands, this::file);
  }

  @Override
  public List<Path> earlierFiles() {
    return OutputFolder.list(folder, ".+_sky_c\\d{4,}_k\\d{6,}\\.fits").stream()
        .filter(MapWriter::wrote)
        .toList();
  }

  @Override
  public long bytes() {
    return selection.count(run)
        * bands.stream().mapToLong(band -> HEADER_BYTES + 3L * Float.BYTES * band.pixels()).sum();
  }

  @Override
  public void write() {
    for (int chain : selection.chains(run)) {
      run.forEachSample(
          chain,
          selection.samples(run, chain),
          draw -> bands.forEach(band -> write(band, chain, draw)));
    }
  }

  private void write(SkyDraws band, int chain, StoredDraw draw) {
    SkyMap map = band.map(draw);
    MapWriter.write(
        file(band, chain, draw.number()),
        map.nside(),
        MapWriter.stokesColumns(map),
        "One draw of the sampled sky");
  }

  private Path file(SkyDraws band, int chain, int sampleNumber) {
    return folder.resolve(
        String.format(
            Locale.ROOT,
            "%s_sky_c%04d_k%06d.fits",
            PercentEscape.OUTPUT_FILES.escape(band.name()),
            run.chainNumber(chain),
            sampleNumber));
  }
}
