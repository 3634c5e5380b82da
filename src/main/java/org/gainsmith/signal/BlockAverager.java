package org.gainsmith.signal;

import org.gainsmith.noise.BlockGrid;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * Averages the data and the templates over the very same good samples of each block. It allocates
 * nothing per sample, and serves one thread. With one sample per block it gives the templates of
 * each sample.
 */
public final class BlockAverager {
  private static final boolean[] NO_MARKS = {};

  private final SignalModel model;
  private final int samplesPerBlock;
  private final double blockSeconds;
  private final int flagMask;
  private final int[] places;
  private final TemplateTable table;

  public BlockAverager(SignalModel model, BlockGrid grid, int flagMask) {
    this.model = model;
    this.flagMask = flagMask;
    samplesPerBlock = grid.samplesPerBlock();
    blockSeconds = grid.blockSeconds();
    places = new int[PixelPlaces.batchLength(samplesPerBlock)];
    table = TemplateTable.of(model);
  }

  /**
   * Fills {@code into} with the averages of one detector's samples in one PID.
   *
   * @param detector its index in the band
   */
  public void average(
      Samples samples, int detector, double[] velocityMetresPerSecond, BlockSeries into) {
    average(samples, detector, velocityMetresPerSecond, into, NO_MARKS);
  }

  /** The same, and marks in {@code good}, unless that is empty, the samples that it averaged. */
  public void average(
      Samples samples,
      int detector,
      double[] velocityMetresPerSecond,
      BlockSeries into,
      boolean[] good) {
    into.reset(model.columns(), -Math.floorDiv(-samples.count(), samplesPerBlock));
    table.start(
        samples,
        detector,
        flagMask,
        OrbitalDipole.of(velocityMetresPerSecond, model.quadrupoleFactor()));
    for (int first = 0; first < samples.count(); first += places.length) {
      int length = Math.min(places.length, samples.count() - first);
      table.moveTo(first, length);
      if (good.length > 0) {
        table.writePlaces(places);
        for (int k = 0; k < length; k++) {
          good[first + k] = places[k] > 0;
        }
      }
      table.average(samplesPerBlock, into);
    }
    if (model.timeLag()) {
      TimeLag.addColumn(into, blockSeconds);
    }
  }
}
