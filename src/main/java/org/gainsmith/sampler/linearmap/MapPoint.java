package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.signal.TemplateLayout;

/**
 * The point about which one band's model is linearised. Every rank holds it whole.
 *
 * @param firstG0 the first estimate of g0, which puts the start and an external map in data units
 * @param map Û in data units: I, Q and U of each RING pixel in turn
 * @param detectors by index within the band
 */
public record MapPoint(double firstG0, double[] map, List<DetectorPoint> detectors) {
  /**
   * With γ̄ this close to γ̂, the variance of the posterior's weakest mode is right to about 1 %.
   * Beyond it the normal matrix is summed again.
   */
  private static final double MAX_STALE_GAIN_RMS = 2e-3;

  /**
   * One detector's part. The series span the band's grid of PIDs.
   *
   * @param coefficients ŵ
   * @param status the codes of {@link org.gainsmith.reduction.PidStatus}
   * @param gains γ̂; zero where a PID is not accepted
   * @param matrixGains γ̄, with which the normal matrix is weighted; zero likewise
   */
  public record DetectorPoint(
      double[] coefficients, double[] status, double[] gains, double[] matrixGains) {}

  /** Whether the normal matrix of an earlier point serves this one, but for rejected PIDs. */
  public boolean canUseMatrixOf(MapPoint earlier) {
    return rmsChange(1, earlier, DetectorPoint::matrixGains) <= MAX_STALE_GAIN_RMS;
  }

  /** The rms fractional change of the gains g0·γ̂ since an earlier point. */
  double rmsGainChangeFrom(MapPoint earlier) {
    return rmsChange(earlier.g0() / g0(), earlier, DetectorPoint::gains);
  }

  double g0ChangeFrom(MapPoint earlier) {
    return Math.abs(earlier.g0() / g0() - 1);
  }

  /** The orbital dipole's coefficient. */
  public double g0() {
    return detectors.get(0).coefficients[TemplateLayout.ORBITAL];
  }

  public int acceptedScans() {
    return (int)
        detectors.stream().flatMapToDouble(d -> Arrays.stream(d.gains)).filter(g -> g != 0).count();
  }

  private double rmsChange(
      double scale, MapPoint earlier, Function<DetectorPoint, double[]> series) {
    double squares = 0;
    for (int i = 0; i < detectors.size(); i++) {
      double[] gains = detectors.get(i).gains;
      double[] before = series.apply(earlier.detectors.get(i));
      for (int j = 0; j < gains.length; j++) {
        squares += gains[j] == 0 ? 0 : Math.pow(scale * before[j] / gains[j] - 1, 2);
      }
    }
    return Math.sqrt(squares / acceptedScans());
  }

  /** This point with the γ̄ of an earlier one, in the PIDs that are still accepted. */
  public MapPoint withMatrixGainsOf(MapPoint earlier) {
    List<DetectorPoint> changed = new ArrayList<>();
    for (int i = 0; i < detectors.size(); i++) {
      DetectorPoint now = detectors.get(i);
      double[] before = earlier.detectors.get(i).matrixGains;
      double[] kept = new double[before.length];
      Arrays.setAll(kept, j -> now.gains[j] == 0 ? 0 : before[j]);
      changed.add(new DetectorPoint(now.coefficients, now.status, now.gains, kept));
    }
    return new MapPoint(firstG0, map, changed);
  }

  /** This point with another reduction's choice of PIDs. A new one takes the gain of one nearby. */
  public MapPoint withSelectionOf(ReducedBand band) {
    List<DetectorPoint> changed = new ArrayList<>();
    for (DetectorPoint before : detectors) {
      PidStatus[] listed = band.loader().apply(changed.size()).status();
      double[] status = before.status.clone();
      double[] gains = new double[status.length];
      double nearby = Arrays.stream(before.gains).filter(gain -> gain != 0).findFirst().orElse(0);
      // A detector that has been left out stays so.
      for (int i = 0; i < listed.length && nearby != 0; i++) {
        int j = band.grid().position(band.pids()[i]);
        nearby = before.gains[j] != 0 ? before.gains[j] : nearby;
        status[j] = listed[i].code();
        gains[j] = listed[i] == PidStatus.ACCEPTED ? nearby : 0;
      }
      changed.add(new DetectorPoint(before.coefficients, status, gains, gains));
    }
    return new MapPoint(firstG0, map, changed);
  }
}
