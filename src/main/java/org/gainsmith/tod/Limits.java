package org.gainsmith.tod;

/** The largest inputs accepted. Anything beyond them is refused before memory is set aside. */
public final class Limits {
  /** Samples of one detector in one PID: 2.5 days at LFI's fastest rate. */
  public static final int MAX_SAMPLES = 1 << 24;

  /** The finest HEALPix grid whose pixel numbers fit 32 bits. */
  public static final int MAX_NSIDE = 8192;

  /** Commander names a PID's group with six digits. */
  public static final int MAX_PID = 999_999;

  /** Detectors in one band. */
  public static final int MAX_DETECTORS = 10_000;

  /** Bins of the polarisation angle. */
  public static final int MAX_ANGLE_BINS = 1 << 20;

  public static final double MAX_SAMPLE_RATE_HZ = 1e5;

  private Limits() {}
}
