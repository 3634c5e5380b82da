package org.gainsmith.sampler.gibbs;

import java.util.LinkedHashMap;
import java.util.Map;

/** Adds up the wall time of a sweep's steps. */
final class StepTimer {
  private final Map<String, Double> seconds = new LinkedHashMap<>();
  private long lapStartNanos;

  void start() {
    lapStartNanos = System.nanoTime();
  }

  /** Charges the time since the last call to this step. */
  void lap(String step) {
    long now = System.nanoTime();
    seconds.merge(step, (now - lapStartNanos) * 1e-9, Double::sum);
    lapStartNanos = now;
  }

  Map<String, Double> seconds() {
    return new LinkedHashMap<>(seconds);
  }
}
