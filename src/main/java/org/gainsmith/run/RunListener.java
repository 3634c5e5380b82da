package org.gainsmith.run;

/** Hears how a run is going. It is called on rank 0 only, from the thread that started the run. */
public interface RunListener {
  /** Hears nothing. */
  RunListener SILENT = new RunListener() {};

  /** A step that begins, or something that was found. */
  default void message(String text) {}

  /** Something that may cast doubt on the results. The report repeats it. */
  default void warning(String text) {}

  /** The state of a long task; it may be called thousands of times a second. */
  default void progress(String task, long done, long total) {}
}
