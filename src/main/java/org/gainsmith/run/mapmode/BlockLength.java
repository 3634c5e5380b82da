package org.gainsmith.run.mapmode;

import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.Readings;
import org.gainsmith.signal.AngleTables;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.ScanReader;

/**
 * Chooses how many samples are averaged in map mode: those of a second, or fewer if the scan then
 * crosses over two pixels, or if ψ turns so fast that Q and U average out, as under a spinning
 * half-wave plate. Longer blocks would hide the map's finest modes, which could then not mix.
 */
public final class BlockLength {
  private static final double PIXELS_PER_BLOCK = 2;

  /** The share of the samples' weight on Q and U that blocks must keep; errors grow by 5 %. */
  private static final double LEAST_POLARISED_SHARE = 0.9;

  private BlockLength() {}

  /**
   * Rank 0 chooses for all, from the band's first accepted PID. Collective.
   *
   * @param readings release 0.1.0 took no account of ψ, and its chains go on with its blocks
   */
  static BlockGrid of(MappedBand band, ReducedBand reduced, Readings readings, Communicator ranks) {
    double samples = ranks.sum(ranks.rank() == 0 ? inFirstPid(band, reduced, readings) : 0);
    return new BlockGrid((int) samples, band.input().source().sampleRateHz());
  }

  private static int inFirstPid(MappedBand mapped, ReducedBand reduced, Readings readings) {
    BandInput band = mapped.input();
    for (int detector = 0; detector < reduced.detectors().size(); detector++) {
      DetectorGrams grams = reduced.loader().apply(detector);
      for (int i = 0; i < grams.pids().length; i++) {
        if (grams.status()[i] == PidStatus.ACCEPTED) {
          Samples samples = new Samples();
          try (ScanReader reader = band.source().open()) {
            reader.read(grams.pids()[i]).load(detector, samples);
          }
          return readings == Readings.CORRECTED
              ? samples(band, samples, mapped.spec().nside())
              : forPixels(band, samples, mapped.spec().nside());
        }
      }
    }
    return BlockGrid.of(band.source().sampleRateHz()).samplesPerBlock();
  }

  /** The samples in a block that suit one scan, for a map of this nside. */
  public static int samples(BandInput band, Samples samples, int nside) {
    return forAngles(samples, band.flagMask(), forPixels(band, samples, nside));
  }

  private static int forPixels(BandInput band, Samples samples, int nside) {
    Healpix pointing = new Healpix(band.source().nside());
    Healpix map = new Healpix(nside);
    double[] centre = new double[3];
    int flagMask = band.flagMask();
    int good = 0;
    int visits = 0;
    for (int i = 0, last = -1; i < samples.count(); i++) {
      int seen = samples.pixels()[i];
      if ((samples.flags()[i] & flagMask) == 0 && seen >= 0 && seen < pointing.pixels()) {
        pointing.centre(seen, centre);
        int pixel = map.pixel(centre[0], centre[1], centre[2]);
        visits += pixel == last ? 0 : 1;
        last = pixel;
        good++;
      }
    }
    int longest = BlockGrid.of(band.source().sampleRateHz()).samplesPerBlock();
    long wanted = visits == 0 ? longest : Math.round(PIXELS_PER_BLOCK * good / visits);
    return (int) Math.min(Math.min(longest, Character.MAX_VALUE), Math.max(1, wanted));
  }

  /**
   * The longest block, up to a limit, that keeps the polarisation. A block of n good samples weighs
   * |Σ e^(2iψ)|²/n on Q and U, where its samples apart would weigh n.
   */
  static int forAngles(Samples samples, int flagMask, int longest) {
    AngleTables.Table doubled = new AngleTables(2).of(samples.angles());
    int count = samples.count();
    // Each holds the sum over the good samples before an index.
    double[] cos = new double[count + 1];
    double[] sin = new double[count + 1];
    int[] good = new int[count + 1];
    for (int i = 0; i < count; i++) {
      int bin = samples.angleBins()[i];
      boolean used = (samples.flags()[i] & flagMask) == 0 && bin >= 0 && bin < doubled.cos().length;
      cos[i + 1] = cos[i] + (used ? doubled.cos()[bin] : 0);
      sin[i + 1] = sin[i] + (used ? doubled.sin()[bin] : 0);
      good[i + 1] = good[i] + (used ? 1 : 0);
    }
    for (int length = 2; length <= longest; length++) {
      double weight = 0;
      for (int from = 0; from < count; from += length) {
        int to = Math.min(count, from + length);
        double c = cos[to] - cos[from];
        double s = sin[to] - sin[from];
        weight += (c * c + s * s) / Math.max(1, good[to] - good[from]);
      }
      if (weight < LEAST_POLARISED_SHARE * good[count]) {
        return length - 1;
      }
    }
    return longest;
  }
}
