package org.gainsmith.reduction;

/** Follows a reduction. It is called on every rank, on the thread that started the reduction. */
@FunctionalInterface
public interface ReductionProgress {
  /** Counts cover the whole job. It is never called if the cache is complete. */
  void update(String band, int donePids, int totalPids);

  default void warn(String text) {}

  /** Reports one of several passes over the same PIDs as its share of the whole. */
  default ReductionProgress forPass(int pass, int passes) {
    ReductionProgress whole = this;
    return new ReductionProgress() {
      @Override
      public void update(String band, int donePids, int totalPids) {
        whole.update(band, (int) (((long) pass * totalPids + donePids) / passes), totalPids);
      }

      @Override
      public void warn(String text) {
        whole.warn(text);
      }
    };
  }
}
