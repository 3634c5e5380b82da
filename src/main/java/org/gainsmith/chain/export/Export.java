package org.gainsmith.chain.export;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.RunFailedException;

/** Writes a run's samples in the layouts that other programs read, streaming them. */
public final class Export {
  /** A layout, and its default name in the output folder's {@code export}. */
  public enum Format {
    MERGED("merged.h5"),
    COMMANDER3("commander3"),
    COMMANDER4("commander4"),
    FITS("gains.fits"),
    SKY("sky");

    private final String defaultName;

    Format(String defaultName) {
      this.defaultName = defaultName;
    }

    /** As users spell it, for help and completion. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }

    public Path defaultTarget(Path outputFolder) {
      return new OutputFolder(outputFolder).exports().resolve(defaultName);
    }
  }

  private Export() {}

  /**
   * Exports to a file, or for Commander's layouts and the sky to a folder, and returns the files
   * written. Nothing is written if a file is in the way or the disk is too small.
   */
  public static List<Path> write(
      StoredRun run, Format format, DrawSelection selection, Path target, boolean overwrite) {
    requireDraws(run, selection);
    Exporter exporter =
        switch (format) {
          case MERGED -> new MergedExport(run, selection, target);
          case COMMANDER3 -> new Commander3Export(run, selection, target);
          case COMMANDER4 -> new Commander4Export(run, selection, target, Commander4Unit.K_CMB);
          case FITS -> new FitsExport(run, selection, target);
          case SKY -> new SkyExport(run, selection, target);
        };
    return write(exporter, target, overwrite);
  }

  /** Exports Commander4's layout, with the gains in one of its units. */
  public static List<Path> writeCommander4(
      StoredRun run, Commander4Unit unit, DrawSelection selection, Path folder, boolean overwrite) {
    requireDraws(run, selection);
    return write(new Commander4Export(run, selection, folder, unit), folder, overwrite);
  }

  /**
   * Copies a Commander3 chain, with the run's gains in its last sample.
   *
   * @param lastDraw whether to take the first chain's newest draw, and not the posterior mean
   * @param rowOrder the detectors in the order of the chain's rows; empty for the run's order
   * @return sentences that say what was changed
   */
  public static List<String> writeIntoCommander3(
      StoredRun run,
      boolean lastDraw,
      List<String> rowOrder,
      Path chain,
      Path copy,
      boolean overwrite) {
    if (!lastDraw && run.inBurnIn()) {
      throw new BadInputException(
          run.folder().path(), "has no samples after the burn-in yet; use --last or --burn-in");
    }
    List<BandGains> gains = lastDraw ? BandGains.lastDraw(run) : BandGains.posteriorMean(run);
    Commander3Copy exporter = Commander3Copy.plan(gains, rowOrder, chain, copy);
    write(exporter, copy, overwrite);
    return exporter.notes();
  }

  private static void requireDraws(StoredRun run, DrawSelection selection) {
    if (selection.count(run) == 0) {
      throw new BadInputException(
          run.folder().path(),
          "has no samples after the burn-in yet; use --with-burn-in or --last");
    }
  }

  private static List<Path> write(Exporter exporter, Path target, boolean overwrite) {
    List<Path> files = exporter.files();
    for (Path file : files) {
      if (Files.isDirectory(file)) {
        throw new BadInputException(file, "is a folder; --output must name a file");
      }
      if (Files.exists(file) && !overwrite) {
        throw new BadInputException(file, "exists already; use --overwrite or another --output");
      }
    }
    List<Path> stale = new ArrayList<>(exporter.earlierFiles());
    stale.removeAll(Set.copyOf(files));
    if (!stale.isEmpty() && !overwrite) {
      throw new BadInputException(
          stale.get(0), "is from an earlier export; use --overwrite or another --output");
    }
    requireSpace(target, exporter);
    exporter.write();
    stale.forEach(Export::delete);
    return files;
  }

  private static void delete(Path file) {
    try {
      Files.delete(file);
    } catch (IOException e) {
      throw new RunFailedException("cannot delete " + file + ": " + IoErrors.reason(e), e);
    }
  }

  private static void requireSpace(Path target, Exporter exporter) {
    long bytes = exporter.bytes();
    Path existing = target.toAbsolutePath();
    while (!Files.exists(existing)) {
      existing = Objects.requireNonNull(existing.getParent());
    }
    try {
      long free = Files.getFileStore(existing).getUsableSpace();
      if (bytes > free) {
        throw new BadInputException(
            target,
            "needs about %s MB, and the disk has %s MB free; %s"
                .formatted(bytes / 1_000_000, free / 1_000_000, exporter.waysToFit()));
      }
    } catch (IOException e) {
      throw new BadInputException(existing, IoErrors.reason(e), e);
    }
  }
}
