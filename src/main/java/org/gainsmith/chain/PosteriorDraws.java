package org.gainsmith.chain;

import java.util.Arrays;
import java.util.Optional;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.sampler.ArrayNames;

/**
 * The draws that a {@link Results} summarises: each chain's samples after its burn-in. Each call
 * reads them from the output folder. Chains and draws are counted from 0.
 */
public final class PosteriorDraws {
  /** Receives one draw of one detector's gains. */
  @FunctionalInterface
  public interface GainVisitor {
    /**
     * Takes the gains, in data units per K, for each PID number from the band's first to its last.
     * The array is the visitor's to keep.
     */
    void visit(int chain, int draw, int detector, double[] gains);
  }

  private final StoredRun run;

  PosteriorDraws(StoredRun run) {
    this.run = run;
  }

  public int chains() {
    return run.chains();
  }

  /** The draws in this chain. */
  public int count(int chain) {
    return run.kept(chain);
  }

  /** The absolute gain of the band with this index, in data units per K, as [chain][draw]. */
  public double[][] g0(int band) {
    return kept(read(ArrayNames.G0).orElseThrow()[band]);
  }

  /** The Solar dipole's amplitude, as [chain][draw]; empty if the chain does not hold it. */
  public Optional<double[][]> dipoleAmplitudeMicroK() {
    return read(ArrayNames.SOLAR_DIPOLE).map(xyz -> kept(SolarDipole.amplitudesMicroK(xyz)));
  }

  /**
   * Streams the gains of every detector that was used, since all of them may not fit in memory. A
   * detector's draws come in the order of chains and draws.
   */
  public void forEachGains(GainVisitor visitor) {
    int skipped = run.skipped();
    run.forEachGains(
        (chain, sample, detector, meanGain, drift) -> {
          if (sample >= skipped) {
            double[] gains = new double[drift.length];
            Arrays.setAll(gains, j -> meanGain * (1 + (double) drift[j]));
            visitor.visit(chain, sample - skipped, detector.number(), gains);
          }
        });
  }

  private Optional<double[][][]> read(String quantity) {
    return run.description().quantity(quantity).map(run::read);
  }

  private double[][] kept(double[][] chains) {
    return Arrays.stream(chains)
        .map(all -> Arrays.copyOfRange(all, Math.min(run.skipped(), all.length), all.length))
        .toArray(double[][]::new);
  }
}
