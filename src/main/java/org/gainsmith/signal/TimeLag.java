package org.gainsmith.signal;

import org.gainsmith.numerics.Cholesky;
import org.gainsmith.sky.Dipole;

/**
 * What a lag τ of the signal behind the pointing adds to the data: −τ·ds/dt, with s the orbital and
 * Solar dipoles.
 *
 * <p>While the line of sight n turns at the angular velocity ω, a dipole D·n changes at the rate (D
 * × ω)·n, which is again a dipole. That one is fitted here to differences of the block averages.
 * The differences themselves would make a poor template: they are ragged with pixels and flags, and
 * noise in a template biases its amplitude toward zero.
 */
public final class TimeLag {
  /** Comes after a band's other templates. */
  public static final Template TEMPLATE = new Template("time_lag", Template.Kind.TIME_LAG, 0);

  /** Differences reach this far along the scan to either side, so that pixels hardly matter. */
  private static final double REACH_RADIANS = 0.15;

  /** About one turn, in which a precessing spin axis moves little. */
  private static final int REACHES_PER_STRETCH = 32;

  /** The weight, in blocks, that holds a fit to its start in directions that a scan leaves open. */
  private static final double DAMPING = 0.02;

  private static final int PROBES = 64;
  private static final double[] SOLAR_KELVIN = Dipole.solarKelvin();

  private final int blocks;
  private final int[] counts;
  private final double[] orbital;
  private final double[] x;
  private final double[] y;
  private final double[] z;
  private final double blockSeconds;
  private final int reach;

  private TimeLag(BlockSeries series, double blockSeconds) {
    blocks = series.blocks();
    counts = series.counts();
    orbital = series.column(TemplateLayout.ORBITAL);
    x = series.column(TemplateLayout.SOLAR_X);
    y = series.column(TemplateLayout.SOLAR_Y);
    z = series.column(TemplateLayout.SOLAR_Z);
    this.blockSeconds = blockSeconds;
    int steps = 1;
    while (8 * steps < blocks && meanChord(steps) < REACH_RADIANS) {
      steps *= 2;
    }
    reach = steps;
  }

  /** The vector v, in K/s, for which v·n follows ds/dt best over the whole PID. */
  public static double[] dipoleRate(BlockSeries series, double blockSeconds) {
    return new TimeLag(series, blockSeconds).fit(0, series.blocks(), new double[3]);
  }

  /** Adds −ds/dt, in K per second of lag, as the series' last template. */
  static void addColumn(BlockSeries series, double blockSeconds) {
    new TimeLag(series, blockSeconds).fill(series.addTemplate());
  }

  private void fill(double[] column) {
    double[] overall = fit(0, blocks, new double[3]);
    long stretches = Math.max(1, blocks / (REACHES_PER_STRETCH * reach));
    for (int stretch = 0; stretch < stretches; stretch++) {
      int from = (int) ((long) stretch * blocks / stretches);
      int to = (int) ((stretch + 1L) * blocks / stretches);
      double[] rate = fit(from, to, overall);
      for (int t = from; t < to; t++) {
        column[t] = -along(rate, t);
      }
    }
  }

  /** The usual distance between lines of sight this many blocks apart; zero if none is known. */
  private double meanChord(int steps) {
    double total = 0;
    int pairs = 0;
    for (int t = steps; t < blocks; t += Math.max(1, blocks / PROBES)) {
      if (counts[t] > 0 && counts[t - steps] > 0) {
        double dx = x[t] - x[t - steps];
        double dy = y[t] - y[t - steps];
        double dz = z[t] - z[t - steps];
        total += Math.sqrt(dx * dx + dy * dy + dz * dz);
        pairs++;
      }
    }
    return total / Math.max(1, pairs);
  }

  /** Least squares over the blocks from {@code from} to {@code to}, damped toward a start. */
  private double[] fit(int from, int to, double[] start) {
    double xx = DAMPING;
    double yy = DAMPING;
    double zz = DAMPING;
    double xy = 0;
    double xz = 0;
    double yz = 0;
    double alongX = DAMPING * start[0];
    double alongY = DAMPING * start[1];
    double alongZ = DAMPING * start[2];
    double perSecond = 1 / (2 * reach * blockSeconds);
    int end = Math.min(to, blocks - reach);
    int step = Math.max(1, reach / 2);
    for (int t = Math.max(from, reach); t < end; t += step) {
      if (counts[t] > 0 && counts[t - reach] > 0 && counts[t + reach] > 0) {
        double rate = (dipolesKelvin(t + reach) - dipolesKelvin(t - reach)) * perSecond;
        xx += x[t] * x[t];
        xy += x[t] * y[t];
        yy += y[t] * y[t];
        xz += x[t] * z[t];
        yz += y[t] * z[t];
        zz += z[t] * z[t];
        alongX += x[t] * rate;
        alongY += y[t] * rate;
        alongZ += z[t] * rate;
      }
    }
    double[] projection = {alongX, alongY, alongZ};
    return Cholesky.of(new double[][] {{xx}, {xy, yy}, {xz, yz, zz}})
        .map(normal -> normal.solve(projection))
        .orElse(start);
  }

  private double dipolesKelvin(int t) {
    return orbital[t] + along(SOLAR_KELVIN, t);
  }

  private double along(double[] vector, int t) {
    return vector[0] * x[t] + vector[1] * y[t] + vector[2] * z[t];
  }
}
