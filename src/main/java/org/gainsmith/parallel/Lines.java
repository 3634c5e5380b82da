package org.gainsmith.parallel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** Sends lines of text among ranks. */
public final class Lines {
  private Lines() {}

  /**
   * All ranks' lines, in rank order, on every rank. File names travel so, since a network file
   * system may be slow to list new files.
   */
  public static List<String> share(Communicator ranks, List<String> mine) {
    String text = mine.stream().map(line -> line + "\n").collect(Collectors.joining());
    String all =
        Arrays.stream(ranks.gather(text.getBytes(UTF_8), 0))
            .map(bytes -> new String(bytes, UTF_8))
            .collect(Collectors.joining());
    return new String(ranks.broadcast(all.getBytes(UTF_8), 0), UTF_8).lines().toList();
  }
}
