package org.gainsmith.sampler.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.gainsmith.numerics.RandomStream;

/**
 * The map's posterior about one state, with the correlated noise and the drifts marginalised. Its
 * precision is Σ γ²PᵀN⁻¹P − B·M⁻¹·Bᵀ, with B's columns γPᵀN⁻¹s and M the drifts' precision. Each
 * product with it is a pass over the scans, so it serves only before the chains start.
 */
public final class MarginalMap {
  private final MapConditional band;
  private final Scans scans;
  private final Gains gains;
  private final double[] map;
  private final UnaryOperator<double[][]> driftResponse;
  private final Coupling[][] couplings;
  private final PixelSums white;

  /** A scan's column of B as a scan map; and γT_kᵀN⁻¹s for each template, then sᵀN⁻¹s. */
  private record Coupling(double[] scanPixels, double[] overlaps) {}

  /** Works on a scan with the factor γ and one of a list of things, and gives a scan map. */
  @FunctionalInterface
  private interface ScanMapWork {
    double[] scanPixels(ScanWork work, HeldScan held, int which);
  }

  /**
   * Takes the state; the drifts must be at their conditional mean.
   *
   * @param driftResponse applies M⁻¹ to series laid out like the gains' factors
   */
  public MarginalMap(
      MapConditional band, Gains gains, double[] map, UnaryOperator<double[][]> driftResponse) {
    this.band = band;
    this.scans = band.scans();
    this.gains = gains;
    this.map = map;
    this.driftResponse = driftResponse;
    white = scans.precision(band.pixels(), gains);
    couplings = new Coupling[gains.factors().length][];
    Arrays.setAll(couplings, i -> new Coupling[gains.factors()[i].length]);
    scans.pass(this::couple, (held, found) -> couplings[held.detector()][held.position()] = found);
  }

  private Coupling coupling(HeldScan held) {
    return couplings[held.detector()][held.position()];
  }

  private Coupling couple(ScanWork work, HeldScan held) {
    MapScan scan = held.scan();
    double factor = gains.factor(held);
    double[] weighted = work.signal(scan, gains.coefficients(), map);
    double[] scanPixels = work.weigh(scan, factor, weighted);
    int templates = scan.dataColumn();
    double[] overlaps = new double[templates + 1];
    overlaps[templates] = scan.dot(scanPixels, map) / factor;
    for (int k = 0; k < templates; k++) {
      double overlap = scan.dotColumn(weighted, k);
      overlaps[k] = factor * overlap;
      overlaps[templates] += gains.coefficients()[k] * overlap;
    }
    return new Coupling(scanPixels, overlaps);
  }

  /** The gradient of ln L by the map; solving for it gives the step to the map's mean. */
  public double[] gradient() {
    double[] rightHandSide =
        binned(
            1,
            (work, held, only) ->
                work.weigh(held.scan(), gains.factor(held), work.residual(held, gains, map)))[0];
    scans.ranks().sum(rightHandSide);
    band.external()
        .ifPresent(
            term -> term.addTransposed(band.externalResidual(term, map, gains), rightHandSide));
    return rightHandSide;
  }

  /**
   * The right-hand sides with which the map takes up a rise in each template's coefficient, and in
   * the gain of each of these detectors against the first.
   */
  public List<double[]> rightHandSides(int[] detectors) {
    int templates = gains.coefficients().length;
    List<double[]> all = new ArrayList<>();
    double[][] direct =
        binned(templates, (work, held, k) -> weighTwice(work, held, work.template(held.scan(), k)));
    for (int k = 0; k < templates; k++) {
      int column = k;
      double[] rightHandSide = direct[k];
      finish(rightHandSide, held -> coupling(held).overlaps[column]);
      band.external()
          .ifPresent(term -> term.addTransposed(band.externalTemplate(column), rightHandSide));
      all.add(rightHandSide);
    }
    for (int i = 1; i < detectors.length; i++) {
      int rises = detectors[i];
      ToDoubleFunction<HeldScan> change =
          held -> held.detector() == rises ? 1 : held.detector() == detectors[0] ? -1 : 0;
      double[] rightHandSide = new double[map.length];
      for (HeldScan held : scans.held()) {
        held.scan().addTo(rightHandSide, change.applyAsDouble(held), coupling(held).scanPixels);
      }
      finish(
          rightHandSide, held -> change.applyAsDouble(held) * coupling(held).overlaps[templates]);
      all.add(rightHandSide);
    }
    return all;
  }

  /**
   * The right-hand side B·M⁻¹·A^½η with which the map takes up a drift fitted to white noise. The
   * response to it lies mostly in the modes that drifts mimic best, which are those that mix most
   * slowly.
   */
  public double[] rightHandSideOfRandomDrift(RandomStream random) {
    int last = gains.coefficients().length;
    double[] rightHandSide = new double[map.length];
    finish(
        rightHandSide,
        held ->
            Math.sqrt(Math.max(0, coupling(held).overlaps[last]))
                * random.child(held.detector()).gaussianAt(held.pid()));
    return rightHandSide;
  }

  /** The precision times each of these maps. */
  public double[][] times(double[][] maps) {
    double[][] products =
        binned(
            maps.length,
            (work, held, k) -> weighTwice(work, held, work.project(held.scan(), maps[k])));
    for (int k = 0; k < maps.length; k++) {
      double[] x = maps[k];
      double[] product = products[k];
      finish(product, held -> held.scan().dot(coupling(held).scanPixels, x));
      band.external().ifPresent(term -> term.addTransposed(term.observe(x), product));
    }
    return products;
  }

  /** Applies the inverse of the white-noise precision, which bounds the true one from above. */
  public UnaryOperator<double[]> preconditioner() {
    MapSpace.Inverse inverse = band.space().new Inverse(white);
    return rightHandSide -> {
      double[] result = new double[rightHandSide.length];
      inverse.apply(rightHandSide, result);
      return result;
    };
  }

  /** The white-noise precision times a map. */
  public double[] whiteTimes(double[] x) {
    return white.times(x);
  }

  private double[] weighTwice(ScanWork work, HeldScan held, double[] series) {
    double factor = gains.factor(held);
    return work.weigh(held.scan(), factor * factor, series);
  }

  /** This rank's sums of {@code count} kinds of scan maps. */
  private double[][] binned(int count, ScanMapWork perScan) {
    double[][] sums = new double[count][map.length];
    scans.pass(
        (work, held) -> {
          double[][] all = new double[count][];
          Arrays.setAll(all, k -> perScan.scanPixels(work, held, k));
          return all;
        },
        (held, all) -> {
          for (int k = 0; k < count; k++) {
            held.scan().addTo(sums[k], 1, all[k]);
          }
        });
    return sums;
  }

  /**
   * Takes from this rank's right-hand side what the drifts absorb, given each scan's sᵀN⁻¹r, and
   * sums it over ranks.
   */
  private void finish(double[] rightHandSide, ToDoubleFunction<HeldScan> projection) {
    double[][] projections = new double[gains.factors().length][];
    Arrays.setAll(projections, i -> new double[gains.factors()[i].length]);
    for (HeldScan held : scans.held()) {
      projections[held.detector()][held.position()] = projection.applyAsDouble(held);
    }
    double[][] drifts = driftResponse.apply(projections);
    for (HeldScan held : scans.held()) {
      held.scan()
          .addTo(
              rightHandSide, -drifts[held.detector()][held.position()], coupling(held).scanPixels);
    }
    scans.ranks().sum(rightHandSide);
  }
}
