package org.gainsmith.reduction;

/** Follows a reduction. It is called on every rank, on the thread that started the reduction. */
@FunctionalInterface
public interface ReductionProgress {
  /** Counts cover the whole job. It is never called if the cache is complete. */
  void update(String band, int donePids, int totalPids);

  default void warn(String text) {}
}
