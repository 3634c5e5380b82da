package org.gainsmith.parallel.job;

import java.io.IOException;

/**
 * How to reach a job's {@link Supervisor}.
 *
 * @param secret random, so that ranks of another job, or strangers, are turned away
 */
record SupervisorAddress(String host, int port, String secret) {
  static SupervisorAddress parse(String text) throws IOException {
    String[] words = text.strip().split(" ", -1);
    if (words.length != 3 || !words[1].matches("[0-9]{1,5}")) {
      throw new IOException("rank 0's address is unreadable");
    }
    return new SupervisorAddress(words[0], Integer.parseInt(words[1]), words[2]);
  }

  String text() {
    return host + " " + port + " " + secret;
  }
}
