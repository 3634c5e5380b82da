package org.gainsmith.run;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Passes news on to the listener, and keeps the warnings and timings for the report. */
final class RunLog implements RunListener {
  private final RunListener listener;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, Double> seconds = new LinkedHashMap<>();

  RunLog(RunListener listener) {
    this.listener = listener;
  }

  @Override
  public void message(String text) {
    listener.message(text);
  }

  @Override
  public void warning(String text) {
    if (warnings.add(text)) {
      listener.warning(text);
    }
  }

  @Override
  public void progress(String task, long done, long total) {
    listener.progress(task, done, total);
  }

  /** Does some work and adds its wall-clock time to that phase's. */
  <T> T timed(String phase, Supplier<T> work) {
    long start = System.nanoTime();
    T result = work.get();
    addTimeSince(phase, start);
    return result;
  }

  void addTimeSince(String phase, long startNanos) {
    seconds.merge(phase, (System.nanoTime() - startNanos) * 1e-9, Double::sum);
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  Map<String, Double> timingsSeconds() {
    return new LinkedHashMap<>(seconds);
  }
}
