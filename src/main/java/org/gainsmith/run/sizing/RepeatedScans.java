package org.gainsmith.run.sizing;

import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/**
 * A few PIDs offered over and over, as {@code count} of them. They cost as much to decode and
 * reduce as a long mission's, and take almost no disk.
 */
record RepeatedScans(ScanSource few, int count) implements ScanSource {
  @Override
  public List<String> detectors() {
    return few.detectors();
  }

  @Override
  public int[] pids() {
    return IntStream.range(0, count).toArray();
  }

  @Override
  public double sampleRateHz() {
    return few.sampleRateHz();
  }

  @Override
  public int nside() {
    return few.nside();
  }

  @Override
  public String fingerprint() {
    return "repeated-" + count;
  }

  @Override
  public ScanReader open() {
    int[] stored = few.pids();
    ScanReader reader = few.open();
    return new ScanReader() {
      @Override
      public Scan read(int pid) {
        return reader.read(stored[pid % stored.length]);
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }
}
