package org.gainsmith.benchmark;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;

/** Times work by the processor time of the whole process, garbage collection included. */
public final class CpuTime {
  /** The system counts in hundredths of a second. */
  private static final double LEAST_SECONDS = 1;

  private CpuTime() {}

  /** Seconds per call in the fastest of several rounds; the first ones warm up the compiler. */
  public static double fastest(int rounds, Runnable work) {
    double fastest = Double.POSITIVE_INFINITY;
    for (int round = 0; round < rounds; round++) {
      double start = seconds();
      int calls = 0;
      while (seconds() - start < LEAST_SECONDS) {
        work.run();
        calls++;
      }
      fastest = Math.min(fastest, (seconds() - start) / calls);
    }
    return fastest;
  }

  private static double seconds() {
    return 1e-9
        * ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
  }
}
