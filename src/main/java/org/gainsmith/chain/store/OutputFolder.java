package org.gainsmith.chain.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;

/** Where each file of a run lies. */
public record OutputFolder(Path path) {
  public Path setup() {
    return path.resolve("setup.h5");
  }

  public Path status() {
    return path.resolve("run.json");
  }

  public Path gains() {
    return path.resolve("gains.csv");
  }

  public Path rejections() {
    return path.resolve("rejections.csv");
  }

  public Path summary() {
    return path.resolve("summary.json");
  }

  public Path checks() {
    return path.resolve("checks.json");
  }

  public Path report() {
    return path.resolve("report.html");
  }

  /** The true gains, which a run on simulated data leaves here. */
  public Path truth() {
    return path.resolve("truth.csv");
  }

  public Path maps() {
    return path.resolve("maps");
  }

  /** Where exports go by default. */
  public Path exports() {
    return path.resolve("export");
  }

  /** The tables and the page that every run writes. */
  public List<Path> results() {
    return List.of(gains(), rejections(), summary(), checks(), report());
  }

  /** The folder of the chain with this number, counted from 1. */
  public Path chain(int number) {
    return path.resolve(String.format(Locale.ROOT, "chain_%02d", number));
  }

  public List<Path> mapFiles() {
    return list(maps(), ".+\\.fits(\\.gz)?");
  }

  /** The numbers of the chains that have a folder, ascending. */
  List<Integer> chainNumbers() {
    return list(path, "chain_(0[1-9]|[1-9]\\d{1,7})").stream()
        .map(folder -> Integer.valueOf(folder.getFileName().toString().replace("chain_", "")))
        .sorted()
        .toList();
  }

  /** The entries whose names match, sorted; none if there is no such folder. */
  public static List<Path> list(Path folder, String namePattern) {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.filter(e -> e.getFileName().toString().matches(namePattern)).sorted().toList();
    } catch (IOException e) {
      throw new BadInputException(folder, IoErrors.reason(e), e);
    } catch (UncheckedIOException e) {
      throw new BadInputException(folder, "cannot be listed", e);
    }
  }
}
