package org.gainsmith.run.mapmode;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sampler.linearmap.LinearBand;
import org.gainsmith.sampler.linearmap.NormalMatrix;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMask;

/**
 * The most memory that a band's normal matrix can take, which is known before any data are read.
 *
 * @param seenPixels of the sampled map's pixels, those that the mask leaves a part of
 */
public record MapSize(int pixels, int seenPixels) {
  /** Java keeps large arrays in its old generation, which is two thirds of the heap. */
  private static final double HEAP_PER_LIVE_BYTE = 1.5;

  public static MapSize of(BandInput band, int nside) {
    Healpix map = new Healpix(nside);
    SkyMask mask = band.mask().orElseGet(() -> SkyMask.all(nside));
    SkyMask fine = mask.atNside(Math.max(nside, mask.nside()));
    BitSet seen = new BitSet();
    new Healpix(fine.nside())
        .forEachCentre(
            (pixel, x, y, z) -> {
              if (fine.isGood(pixel)) {
                seen.set(map.pixel(x, y, z));
              }
            });
    return new MapSize(map.pixels(), seen.cardinality());
  }

  public double unknowns() {
    return 3.0 * seenPixels;
  }

  /** H as it is summed, on every rank, and cached. */
  public double matrixBytes() {
    return Double.BYTES * NormalMatrix.BLOCK * (seenPixels * (pixels + 1.0) / 2);
  }

  /** The triangle L, which one rank keeps. */
  public double factorBytes() {
    return Double.BYTES * unknowns() * (unknowns() + 1) / 2;
  }

  /** LAPACK works on a square copy beside the triangle, and a cached H is added to its change. */
  private double ownerPeakBytes() {
    return Math.max(3 * factorBytes(), 2 * matrixBytes());
  }

  /** The largest {@link #heapBytes} among this many ranks. */
  public static double largestHeapBytes(List<MapSize> bands, int ranks) {
    return IntStream.range(0, Math.min(ranks, bands.size()))
        .mapToDouble(rank -> heapBytes(bands, rank, ranks))
        .max()
        .orElseThrow();
  }

  /** The heap that a rank needs for these bands' matrices, which it works on one at a time. */
  static double heapBytes(List<MapSize> bands, int rank, int ranks) {
    double kept = 0;
    double working = 0;
    for (int b = 0; b < bands.size(); b++) {
      MapSize size = bands.get(b);
      boolean owns = LinearBand.owner(b, ranks) == rank;
      kept += owns ? size.factorBytes() : 0;
      working =
          Math.max(working, owns ? size.ownerPeakBytes() - size.factorBytes() : size.matrixBytes());
    }
    return HEAP_PER_LIVE_BYTE * (kept + working);
  }
}
