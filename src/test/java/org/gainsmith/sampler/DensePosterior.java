package org.gainsmith.sampler;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.GainModel.DipolePrior;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.sky.Dipole;
import org.gainsmith.testing.DenseGaussian;

/**
 * The whole posterior by Gauss–Newton iteration on dense matrices, in the plain parameters that the
 * sampler avoids: every PID's gain, then the Solar dipole, then each band's sky amplitude. It knows
 * nothing of g0, the zero sums or the ridge.
 */
public final class DensePosterior {
  private static final int TEMPLATES = 5;
  private static final double FIXED_PRECISION = 1e30;

  private DensePosterior() {}

  public static DenseGaussian of(List<SyntheticGrams> bands, GainModel model) {
    List<Double> start = new ArrayList<>();
    for (SyntheticGrams band : bands) {
      for (int i = 0; i < band.meanGains().length * band.pids(); i++) {
        start.add(band.meanGains()[i / band.pids()]);
      }
    }
    int gains = start.size();
    double[] amplitudes =
        Vectors.concatenate(Dipole.solarKelvin(), bands.stream().mapToDouble(b -> 1).toArray());
    double[] x = Vectors.concatenate(start.stream().mapToDouble(g -> g).toArray(), amplitudes);
    RealMatrix covariance = null;
    for (int iteration = 0; iteration < 4; iteration++) {
      double[][] hessian = new double[x.length][x.length];
      double[] rightHandSide = new double[x.length];
      int at = 0;
      for (int b = 0; b < bands.size(); b++) {
        SyntheticGrams band = bands.get(b);
        int[] where = {-1, gains, gains + 1, gains + 2, gains + 3 + b};
        for (int detector = 0; detector < band.meanGains().length; detector++, at += band.pids()) {
          addData(band.reduced().loader().apply(detector), x, at, where, hessian, rightHandSide);
          double sigma = model.prior().orElseThrow().sigma0() * band.meanGains()[detector];
          RealMatrix prior = DenseGaussian.priorPrecision(band.pids(), sigma, -2.5);
          for (int i = 0; i < band.pids(); i++) {
            for (int j = 0; j < band.pids(); j++) {
              hessian[at + i][at + j] += prior.getEntry(i, j);
              rightHandSide[at + i] -=
                  prior.getEntry(i, j) * (x[at + j] - band.meanGains()[detector]);
            }
          }
        }
      }
      for (int k = 0; k < amplitudes.length; k++) {
        if (model.calibrator() == GainModel.Calibrator.TOTAL) {
          hessian[gains + k][gains + k] += FIXED_PRECISION;
        } else if (k < 3 && model.dipolePrior().isPresent()) {
          DipolePrior prior = model.dipolePrior().get();
          double weight = Math.pow(prior.sigmaKelvin(), -2);
          hessian[gains + k][gains + k] += weight;
          rightHandSide[gains + k] -= weight * (x[gains + k] - prior.meanKelvin()[k]);
        }
      }
      DenseGaussian step = DenseGaussian.of(MatrixUtils.createRealMatrix(hessian), rightHandSide);
      Vectors.addScaled(x, 1, step.mean());
      covariance = step.covariance();
    }
    return new DenseGaussian(x, covariance);
  }

  private static void addData(
      DetectorGrams grams,
      double[] x,
      int first,
      int[] where,
      double[][] hessian,
      double[] rightHandSide) {
    double[] a = {1, x[where[1]], x[where[2]], x[where[3]], x[where[4]]};
    for (int j = 0; j < grams.pids().length; j++) {
      if (grams.status()[j] != PidStatus.ACCEPTED) {
        continue;
      }
      int at = j * DetectorGrams.packedSize(TEMPLATES + 1);
      int q = first + j;
      double gain = x[q];
      for (int k = 0; k < TEMPLATES; k++) {
        double withSignal = 0;
        for (int m = 0; m < TEMPLATES; m++) {
          double element = grams.packed()[at + DetectorGrams.index(k, m)];
          withSignal += element * a[m];
          if (k > 0 && m > 0) {
            hessian[where[k]][where[m]] += gain * gain * element;
          }
        }
        double withResidual =
            grams.packed()[at + DetectorGrams.index(k, TEMPLATES)] - gain * withSignal;
        hessian[q][q] += a[k] * withSignal;
        rightHandSide[q] += a[k] * withResidual;
        if (k > 0) {
          hessian[q][where[k]] += gain * withSignal;
          hessian[where[k]][q] += gain * withSignal;
          rightHandSide[where[k]] += gain * withResidual;
        }
      }
    }
  }
}
