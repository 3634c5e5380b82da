package org.gainsmith.sampler.gibbs;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.PowerLaw;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.drift.GainEvents;
import org.gainsmith.sampler.drift.GainSpectrum;
import org.gainsmith.sampler.drift.Hyperprior;
import org.gainsmith.sampler.drift.SpectrumBins;
import org.gainsmith.sampler.jumps.FeatureSearch;
import org.gainsmith.sampler.jumps.GainFeatures;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.jumps.RawGains;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.DriftStep;

/** Gives one detector its first jumps, events, prior and drift, at the θ of a state. */
record DetectorStart(GainModel model, Parameters parameters) {
  private static final int PRIOR_DRAWS = 12;

  /** A smaller error of the first estimate is left to the warm-up's climbs. */
  private static final double LARGE_ERROR = 0.02;

  private static final double LARGE_EXCURSION = 0.05;

  /**
   * The detector's first gain, corrected if a large jump or excursion has thrown it off: that is a
   * weighted mean, and the model's mean gain is a plain one.
   */
  double firstGain(DetectorShare detector) {
    double[] theta = parameters.initial();
    double meanGain = parameters.local(theta, detector.number()).meanGainOverG0();
    RawGains raw = rawGains(detector, new DriftStep(model, parameters).data(detector, theta));
    double error = raw.plainMean(LARGE_ERROR * meanGain) / meanGain;
    return detector.firstGain() * (Math.abs(error) > LARGE_ERROR ? 1 + error : 1);
  }

  private static RawGains rawGains(DetectorShare detector, DriftData data) {
    Slice slice = detector.grid().slice();
    return RawGains.of(slice.join(data.weights()), slice.join(data.projections()));
  }

  /** Sets them in the state, with the drift at its mean; returns the step that moves the jumps. */
  JumpStep fit(DetectorShare detector, ChainState state) {
    return fit(detector, state, UnaryOperator.identity());
  }

  /** The same under the nominal sky, whose errors would pass for small events. */
  void fitRoughly(DetectorShare detector, ChainState state) {
    fit(detector, state, events -> events.excursionsAbove(LARGE_EXCURSION));
  }

  private JumpStep fit(DetectorShare detector, ChainState state, UnaryOperator<GainEvents> kept) {
    DriftStep drifts = new DriftStep(model, parameters);
    DriftData data = drifts.data(detector, state.theta());
    DriftGrid grid = detector.grid();
    RawGains raw = rawGains(detector, data);
    int[] listed =
        model.smoother() == Smoother.NONE ? new int[0] : WarmUp.listedJumps(detector, model);
    boolean search = model.findJumps() && model.smoother() != Smoother.NONE;
    double meanGain = parameters.local(state.theta(), detector.number()).meanGainOverG0();
    GainFeatures features = new FeatureSearch(grid, search).of(raw, meanGain, listed);
    GainEvents events =
        model.smoother() == Smoother.WIENER ? kept.apply(features.events()) : GainEvents.NONE;
    double[] values = new double[grid.slice().size()];
    events.addTo(grid, values, 1);
    grid.centre(values);
    state.setPrior(detector, firstPrior(detector, features));
    state.setDrift(
        detector, new Drift(values, features.jumps(), new double[features.jumps().length], events));
    drifts.settle(detector, state);
    return features.jumpStep();
  }

  private DriftPrior firstPrior(DetectorShare detector, GainFeatures features) {
    double unit = parameters.priorUnit(detector.number());
    if (model.prior().isPresent()) {
      PowerLaw law = model.prior().get();
      double fraction =
          law.absolute() ? law.sigma0() / Math.abs(detector.firstGain()) : law.sigma0();
      return new DriftPrior(detector.grid(), unit * fraction, law.alpha());
    }
    SpectrumBins bins = new SpectrumBins(detector.grid(), features.lineFrequencies());
    return new DriftPrior(detector.grid(), bins, new Hyperprior(unit).clamped(features.spectrum()));
  }

  /** A few draws bring a learnt prior near enough to its posterior for the ridge to suit it. */
  void tunePrior(DetectorShare detector, ChainState state) {
    DriftStep drifts = new DriftStep(model, parameters);
    DriftData data = drifts.data(detector, state.theta());
    Drift mean = state.drift(detector);
    JumpStep still = new JumpStep(mean.jumps(), mean.jumps());
    RandomStream random = RandomStream.of(detector.number());
    state.setDrift(detector, drifts.system(detector, state, data).draw(mean, random.child(0)));
    List<GainSpectrum> spectra = new ArrayList<>();
    for (int i = 0; i < PRIOR_DRAWS; i++) {
      drifts.draw(detector, state, data, still, random.child(i + 2));
      spectra.add(state.prior(detector).spectrum());
    }
    GainSpectrum typical =
        GainSpectrum.smoothTypical(spectra.subList(PRIOR_DRAWS / 3, PRIOR_DRAWS));
    state.setPrior(
        detector,
        new DriftPrior(detector.grid(), state.prior(detector).bins().orElseThrow(), typical));
    state.setDrift(
        detector,
        drifts.system(detector, state, data).draw(state.drift(detector), random.child(1)));
  }
}
