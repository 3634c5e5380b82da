package org.gainsmith.run.mapmode;

import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.ScanReader;

/**
 * Chooses how many samples are averaged in map mode: those of a second, or fewer if the scan then
 * crosses over two pixels. Longer blocks would hide the map's finest modes, which could then not
 * mix.
 */
final class BlockLength {
  private static final double PIXELS_PER_BLOCK = 2;

  private BlockLength() {}

  /** Rank 0 chooses for all. Collective. */
  static BlockGrid of(MappedBand band, ReducedBand reduced, Communicator ranks) {
    double samples =
        ranks.sum(ranks.rank() == 0 ? samples(band.input(), reduced, band.spec().nside()) : 0);
    return new BlockGrid((int) samples, band.input().source().sampleRateHz());
  }

  /** Measures the scan's speed in the band's first accepted PID. */
  private static int samples(BandInput band, ReducedBand reduced, int nside) {
    int longest = BlockGrid.of(band.source().sampleRateHz()).samplesPerBlock();
    for (int detector = 0; detector < reduced.detectors().size(); detector++) {
      DetectorGrams grams = reduced.loader().apply(detector);
      for (int i = 0; i < grams.pids().length; i++) {
        if (grams.status()[i] == PidStatus.ACCEPTED) {
          double perPixel = samplesPerPixel(band, detector, grams.pids()[i], nside);
          long wanted = Math.max(1, Math.round(PIXELS_PER_BLOCK * perPixel));
          return (int) Math.min(Math.min(longest, Character.MAX_VALUE), wanted);
        }
      }
    }
    return longest;
  }

  private static double samplesPerPixel(BandInput band, int detector, int pid, int nside) {
    Samples samples = new Samples();
    try (ScanReader reader = band.source().open()) {
      reader.read(pid).load(detector, samples);
    }
    Healpix pointing = new Healpix(band.source().nside());
    Healpix map = new Healpix(nside);
    double[] centre = new double[3];
    int flagMask = band.flagMask();
    int good = 0;
    int visits = 0;
    for (int i = 0, last = -1; i < samples.count(); i++) {
      if ((samples.flags()[i] & flagMask) == 0) {
        pointing.centre(samples.pixels()[i], centre);
        int pixel = map.pixel(centre[0], centre[1], centre[2]);
        visits += pixel == last ? 0 : 1;
        last = pixel;
        good++;
      }
    }
    return (double) good / visits;
  }
}
