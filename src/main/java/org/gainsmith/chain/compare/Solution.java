package org.gainsmith.chain.compare;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.gainsmith.chain.BandNames;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.commander.ForeignFile;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;

/**
 * A set of gains from any pipeline.
 *
 * @param origin in words, what the gains are
 */
public record Solution(Path path, String origin, List<Curve> curves) {
  /**
   * Reads our output folder or export, a Commander chain or a table, by what the path holds.
   *
   * @param burnIn the last iteration to leave out; by default a run's own burn-in, and half of a
   *     Commander chain
   * @param frequenciesGhz by band, for Commander4's Rayleigh–Jeans units
   */
  public static Solution read(Path path, OptionalInt burnIn, Map<String, Double> frequenciesGhz) {
    if (new ChainStore(path).description().isPresent()) {
      return of(Results.of(StoredRun.open(path, burnIn)));
    }
    String start = Files.isDirectory(path) ? "" : start(path);
    if (start.startsWith("SIMPLE  =")) {
      return FitsSolution.read(path);
    }
    boolean hdf5 = start.startsWith("\u0089HDF");
    if (hdf5 && ForeignFile.read(path, MergedSolution::isMerged)) {
      return ForeignFile.read(path, in -> MergedSolution.read(in, burnIn));
    }
    return Files.isDirectory(path) || hdf5
        ? CommanderSolution.read(path, burnIn, frequenciesGhz)
        : readTable(path);
  }

  /**
   * Reads a CSV file with the columns detector, pid and gain, and perhaps band, accepted, sigma.
   */
  public static Solution readTable(Path file) {
    return new Solution(file, "a table of gains", GainCsv.read(file));
  }

  private static Solution of(Results results) {
    List<Curve> curves = new ArrayList<>();
    for (DetectorInfo detector : results.run().description().detectors()) {
      Optional<GainPosterior> gains = results.gains(detector.number());
      int first = detector.band().firstPid();
      int[] pids =
          Arrays.stream(detector.band().pids())
              .filter(p -> results.accepted(detector, p))
              .toArray();
      curves.add(
          new Curve(
              detector.band().name(),
              detector.name(),
              pids,
              Arrays.stream(pids).mapToDouble(p -> gains.orElseThrow().mean()[p - first]).toArray(),
              Arrays.stream(pids)
                  .mapToDouble(p -> gains.orElseThrow().sigma()[p - first])
                  .toArray()));
    }
    String origin = "Gainsmith's mean over " + results.run().kept() + " draws";
    return new Solution(results.run().folder().path(), origin, curves);
  }

  private static String start(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(9), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      throw new BadInputException(file, IoErrors.reason(e), e);
    }
  }

  /** The curves of the band that answers to this name, in their stored order. */
  public List<Curve> band(String name) {
    return BandNames.match(name, curves.stream().map(Curve::band).distinct().toList())
        .map(found -> curves.stream().filter(curve -> curve.band().equals(found)).toList())
        .orElse(List.of());
  }

  /** The curve of a detector with this name. */
  public Optional<Curve> find(String band, String detector) {
    return band(band).stream().filter(curve -> curve.detector().equals(detector)).findFirst();
  }
}
