package org.gainsmith.chain.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Which program wrote a file, when, and with what. No result depends on it, and a resume may differ
 * in all of it.
 *
 * @param release as {@code --version} prints it
 * @param commit that it was built from, or "unknown"
 * @param date in UTC, by ISO 8601
 * @param transport what carried the messages between ranks
 */
public record Origin(
    String release, String commit, String date, String jdk, String blas, String transport) {

  /** The key of these entries in the JSON files. */
  public static final String KEY = "provenance";

  /** Each part under the name that the files give it. */
  public Map<String, String> entries() {
    Map<String, String> entries = new LinkedHashMap<>();
    entries.put("release", release);
    entries.put("commit", commit);
    entries.put("date", date);
    entries.put("jdk", jdk);
    entries.put("blas", blas);
    entries.put("transport", transport);
    return entries;
  }

  /** Empty unless {@code json} holds the entries; release 0.1.0 wrote none. */
  static Optional<Origin> read(JsonNode json) {
    if (!json.isObject()) {
      return Optional.empty();
    }
    return Optional.of(
        new Origin(
            json.path("release").asText(),
            json.path("commit").asText(),
            json.path("date").asText(),
            json.path("jdk").asText(),
            json.path("blas").asText(),
            json.path("transport").asText()));
  }
}
