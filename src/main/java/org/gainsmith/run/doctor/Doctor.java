package org.gainsmith.run.doctor;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.Blas;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.Version;
import org.gainsmith.run.input.BandInputs;

/** Tries on every rank what a run will do there. A rank's problem is reported, and ends nothing. */
public final class Doctor {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final long LATENCY_NANOS = 500_000_000;
  private static final int MAX_SUMS = 20_000;

  private final Communicator world;
  private final Machine machine = Machine.here();
  private final List<String> problems = new ArrayList<>();

  private Doctor(Communicator world) {
    this.world = world;
  }

  /**
   * Collective.
   *
   * @param output in place of the run file's folder
   * @return the diagnosis, on rank 0
   */
  public static Optional<Diagnosis> examine(
      Optional<Path> runFile, Optional<Path> output, Communicator world, int threads) {
    return new Doctor(world).examine(runFile, output, threads);
  }

  private Optional<Diagnosis> examine(Optional<Path> runFile, Optional<Path> output, int threads) {
    List<String> checked = new ArrayList<>();
    Optional<RunSettings> settings = runFile.flatMap(this::readSettings);
    if (world.any(settings.isEmpty())) {
      settings = Optional.empty();
    }
    Map<String, String> fingerprints = Map.of();
    if (settings.isPresent()) {
      fingerprints = isFirstOnNode() ? readInputs(settings.get()) : Map.of();
      checked.add("reads the inputs of " + runFile.orElseThrow());
    }
    Optional<Path> folder = output.isPresent() ? output : settings.map(RunSettings::output);
    if (folder.isPresent()) {
      probe(folder.get(), "the output folder", "--output");
      checked.add("writes " + folder.get());
    }
    Optional<Path> cache = settings.flatMap(found -> found.get(ChainKeys.CACHE));
    if (world.any(cache.isPresent())) {
      probe(cache.orElse(folder.orElseThrow()), "the cache", "chain.cache");
      checked.add("writes the cache");
    }
    RankReport report =
        new RankReport(
            machine,
            Version.origin(world),
            threads,
            Integer.getInteger("gainsmith.cores", threads),
            Runtime.getRuntime().maxMemory(),
            Blas.problem().orElse(""),
            fingerprints,
            problems);
    double latencySeconds = latencySeconds();
    List<RankReport> reports = gather(report);
    return world.rank() == 0
        ? Optional.of(new Diagnosis(reports, latencySeconds, checked))
        : Optional.empty();
  }

  private Optional<RunSettings> readSettings(Path runFile) {
    try {
      return Optional.of(RunSettings.read(runFile));
    } catch (BadInputException e) {
      problems.add(e.getMessage() + remedyForInputs());
      return Optional.empty();
    }
  }

  /** A node's ranks see the same files, so one of them reads for all. It opens every file. */
  private Map<String, String> readInputs(RunSettings settings) {
    try {
      return BandInputs.open(settings, Map.of(), new SingleRank()).fingerprints();
    } catch (BadInputException e) {
      problems.add(e.getMessage() + remedyForInputs());
      return Map.of();
    }
  }

  private String remedyForInputs() {
    return world.size() == 1 ? "" : "; every node must see the inputs, under the same paths";
  }

  private boolean isFirstOnNode() {
    double[] hosts = new double[world.size()];
    hosts[world.rank()] = machine.host().hashCode();
    world.sum(hosts);
    for (int earlier = 0; earlier < world.rank(); earlier++) {
      if (hosts[earlier] == hosts[world.rank()]) {
        return false;
      }
    }
    return true;
  }

  private void probe(Path folder, String role, String option) {
    String remedy = "name with " + option + " a folder that all nodes share and can write";
    FolderProbe.run(folder, role, remedy, world).ifPresent(problems::add);
  }

  /** The median time of a sum of eight numbers over all ranks, the commonest message of a sweep. */
  private double latencySeconds() {
    List<Long> nanos = new ArrayList<>();
    world.any(false); // Ranks finish the checks at different times.
    long start = System.nanoTime();
    for (boolean enough = world.size() == 1; !enough; ) {
      long before = System.nanoTime();
      double[] values = new double[8];
      values[0] = before - start > LATENCY_NANOS || nanos.size() >= MAX_SUMS ? 1 : 0;
      world.sum(values);
      nanos.add(System.nanoTime() - before);
      enough = values[0] > 0;
    }
    Collections.sort(nanos);
    return nanos.isEmpty() ? 0 : 1e-9 * nanos.get(nanos.size() / 2);
  }

  private List<RankReport> gather(RankReport report) {
    try {
      List<RankReport> reports = new ArrayList<>();
      for (byte[] each : world.gather(JSON.writeValueAsBytes(report), 0)) {
        reports.add(JSON.readValue(each, RankReport.class));
      }
      return reports;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
