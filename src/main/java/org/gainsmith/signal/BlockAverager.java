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
  /** Samples whose places in a table are found together; the list stays in the fastest cache. */
  private static final int BATCH = 1024;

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
    places = new int[Math.max(1, BATCH / samplesPerBlock) * samplesPerBlock];
    table = TemplateTable.of(model, places.length);
  }

  /**
   * Fills {@code into} with the averages of one detector's samples in one PID.
   *
   * @param detector its index in the band
   */
  public void average(
      Samples samples, int detector, double[] velocityMetresPerSecond, BlockSeries into) {
    into.reset(model.columns(), -Math.floorDiv(-samples.count(), samplesPerBlock));
    table.start(
        samples, detector, OrbitalDipole.of(velocityMetresPerSecond, model.quadrupoleFactor()));
    int block = 0;
    for (int first = 0; first < samples.count(); first += places.length) {
      int length = Math.min(places.length, samples.count() - first);
      table.locate(first, length, flagMask, places);
      for (int from = 0; from < length; from += samplesPerBlock) {
        table.average(first, places, from, Math.min(length, from + samplesPerBlock), into, block++);
      }
    }
    if (model.timeLag()) {
      TimeLag.addColumn(into, blockSeconds);
    }
  }
}
