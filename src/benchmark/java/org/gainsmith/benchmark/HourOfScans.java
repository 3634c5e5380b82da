package org.gainsmith.benchmark;

import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;

/** One detector's hour at 32.5 Hz and nside 512: sixty circles of 85° about a fixed axis. */
public final class HourOfScans {
  public static final int SAMPLES = 117_000;
  static final double RATE_HZ = 32.5;
  static final int NSIDE = 512;

  private static final double RADIANS_PER_SAMPLE = 2 * Math.PI / (60.007 * RATE_HZ);
  private static final double OPENING = Math.toRadians(85);
  private static final double TILT = Math.toRadians(30);

  private HourOfScans() {}

  /** Ten samples in every ten thousand are flagged. */
  public static Samples samples() {
    Samples samples = new Samples();
    samples.reset(SAMPLES, new AngleGrid(4096, -0.5));
    Healpix grid = new Healpix(NSIDE);
    RandomStream random = RandomStream.of(1);
    for (int i = 0; i < SAMPLES; i++) {
      double phase = i * RADIANS_PER_SAMPLE;
      double across = Math.sin(OPENING) * Math.cos(phase);
      double x = Math.cos(OPENING) * Math.cos(TILT) - across * Math.sin(TILT);
      double z = Math.cos(OPENING) * Math.sin(TILT) + across * Math.cos(TILT);
      samples.pixels()[i] = grid.pixel(x, Math.sin(OPENING) * Math.sin(phase), z);
      double psi = Math.atan2(Math.cos(TILT) * Math.sin(phase), Math.sin(TILT));
      samples.angleBins()[i] = samples.angles().bin(psi);
      samples.flags()[i] = i % 10_000 < 10 ? 1 : 0;
      samples.signal()[i] = random.nextGaussian();
    }
    return samples;
  }
}
