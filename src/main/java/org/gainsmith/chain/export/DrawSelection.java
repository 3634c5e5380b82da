package org.gainsmith.chain.export;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.chain.store.StoredRun;

/**
 * Which samples of each chain an export holds.
 *
 * @param thin keep one sample in this many
 * @param lastOnly keep only each chain's newest sample, whatever else is asked
 */
public record DrawSelection(boolean withBurnIn, int thin, boolean lastOnly) {
  public static final DrawSelection AFTER_BURN_IN = new DrawSelection(false, 1, false);

  /** The samples, counted from 0. */
  int[] samples(StoredRun run, int chain) {
    int end = run.samples(chain);
    if (lastOnly) {
      return new int[] {end - 1};
    }
    int first = withBurnIn ? 0 : run.burnIn();
    return IntStream.range(first, end).filter(sample -> (sample - first) % thin == 0).toArray();
  }

  /** The indices of the chains that have a selected sample. */
  int[] chains(StoredRun run) {
    return IntStream.range(0, run.chains()).filter(c -> samples(run, c).length > 0).toArray();
  }

  /** Names one band's file of one sample, which is counted from 1. */
  interface Naming<B> {
    Path file(B band, int chain, int sample);
  }

  /** The files of an export that has one for each band and selected sample. */
  <B> List<Path> files(StoredRun run, List<B> bands, Naming<B> naming) {
    List<Path> files = new ArrayList<>();
    for (int chain : chains(run)) {
      for (int sample : samples(run, chain)) {
        bands.forEach(band -> files.add(naming.file(band, chain, sample + 1)));
      }
    }
    return files;
  }

  long count(StoredRun run) {
    return IntStream.range(0, run.chains()).mapToLong(c -> samples(run, c).length).sum();
  }
}
