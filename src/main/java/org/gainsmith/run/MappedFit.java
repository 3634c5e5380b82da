package org.gainsmith.run;

import static org.gainsmith.reduction.DetectorGrams.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.gainsmith.checks.BandFit;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.maps.SampledSky;
import org.gainsmith.sampler.linearmap.LinearBand;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.linearmap.ScanProducts;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.signal.Template;
import org.gainsmith.sky.Quadrupole;

/**
 * Lets the checks see a solution of map mode. Its Gram matrices are exact only at the point (γ̂, ŵ,
 * Û) about which the model is linearised, which is a best fit, so they are checked with the signal
 * ŝ of that point. The posterior mean (γ, w, Û + u) differs from it along ŝ as a gain would, by
 *
 * <pre>(γ − γ̂) + (γ̂(w − ŵ)ᵀYᵀN⁻¹ŝ + Cᵀu) / ŝᵀN⁻¹ŝ,</pre>
 *
 * and the checks are given gains that include this.
 */
final class MappedFit {
  static final Template MAP = new Template("map", Template.Kind.SAMPLED_MAP, 0);

  private final ReducedBand reduced;
  private final LinearBand linear;
  private final double g0;

  /** u, in data units. */
  private final double[] correction;

  /** Takes the posterior means of the band's g0 and its map. */
  MappedFit(ReducedBand reduced, LinearBand linear, double g0, SampledSky sky) {
    this.reduced = reduced;
    this.linear = linear;
    this.g0 = g0;
    double[] kelvin =
        Stokes.interleave(
            Quadrupole.add(
                Stokes.map(sky.meanKelvin()), Vectors.scaled(-1, sky.quadrupoleKelvin())));
    correction = Vectors.plusScaled(Vectors.scaled(g0, kelvin), -1, linear.point().map());
  }

  /** Takes a fit whose amplitudes are those of the linear model's templates. */
  BandFit atPoint(BandFit posterior) {
    List<Template> templates = new ArrayList<>(linear.spec().templates());
    templates.add(MAP);
    BitSet sampled = (BitSet) posterior.sampled().clone();
    sampled.set(templates.size() - 1);
    return new BandFit(
        new ReducedBand(
            reduced.name(), reduced.detectors(), reduced.pids(), templates, this::grams),
        posterior.detectors().stream().map(this::atPoint).toList(),
        posterior.g0Sigma(),
        sampled,
        BandFit.Sky.SAMPLED,
        posterior.smoothed(),
        posterior.dipole());
  }

  private BandFit.Detector atPoint(BandFit.Detector posterior) {
    DetectorPoint point = linear.point().detectors().get(posterior.index());
    double[] signal = Vectors.concatenate(point.coefficients(), new double[] {1});
    double[] change =
        Vectors.plusScaled(Vectors.scaled(g0, posterior.amplitudes()), -1, point.coefficients());
    double[] gains = new double[posterior.gains().length];
    Arrays.fill(gains, Double.NaN);
    for (ScanProducts scan : scans(posterior.index())) {
      int j = scan.position();
      double alongSignal = point.gains()[j] * product(scan, change, signal) + coupling(scan);
      gains[j] =
          linear.point().g0()
              * (posterior.gains()[j] / g0 + alongSignal / product(scan, signal, signal));
    }
    return new BandFit.Detector(
        posterior.index(), Vectors.scaled(1 / linear.point().g0(), signal), gains);
  }

  private static double product(ScanProducts scan, double[] left, double[] right) {
    double total = 0;
    for (int k = 0; k < left.length; k++) {
      for (int m = 0; m < right.length; m++) {
        total += left[k] * scan.gram()[index(k, m)] * right[m];
      }
    }
    return total;
  }

  /** Cᵀu. */
  private double coupling(ScanProducts scan) {
    double total = 0;
    for (int e = 0; e < scan.coupling().length; e++) {
      total += scan.coupling()[e] * correction[3 * scan.pixels()[e / 3] + e % 3];
    }
    return total;
  }

  /** The first reduction's PIDs and notes, with the matrices of the point. */
  private DetectorGrams grams(int detector) {
    DetectorGrams first = reduced.loader().apply(detector);
    int columns = linear.spec().templates().size() + 2;
    int size = DetectorGrams.packedSize(columns);
    double[] packed = new double[first.pids().length * size];
    for (ScanProducts scan : scans(detector)) {
      int listed = Arrays.binarySearch(first.pids(), reduced.grid().pid(scan.position()));
      System.arraycopy(scan.gram(), 0, packed, listed * size, size);
    }
    return new DetectorGrams(
        columns, first.pids(), first.status(), packed, first.degreesOfFreedom(), first.notes());
  }

  private List<ScanProducts> scans(int detector) {
    return linear.products().load(detector, 0, reduced.grid().length());
  }
}
