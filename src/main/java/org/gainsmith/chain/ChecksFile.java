package org.gainsmith.chain;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.gainsmith.checks.Check;
import org.gainsmith.checks.Check.Chart;
import org.gainsmith.checks.Check.Region;
import org.gainsmith.io.Json;

/**
 * What checks.json holds: the checks that need the Gram matrices, which a run makes as it ends.
 * They are stored so that the output folder alone gives the verdict.
 *
 * @param samples how many samples, over all chains, were stored when they were made
 */
record ChecksFile(long samples, List<Check> checks) {
  private static final int VERSION = 1;

  /** Empty if the file is absent, damaged or of another version; a run then makes it again. */
  static Optional<ChecksFile> read(Path file) {
    try {
      JsonNode json = Json.read(file);
      List<Check> checks = new ArrayList<>();
      json.required("checks").forEach(check -> checks.add(check(check)));
      return Optional.of(new ChecksFile(json.required("samples").asLong(), checks))
          .filter(found -> json.path("format_version").asInt() == VERSION);
    } catch (IOException | IllegalArgumentException unusable) {
      return Optional.empty();
    }
  }

  void write(Path file) {
    ObjectNode json = Json.object().put("format_version", VERSION).put("samples", samples);
    ArrayNode all = json.putArray("checks");
    for (Check check : checks) {
      ObjectNode one = summary(check);
      ArrayNode charts = one.putArray("charts");
      check.charts().forEach(chart -> put(charts.addObject(), chart));
      all.add(one);
    }
    Json.write(file, json);
  }

  /** A check without its charts, as summary.json has it too. */
  static ObjectNode summary(Check check) {
    ObjectNode json =
        Json.object()
            .put("name", check.kind().name().toLowerCase(Locale.ROOT))
            .put("band", check.band().isEmpty() ? null : check.band())
            .put("status", check.status().name().toLowerCase(Locale.ROOT))
            .put("finding", check.finding())
            .put("remedy", check.remedy());
    Json.put(json, "gain_error", check.gainError());
    return json;
  }

  private static void put(ObjectNode json, Chart chart) {
    json.put("title", chart.title()).put("x_label", chart.xLabel()).put("y_label", chart.yLabel());
    json.put("logarithmic", chart.logarithmic());
    put(json, "x", chart.x());
    put(json, "y", chart.y());
    put(json, "allowed_x", chart.allowed().x());
    put(json, "allowed_low", chart.allowed().low());
    put(json, "allowed_high", chart.allowed().high());
  }

  private static void put(ObjectNode json, String key, double[] values) {
    ArrayNode array = json.putArray(key);
    for (double value : values) {
      array.add(Double.isFinite(value) ? Double.valueOf(value) : null);
    }
  }

  private static Check check(JsonNode json) {
    List<Chart> charts = new ArrayList<>();
    json.required("charts").forEach(chart -> charts.add(chart(chart)));
    return new Check(
        Check.Kind.valueOf(json.required("name").asText().toUpperCase(Locale.ROOT)),
        json.required("band").asText(""),
        Check.Status.valueOf(json.required("status").asText().toUpperCase(Locale.ROOT)),
        json.required("finding").asText(),
        json.required("remedy").asText(),
        json.required("gain_error").asDouble(Double.NaN),
        charts);
  }

  private static Chart chart(JsonNode json) {
    int points = json.required("x").size();
    int edges = json.required("allowed_x").size();
    return new Chart(
        json.required("title").asText(),
        json.required("x_label").asText(),
        json.required("y_label").asText(),
        json.required("logarithmic").asBoolean(),
        numbers(json, "x", points),
        numbers(json, "y", points),
        new Region(
            numbers(json, "allowed_x", edges),
            numbers(json, "allowed_low", edges),
            numbers(json, "allowed_high", edges)));
  }

  private static double[] numbers(JsonNode json, String key, int length) {
    double[] values = new double[length];
    Arrays.setAll(values, i -> json.required(key).required(i).asDouble(Double.NaN));
    return values;
  }
}
