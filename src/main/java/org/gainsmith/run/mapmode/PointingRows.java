package org.gainsmith.run.mapmode;

import java.util.Arrays;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.signal.AngleTables;
import org.gainsmith.signal.PixelPlaces;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.ExactPointing;
import org.gainsmith.tod.Samples;

/**
 * Cuts a scan's good samples into {@link MapScan.Segments} on one map's grid. One object serves one
 * thread.
 */
final class PointingRows implements PixelPlaces.Table {
  private final Healpix pointing;
  private final Healpix map;
  private final AngleTables doubledAngles = new AngleTables(2);
  private final double[] centre = new double[3];

  /** The place that it gives a pixel of the pointing is 1 + the map's pixel in which that lies. */
  private final PixelPlaces inMap;

  /** For each of the map's pixels, its place among the present scan's, or −1. */
  private final int[] placeOfPixel;

  private int[] pixels = new int[256];
  private int placesUsed;
  private MapScan.Segments room = room(0);

  PointingRows(int pointingNside, int mapNside) {
    pointing = new Healpix(pointingNside);
    map = new Healpix(mapNside);
    placeOfPixel = new int[map.pixels()];
    inMap = new PixelPlaces(pointing, this);
    Arrays.fill(placeOfPixel, -1);
  }

  private static MapScan.Segments room(int size) {
    return new MapScan.Segments(
        new char[0], new int[size], new char[size], new short[size], new short[size]);
  }

  /** The pointing rows of a scan whose good samples are marked. */
  MapScan.Segments segments(Samples samples, boolean[] good, int samplesPerBlock) {
    Arrays.stream(pixels, 0, placesUsed).forEach(pixel -> placeOfPixel[pixel] = -1);
    placesUsed = 0;
    int count = samples.count();
    if (room.places().length < count) {
      room = room(Samples.capacityFor(count));
    }
    AngleTables.Table angles = doubledAngles.of(samples.angles());
    double unit =
        samples.exactPointing().map(ExactPointing::polarisationEfficiency).orElse(1.0)
            / MapScan.ANGLE_UNIT;
    int[] bins = samples.angleBins();
    char[] perBlock = new char[-Math.floorDiv(-count, samplesPerBlock)];
    int batch = PixelPlaces.batchLength(samplesPerBlock);
    int[] located = {};
    inMap.start(samples);
    int size = 0;
    for (int block = 0, i = 0, start = -batch; block < perBlock.length; block++) {
      if (i == start + batch) {
        start = i;
        located = inMap.locate(start, Math.min(batch, count - start));
      }
      for (int end = Math.min(count, i + samplesPerBlock); i < end; ) {
        if (!good[i]) {
          i++;
          continue;
        }
        int first = i;
        int found = located[i];
        double cos = 0;
        double sin = 0;
        do {
          cos += angles.cos()[bins[i]];
          sin += angles.sin()[bins[i]];
          i++;
        } while (i < end && good[i] && located[i] == found);
        double scale = unit / (i - first);
        room.places()[size] = place(found - 1);
        room.counts()[size] = (char) (i - first);
        room.cosines()[size] = (short) Math.rint(cos * scale);
        room.sines()[size] = (short) Math.rint(sin * scale);
        perBlock[block]++;
        size++;
      }
    }
    return new MapScan.Segments(
        perBlock,
        Arrays.copyOf(room.places(), size),
        Arrays.copyOf(room.counts(), size),
        Arrays.copyOf(room.cosines(), size),
        Arrays.copyOf(room.sines(), size));
  }

  /** The map's pixel for each place of the last scan, in the order in which it met them. */
  int[] pixels() {
    return Arrays.copyOf(pixels, placesUsed);
  }

  private int place(int pixel) {
    if (placeOfPixel[pixel] < 0) {
      pixels = placesUsed < pixels.length ? pixels : Arrays.copyOf(pixels, 2 * placesUsed);
      pixels[placesUsed] = pixel;
      placeOfPixel[pixel] = placesUsed++;
    }
    return placeOfPixel[pixel];
  }

  @Override
  public void add(int[] pointingPixels, int count, int[] places) {
    for (int i = 0; i < count; i++) {
      pointing.centre(pointingPixels[i], centre);
      places[i] = 1 + map.pixel(centre[0], centre[1], centre[2]);
    }
  }

  @Override
  public void forget() {
    // The places stand for the map's pixels themselves, so nothing is held for them.
  }
}
