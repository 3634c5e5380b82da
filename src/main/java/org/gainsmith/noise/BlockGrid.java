package org.gainsmith.noise;

/** How raw samples are grouped into the blocks that are averaged, from a PID's first sample on. */
public record BlockGrid(int samplesPerBlock, double sampleRateHz) {
  /** Blocks of about one second; slower data are not averaged. */
  public static BlockGrid of(double sampleRateHz) {
    return new BlockGrid((int) Math.max(1, Math.round(sampleRateHz)), sampleRateHz);
  }

  /** Blocks in a PID, counting a last partial one. */
  public int blocks(int sampleCount) {
    return -Math.floorDiv(-sampleCount, samplesPerBlock);
  }

  public double blockSeconds() {
    return samplesPerBlock / sampleRateHz;
  }
}
