package org.gainsmith.sampler.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** One value for each of the detectors that this rank holds. */
public final class ByDetector<T> {
  private final Map<Integer, T> values = new HashMap<>();

  ByDetector(List<DetectorShare> detectors, List<T> inOrder) {
    for (int i = 0; i < detectors.size(); i++) {
      values.put(detectors.get(i).number(), inOrder.get(i));
    }
  }

  /** Works the values out on this thread, one after the other. */
  public static <T> ByDetector<T> of(DetectorPool pool, Function<DetectorShare, T> value) {
    return new ByDetector<>(pool.held(), pool.held().stream().map(value).toList());
  }

  public T get(DetectorShare detector) {
    return Objects.requireNonNull(values.get(detector.number()));
  }
}
