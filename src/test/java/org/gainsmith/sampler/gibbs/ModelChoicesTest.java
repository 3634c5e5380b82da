package org.gainsmith.sampler.gibbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.Models;
import org.gainsmith.sampler.Trace;
import org.gainsmith.simulation.SyntheticGrams;
import org.junit.jupiter.api.Test;

/** Each choice in the gain model does what it promises. Checks at 4.5 σ err once in 1e5. */
class ModelChoicesTest {
  private static final double SIGMA0 = 1e-5;
  private static final int JUMP = 420;

  private static SyntheticGrams band(int pids, double years) {
    return new SyntheticGrams(
        "030", new double[] {0.08, 0.03}, pids, years, 2e-6, SIGMA0, -2.5, 0.05, 1);
  }

  private final SyntheticGrams band = band(1000, 1);

  private double[] stepped(int detector) {
    double[] gains = band.gains(detector);
    Arrays.setAll(gains, j -> gains[j] + (j >= JUMP ? 0.012 * band.meanGains()[detector] : 0));
    return gains;
  }

  private static double error(Trace trace, IntFunction<double[]> truth) {
    return Math.hypot(trace.rmsError(0, truth.apply(0)), trace.rmsError(1, truth.apply(1)));
  }

  @Test
  void theLearntPriorMixesAndDoesAsWellAsTheTrueOne() {
    Trace learnt = new Models().run(1500, band.reduced());
    for (int detector = 0; detector < 2; detector++) {
      assertThat(learnt.efficiency(ArrayNames.PRIOR_SIGMA0, detector)).isGreaterThan(0.05);
      assertThat(learnt.efficiency(ArrayNames.PRIOR_ALPHA, detector)).isGreaterThan(0.05);
      assertEquals(
          -2.5,
          learnt.mean(ArrayNames.PRIOR_ALPHA, detector),
          4.5 * learnt.sigma(ArrayNames.PRIOR_ALPHA, detector));
    }
    assertThat(learnt.efficiency(ArrayNames.G0, 0)).isGreaterThan(0.5);
    Trace known = Models.fixedPrior(SIGMA0).run(500, band.reduced());
    assertThat(error(learnt, band::gains)).isLessThan(1.2 * error(known, band::gains));
  }

  @Test
  void aJumpDoesNoHarmOnceFoundOrListed() {
    double without = error(Models.fixedPrior(SIGMA0).run(200, band.reduced()), band::gains);
    Models ignoring = Models.fixedPrior(SIGMA0);
    ignoring.findJumps = false;
    assertThat(error(ignoring.run(200, band.reduced(this::stepped)), this::stepped))
        .isGreaterThan(1.5 * without);
    Models listing = Models.fixedPrior(SIGMA0);
    listing.findJumps = false;
    listing.listedJumps = Map.of(0, List.of(JUMP + 1), 1, List.of(JUMP + 1));
    for (Models models : List.of(Models.fixedPrior(SIGMA0), new Models(), listing)) {
      Trace trace = models.run(200, band.reduced(this::stepped));
      assertThat(error(trace, this::stepped)).isLessThan(1.5 * without);
      assertThat(trace.draws().get(0).get(ArrayNames.JUMP_PID)).containsExactly(JUMP + 1, JUMP + 1);
      assertEquals(
          0.012, trace.mean(ArrayNames.JUMP_SIZE, 1), 4.5 * trace.sigma(ArrayNames.JUMP_SIZE, 1));
    }
  }

  @Test
  void theWienerFilterBeatsTheBoxcarWhichBeatsNoSmoothing() {
    double[] errors = new double[3];
    List<Smoother> order = List.of(Smoother.WIENER, Smoother.BOXCAR, Smoother.NONE);
    for (int i = 0; i < errors.length; i++) {
      Models models = Models.fixedPrior(SIGMA0);
      models.smoother = order.get(i);
      errors[i] = error(models.run(300, band.reduced()), band::gains);
    }
    assertThat(errors).isSorted();
    assertThat(errors[2]).isGreaterThan(2 * errors[1]);
  }

  @Test
  void thePapersStepRunsOverYearsAndExplainsWhereItDiverges() {
    Models models = Models.fixedPrior(SIGMA0);
    models.calibrator = Calibrator.PAPER;
    Trace trace = models.run(500, band(400, 4).reduced());
    // The fixed Solar dipole is 0.1 % too bright.
    assertEquals(0.055, trace.mean(ArrayNames.G0, 0), 0.003 * 0.055);
    assertThat(trace.sigma(ArrayNames.G0, 0)).isPositive();
    assertThatThrownBy(() -> models.run(10, band(100, 0.5).reduced()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("gain.calibrator", "diverges", "030", "each sweep multiplies");
    // With drifts conditioned on their zero sum, g0 runs away over this span.
    assertEquals(
        0.055, models.run(3000, band(100, 1.14).reduced()).mean(ArrayNames.G0, 0), 0.005 * 0.055);
  }

  @Test
  void aShortSpanIsWarnedAboutAndAHopelessOneHoldsTheSkyFixed() {
    assertThat(new Models().prepare(band(100, 0.5).reduced()).warnings()).isEmpty();
    assertThat(new Models().prepare(band(1000, 0.15).reduced()).warnings())
        .singleElement()
        .asString()
        .contains("too short", "g0 is weak", "\"total\"");
    for (int pids : new int[] {1, 2, 30}) {
      GainSampler hopeless = new Models().prepare(band(pids, 0.003).reduced());
      assertThat(hopeless.warnings()).singleElement().asString().contains("sky held fixed");
      assertEquals(0.055, Trace.of(hopeless, 50).mean(ArrayNames.G0, 0), 0.003 * 0.055);
    }
  }

  @Test
  void aDeadDetectorIsLeftOutWithAWarning() {
    SyntheticGrams small = band(100, 1);
    ReducedBand halfDead = small.reduced(i -> i == 0 ? new double[100] : small.gains(i));
    GainSampler sampler = new Models().prepare(halfDead);
    assertThat(sampler.warnings())
        .containsExactly("detector 030/d0 has no usable data and is left out");
    assertThat(sampler.setup().get(ArrayNames.ofDetector(0, ArrayNames.STATUS)))
        .contains(PidStatus.NO_SIGNAL.code())
        .doesNotContain(PidStatus.ACCEPTED.code());
    Trace trace = Trace.of(sampler, 300);
    assertThat(trace.mean(ArrayNames.MEAN_GAIN, 0)).isNaN();
    assertEquals(0.03, trace.mean(ArrayNames.G0, 0), 4.5 * trace.sigma(ArrayNames.G0, 0));
    assertThatThrownBy(() -> new Models().prepare(small.reduced(i -> new double[100])))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(
            "band 030: no detector has usable data", "no sky above the noise in");
  }

  @Test
  void thePapersPriorIsInDataUnits() {
    Models absolute = new Models();
    absolute.prior = Optional.of(new GainModel.PowerLaw(3e-4, -2.5, true));
    double[] stored =
        absolute.prepare(band(100, 1).reduced()).start(1).checkpoint().get("detector_001/prior");
    assertEquals(3e-4 / 0.055, stored[0], 0.01 * stored[0]);
  }

  @Test
  void chainsStartFromGivenGains() {
    Models models = new Models();
    double[] given =
        IntStream.range(0, 100).mapToDouble(j -> j == 7 ? Double.NaN : 0.1 + 1e-5 * j).toArray();
    models.startingGains = Map.of(0, given);
    GainSampler sampler = models.prepare(band(100, 1).reduced());
    Map<String, double[]> state = sampler.start(1).checkpoint();
    double[] theta = state.get("parameters");
    assertEquals(0.10007, theta[0] * (1 + theta[1] + state.get("detector_000/drift")[7]), 1e-12);
    Trace trace = Trace.of(sampler, 200);
    assertEquals(0.055, trace.mean(ArrayNames.G0, 0), 4.5 * trace.sigma(ArrayNames.G0, 0));
    assertThat(trace.sigma(ArrayNames.G0, 0)).isLessThan(0.003 * 0.055);
  }
}
