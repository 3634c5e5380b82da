package org.gainsmith.tod;

import java.util.Arrays;

/**
 * The flags of {@link Samples}. They seldom change, so a reader may give only their changes, and
 * then nothing is written for a sample until someone asks for the array.
 */
public final class FlagBuffer {
  private int[] flags = new int[0];
  private int count;

  /** Where each run of equal flags starts, and its value. There are none if the array holds. */
  private int[] starts = new int[64];

  private int[] values = new int[starts.length];
  private int runs;

  FlagBuffer() {}

  void reset(int count) {
    this.count = count;
    runs = 0;
  }

  /** Drops the samples from {@code count} on. */
  void truncate(int count) {
    this.count = count;
    while (runs > 0 && starts[runs - 1] >= count) {
      runs--;
    }
  }

  /** Sets the flags from a sample on. The first call must be for sample 0, and each one later. */
  public void setFrom(int sample, int value) {
    if (runs == starts.length) {
      starts = Arrays.copyOf(starts, 2 * runs);
      values = Arrays.copyOf(values, 2 * runs);
    }
    starts[runs] = sample;
    values[runs++] = value;
  }

  /** The flags as an array that may also be written. */
  int[] array() {
    if (flags.length < count) {
      flags = new int[Samples.capacityFor(count)];
    }
    for (int run = 0; run < runs; run++) {
      Arrays.fill(flags, starts[run], endOf(run), values[run]);
    }
    runs = 0;
    return flags;
  }

  private int endOf(int run) {
    return run + 1 < runs ? starts[run + 1] : count;
  }

  /** Makes {@code flagged} the samples whose flags share a bit with the mask. */
  public void find(int flagMask, SampleRanges flagged) {
    flagged.clear();
    if (runs == 0) {
      findInArray(array(), flagMask, flagged);
    }
    for (int run = 0; run < runs; run++) {
      if ((values[run] & flagMask) != 0) {
        flagged.add(starts[run], endOf(run));
      }
    }
  }

  private void findInArray(int[] flags, int flagMask, SampleRanges flagged) {
    // The search for the next change is made with vector instructions.
    for (int from = 0, to; from < count; from = to) {
      int equal = Arrays.mismatch(flags, from, count - 1, flags, from + 1, count);
      to = equal < 0 ? count : from + equal + 1;
      if ((flags[from] & flagMask) != 0) {
        flagged.add(from, to);
      }
    }
  }
}
