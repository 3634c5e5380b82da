package org.gainsmith.chain.store;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.sampler.ArrayNames;

/** One stored sample. It can be read only while {@link StoredRun#forEachSample} offers it. */
public final class StoredDraw {
  private final Hdf5Reader in;
  private final Map<String, double[]> quantities;
  private final Segment segment;
  private final int index;

  StoredDraw(Hdf5Reader in, Map<String, double[]> quantities, Segment segment, int index) {
    this.in = in;
    this.quantities = quantities;
    this.segment = segment;
    this.index = index;
  }

  /** Its place in the chain, counted from 1 as in the files. */
  public int number() {
    return index + 1;
  }

  /** One of the run's quantities, by label. */
  public double[] quantity(String name) {
    double[] all = Objects.requireNonNull(quantities.get(name), name);
    int labels = all.length / (segment.end() - segment.start());
    int from = (index - segment.start()) * labels;
    return Arrays.copyOfRange(all, from, from + labels);
  }

  /** The total gain on the band's grid of PIDs; NaN for a detector that was left out. */
  public double[] gains(DetectorInfo detector) {
    double[] gains = new double[detector.band().gridLength()];
    if (in.has(detector.array(ArrayNames.DRIFT))) {
      double meanGain = quantity(ArrayNames.MEAN_GAIN)[detector.number()];
      float[] drift = in.floatRow(detector.array(ArrayNames.DRIFT), index - segment.start());
      Arrays.setAll(gains, q -> meanGain * (1.0 + drift[q]));
    } else {
      Arrays.fill(gains, Double.NaN);
    }
    return gains;
  }

  /** One of its large arrays, such as a band's {@link ArrayNames#SKY}. */
  public float[] array(String name) {
    return in.floatRow(name, index - segment.start());
  }
}
