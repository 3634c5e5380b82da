package org.gainsmith.chain;

import java.util.List;
import org.gainsmith.chain.store.StoredRun;

/**
 * One detector's total gain on its band's grid of PIDs, in data units per K.
 *
 * @param sigma NaN if there is only one draw
 * @param chainMeans the means of the first few chains that have kept draws
 * @param first the first chain's first sample
 * @param previous its sample before the last, or the last if that is the only one
 * @param last its last sample
 * @param probes the gain at a few accepted PIDs, labelled by PID, to judge the drift's mixing by
 */
public record GainPosterior(
    double[] mean,
    double[] sigma,
    List<ChainMean> chainMeans,
    double[] first,
    double[] previous,
    double[] last,
    List<Series> probes) {

  /** The mean over one chain's kept draws; {@code chain} is its index in the {@link StoredRun}. */
  public record ChainMean(int chain, float[] offsetFromMean) {}
}
