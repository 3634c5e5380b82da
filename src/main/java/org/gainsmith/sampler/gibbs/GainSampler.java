package org.gainsmith.sampler.gibbs;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.GlobalPosterior;

/** Samples the gains under a known sky, from Gram matrices alone: a sweep costs O(PIDs). */
public final class GainSampler implements Sampler {
  private final long seed;
  private final Setup setup;
  private final Sweep sweep;
  private final Recorder recorder;
  private final List<String> warnings;

  private GainSampler(long seed, Setup setup) {
    this.seed = seed;
    this.setup = setup;
    sweep = new Sweep(setup);
    recorder = new Recorder(setup);
    warnings = Warnings.of(setup.posterior());
  }

  /**
   * Spreads the detectors over the team and fixes the setup. Every rank of the team calls it.
   *
   * @param stored an earlier run's {@link #setup()}, which is then used as it is
   */
  public static GainSampler prepare(
      List<ReducedBand> bands,
      GainModel model,
      long seed,
      Resources resources,
      Optional<StoredArrays> stored) {
    StoredArrays arrays = stored.orElse(StoredArrays.NONE);
    DetectorPool pool = DetectorPool.of(bands, model, resources, arrays);
    return new GainSampler(
        seed, stored.isPresent() ? SetupFormat.load(pool, model, arrays) : WarmUp.run(pool, model));
  }

  @Override
  public List<Quantity> quantities() {
    return recorder.quantities();
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public Map<String, double[]> setup() {
    return SetupFormat.save(setup);
  }

  @Override
  public Chain start(int chain) {
    return new GainChain(chain, setup.start().copy());
  }

  @Override
  public Chain resume(int chain, StoredArrays checkpoint) {
    GlobalPosterior posterior = setup.posterior();
    return new GainChain(
        chain, StateFormat.CHECKPOINT.load(posterior.pool(), posterior.parameters(), checkpoint));
  }

  /** This rank's wall time in each step of the sweeps so far, in seconds. */
  public Map<String, Double> timings() {
    return sweep.seconds();
  }

  private final class GainChain implements Chain {
    private final int number;
    private final ChainState state;

    GainChain(int number, ChainState state) {
      this.number = number;
      this.state = state;
    }

    @Override
    public Map<String, double[]> sweep(int iteration) {
      return recorder.record(state, sweep.run(state, RandomStream.of(seed, number, iteration)));
    }

    @Override
    public Map<String, double[]> checkpoint() {
      return StateFormat.CHECKPOINT.save(setup.posterior().pool(), state);
    }
  }
}
