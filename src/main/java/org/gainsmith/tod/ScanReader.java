package org.gainsmith.tod;

/** Reads the pointing periods of a {@link ScanSource}, one at a time, on one thread. */
public interface ScanReader extends AutoCloseable {
  /** Returns a pointing period, valid until the next call. */
  Scan read(int pid);

  @Override
  default void close() {}
}
