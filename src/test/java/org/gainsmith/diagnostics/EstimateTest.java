package org.gainsmith.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Limits lie over four standard errors out, so each has under 1 false alarm in 10⁴ seeds. */
class EstimateTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(doubles = {-0.4, 0, 0.5, 0.9})
  void matchesAnAutoregressiveProcess(double phi) {
    double[][] chains = autoregressive(4, 25_000, phi);
    Estimate estimate = Estimate.of(chains);
    double tau = (1 + phi) / (1 - phi);
    assertThat(estimate.tau()).isCloseTo(tau, withinPercentage(20));
    assertThat(estimate.ess()).isCloseTo(1e5 / tau, withinPercentage(20));
    assertThat(estimate.mcse()).isCloseTo(Math.sqrt(tau / 1e5), withinPercentage(12));
    assertThat(estimate.rhat()).isCloseTo(1, within(0.005));
    assertThat(Autocorrelation.of(chains)[2]).isCloseTo(phi * phi, within(0.02));
  }

  @Test
  void rhatNoticesAShiftATrendAndAWiderChain() {
    double[][] shifted = autoregressive(2, 2000, 0);
    Arrays.setAll(shifted[0], i -> shifted[0][i] + 1);
    double[][] trending = autoregressive(1, 4000, 0);
    Arrays.setAll(trending[0], i -> trending[0][i] + i / 2000.0);
    double[][] wider = autoregressive(2, 2000, 0);
    Arrays.setAll(wider[0], i -> wider[0][i] * 3);
    for (double[][] chains : List.of(shifted, trending, wider)) {
      assertThat(Estimate.of(chains).rhat()).isGreaterThan(1.1);
    }
    assertThat(Estimate.of(shifted).ess()).isLessThan(50);
  }

  @Test
  void ranksMakeHeavyTailsHarmless() {
    double[][] chains = autoregressive(2, 1000, 0.5);
    Estimate plain = Estimate.of(chains);
    Estimate heavy = Estimate.of(Draws.map(chains, x -> Math.sinh(10 * x)));
    assertThat(heavy.ess()).isEqualTo(plain.ess());
    assertThat(heavy.tailEss()).isEqualTo(plain.tailEss());
  }

  @Test
  void givesNoDiagnosticsThatItCannotKnow() {
    Estimate constant = Estimate.of(new double[][] {{0.1, 0.1, 0.1}, {0.1}});
    assertThat(constant)
        .isEqualTo(new Estimate(0.1, 0, Double.NaN, Double.NaN, Double.NaN, 0, Double.NaN));
    Estimate few = Estimate.of(new double[][] {{1, 2, 3}, {}});
    assertThat(List.of(few.mean(), few.sigma(), few.ess())).containsExactly(2.0, 1.0, Double.NaN);
    assertThat(Estimate.of(new double[][] {{7}}).sigma()).isNaN();
    double[][] stuck = new double[2][50];
    Arrays.fill(stuck[1], 1);
    assertThat(Estimate.of(stuck).rhat()).isGreaterThan(10);
  }

  @Test
  void aChainThatHasJustBegunDoesNotShortenTheOthers() {
    double[][] chains = autoregressive(3, 500, 0);
    double ess = Estimate.of(Arrays.copyOf(chains, 2)).ess();
    chains[2] = Arrays.copyOf(chains[2], 3);
    assertThat(Estimate.of(chains).ess()).isEqualTo(ess);
  }

  @Test
  void agreesWithDirectSumsInNumPy(@TempDir Path folder) throws IOException {
    double[][] chains = Draws.map(autoregressive(3, 301, 0.7), x -> Math.rint(9 * Math.exp(x)));
    Files.writeString(folder.resolve("x.json"), Arrays.deepToString(chains));
    String printed =
        Python.run(
            folder,
            """
            import json, numpy as np
            from scipy.stats import norm, rankdata
            x = np.array(json.load(open("x.json")))
            halves = np.vstack([x[:, :150], x[:, -150:]])
            z = lambda a: norm.ppf((rankdata(a).reshape(a.shape) - 3 / 8) / (a.size + 1 / 4))
            within = lambda a: a.var(1, ddof=1).mean()
            pooled = lambda a: a.var(1).mean() + a.mean(1).var(ddof=1)
            rhat = lambda a: np.sqrt(pooled(a) / within(a))
            def ess(a):
                c = np.mean([np.correlate(r - r.mean(), r - r.mean(), "full")[149:] for r in a], 0)
                rho = np.r_[1, 1 - (within(a) - c[1:] / 150) / pooled(a)]
                pairs = rho[0::2] + rho[1::2]
                k = np.argmax(pairs <= 0)
                assert k > 0
                return a.size / (2 * np.minimum.accumulate(pairs[:k]).sum() - 1 + max(rho[2 * k], 0))
            print(ess(z(halves)), min(ess(1.0 * (halves <= q)) for q in np.quantile(x, [.05, .95])),
                  max(rhat(z(halves)), rhat(z(abs(halves - np.median(x))))),
                  x.std(ddof=1) / np.sqrt(ess(halves)))
            """,
            "numpy",
            "scipy");
    Estimate e = Estimate.of(chains);
    assertThat(new double[] {e.ess(), e.tailEss(), e.rhat(), e.mcse()})
        .containsExactly(
            Arrays.stream(printed.split(" ", -1)).mapToDouble(Double::parseDouble).toArray(),
            within(1e-8));
  }

  /** Stationary chains of unit variance. */
  private double[][] autoregressive(int count, int length, double phi) {
    double[][] chains = new double[count][length];
    for (double[] chain : chains) {
      chain[0] = random.nextGaussian();
      for (int i = 1; i < length; i++) {
        chain[i] = phi * chain[i - 1] + Math.sqrt(1 - phi * phi) * random.nextGaussian();
      }
    }
    return chains;
  }
}
