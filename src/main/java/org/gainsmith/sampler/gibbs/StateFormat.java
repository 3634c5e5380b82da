package org.gainsmith.sampler.gibbs;

import java.util.HashMap;
import java.util.Map;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.GainEvents;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;

/** The stored arrays of a {@link ChainState}. Their names are part of the chain's format. */
public enum StateFormat {
  CHECKPOINT(""),
  /** The state in the setup, from which chains begin. */
  START("_at_start");

  private static final String THETA = "parameters";
  private static final String STEPS = "steps";

  private final String suffix;

  StateFormat(String suffix) {
    this.suffix = suffix;
  }

  /** Each array comes from one rank. */
  public Map<String, double[]> save(DetectorPool pool, ChainState state) {
    Map<String, double[]> arrays = new HashMap<>();
    if (pool.leads()) {
      arrays.put(THETA + suffix, state.theta().clone());
    }
    for (DetectorShare detector : pool.held()) {
      Drift drift = state.drift(detector);

      double[] whole = detector.grid().slice().joinOnLeader(drift.values());
      if (detector.leads()) {
        arrays.put(key(detector, ArrayNames.DRIFT), whole);
        arrays.put(key(detector, ArrayNames.JUMPS), detector.pidsAt(drift.jumps()));
        arrays.put(key(detector, STEPS), drift.steps().clone());
        PriorFormat.save(state.prior(detector))
            .forEach((name, values) -> arrays.put(key(detector, name), values));
        EventsFormat.save(detector, drift.events())
            .forEach((name, values) -> arrays.put(key(detector, name), values));
      }
    }
    arrays.values().removeIf(values -> values.length == 0);
    return arrays;
  }

  public ChainState load(DetectorPool pool, Parameters parameters, StoredArrays stored) {
    double[] theta = stored.require(THETA + suffix, parameters.size());
    ChainState state = new ChainState(theta, pool.roster().size());
    for (DetectorShare detector : pool.held()) {
      double[] whole = stored.require(key(detector, ArrayNames.DRIFT), detector.grid().length());
      int[] jumps = detector.positionsOf(stored.read(key(detector, ArrayNames.JUMPS)));
      double[] steps = stored.require(key(detector, STEPS), jumps.length);
      GainEvents events = EventsFormat.load(detector, stored, name -> key(detector, name));
      state.setDrift(detector, new Drift(detector.grid().slice().cut(whole), jumps, steps, events));
      state.setPrior(
          detector, PriorFormat.load(detector.grid(), stored, name -> key(detector, name)));
    }
    return state;
  }

  String key(DetectorShare detector, String array) {
    return detector.key(array + suffix);
  }
}
