package org.gainsmith.chain.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.gainsmith.io.Json;

/**
 * What the latest start of a run was asked for and met with; a resume replaces it.
 *
 * @param samples the target for each chain, burn-in included
 * @param burnIn the samples of each chain that it leaves out; release 0.1.0 did not store it
 * @param resumedAt samples found at the start
 * @param timingsSeconds wall-clock time by phase, in the order to show
 */
public record RunStatus(
    int samples,
    OptionalInt burnIn,
    int chains,
    int ranks,
    int threads,
    int resumedAt,
    Map<String, Double> timingsSeconds,
    List<String> warnings,
    Optional<Origin> origin) {

  /** How a warning begins that says that the chain's inputs were misread; the verdict heeds it. */
  public static final String MISREAD = "this chain goes on as release 0.1.0 read";

  private static final int VERSION = 1;

  void write(Path file) {
    ObjectNode json = Json.object();
    json.put("format_version", VERSION).put("samples", samples).put("chains", chains);
    json.put("ranks", ranks).put("threads", threads).put("resumed_at", resumedAt);
    timingsSeconds.forEach(json.putObject("timings_seconds")::put);
    warnings.forEach(json.putArray("warnings")::add);
    origin.ifPresent(found -> found.entries().forEach(json.putObject(Origin.KEY)::put));
    burnIn.ifPresent(count -> json.put("burn_in", count));
    Json.write(file, json);
  }

  /** Empty if the file is missing, damaged or of another version: a chain can do without it. */
  public static Optional<RunStatus> read(Path file) {
    JsonNode json;
    try {
      json = Json.read(file);
    } catch (IOException unreadable) {
      return Optional.empty();
    }
    if (json.path("format_version").asInt() != VERSION) {
      return Optional.empty();
    }
    Map<String, Double> timings = new LinkedHashMap<>();
    json.path("timings_seconds").forEachEntry((phase, s) -> timings.put(phase, s.asDouble()));
    List<String> warnings = new ArrayList<>();
    json.path("warnings").forEach(warning -> warnings.add(warning.asText()));
    return Optional.of(
        new RunStatus(
            json.path("samples").asInt(),
            json.path("burn_in").isInt()
                ? OptionalInt.of(json.path("burn_in").asInt())
                : OptionalInt.empty(),
            json.path("chains").asInt(),
            json.path("ranks").asInt(),
            json.path("threads").asInt(),
            json.path("resumed_at").asInt(),
            timings,
            warnings,
            Origin.read(json.path(Origin.KEY))));
  }
}
