package org.gainsmith.run;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.config.ResolvedSettings;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.input.Readings;

/**
 * The settings and inputs behind a chain, which a resume must share with it.
 *
 * @param inputs a hash of each input's content, by a name such as "band 030: sky_map"
 */
record Provenance(ResolvedSettings settings, Map<String, String> inputs) {
  private static final int MAX_LISTED = 4;

  static Provenance of(RunSettings settings, BandInputs inputs) {
    return new Provenance(new ResolvedSettings(settings), inputs.fingerprints());
  }

  /** The inputs as stored: on each line a hash, a space and a name. */
  String fingerprint() {
    return new TreeMap<>(inputs)
        .entrySet().stream()
            .map(input -> input.getValue() + " " + input.getKey())
            .collect(Collectors.joining("\n"));
  }

  /** One phrase for each way in which this run differs from a stored one; none if it may resume. */
  List<String> differences(RunDescription stored) {
    Map<String, String> before = new TreeMap<>();
    stored
        .fingerprint()
        .lines()
        .map(line -> line.split(" ", 2))
        .forEach(parts -> before.put(parts[parts.length - 1], parts[0]));
    TreeSet<String> names = new TreeSet<>(before.keySet());
    names.addAll(inputs.keySet());
    List<String> differences = new ArrayList<>(settings.differences(stored.settings()));
    for (String name : names) {
      String now = inputs.get(name);
      if (now == null) {
        differences.add(name + " is no longer given");
      } else if (!now.equals(before.get(name))) {
        differences.add(name + (before.containsKey(name) ? " has changed" : " is new"));
      }
    }
    return differences;
  }

  static BadInputException refusal(Path folder, List<String> differences, Readings stored) {
    boolean listsDiffer =
        stored == Readings.FIRST_RELEASE
            && differences.stream()
                .anyMatch(text -> text.matches(".*\\.(exclude_pids|jumps) was .*"));
    int unlisted = differences.size() - MAX_LISTED;
    return new BadInputException(
        folder,
        "holds a chain made with other settings or inputs ("
            + differences.stream().limit(MAX_LISTED).collect(Collectors.joining("; "))
            + (unlisted > 0 ? "; and " + unlisted + " more" : "")
            + "). Restore them to resume, name another --output, or discard it with --overwrite"
            + (listsDiffer
                ? ". If a file of PIDs is unchanged, release 0.1.0 misread it, for example by taking its index or a number in its title; to resume all the same, write the chain's list in its place"
                : ""));
  }
}
