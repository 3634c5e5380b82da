package org.gainsmith.sky.beam;

import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.harmonics.Alm;

/**
 * A 4π beam as the dipoles see it: the beam-weighted means ⟨n_i⟩ and ⟨n_i n_j⟩ in the frame whose z
 * axis is the line of sight and whose x axis is the polarisation axis. At a pointing (θ, φ, ψ) that
 * frame is the Galactic one turned by R = Rz(φ)Ry(θ)Rz(ψ).
 *
 * @param second a symmetric 3 × 3 matrix
 */
public record BeamMoments(double[] first, double[][] second) {
  /** Below this offset, turning a beam changes the Solar dipole by less than 70 nK. */
  private static final double LEAST_OFFSET = 1e-5;

  /** A beam of no width. */
  public static BeamMoments pencil() {
    return new BeamMoments(
        new double[] {0, 0, 1}, new double[][] {new double[3], new double[3], {0, 0, 1}});
  }

  /** The moments of a beam from its harmonics up to ℓ = 2, whatever its normalisation. */
  public static BeamMoments of(Alm beam) {
    return of(beam, Math.sqrt(4 * Math.PI) * beam.real(0, 0), 1);
  }

  /** The integrals ∫ B n_i dΩ and ∫ B n_i n_j dΩ of a part of a beam, in place of the means. */
  public static BeamMoments integralsOf(Alm part) {
    Alm padded = new Alm(2);
    for (int l = 0; l <= Math.min(2, part.lmax()); l++) {
      for (int m = 0; m <= l; m++) {
        padded.add(l, m, part.real(l, m), part.imaginary(l, m));
      }
    }
    return of(padded, 1, Math.sqrt(4 * Math.PI) * part.real(0, 0));
  }

  /** The integrals divided by {@code total}, which leaves {@code trace} for that of B itself. */
  private static BeamMoments of(Alm beam, double total, double trace) {
    double dipole = Math.sqrt(8 * Math.PI / 3) / total;
    double quadrupole = Math.sqrt(8 * Math.PI / 15) / total;
    double zz = (trace + Math.sqrt(6) * quadrupole * beam.real(2, 0)) / 3;
    double xz = -quadrupole * beam.real(2, 1);
    double yz = quadrupole * beam.imaginary(2, 1);
    double xy = -quadrupole * beam.imaginary(2, 2);
    double halfDifference = quadrupole * beam.real(2, 2);
    return new BeamMoments(
        new double[] {
          -dipole * beam.real(1, 1),
          dipole * beam.imaginary(1, 1),
          dipole * beam.real(1, 0) / Math.sqrt(2)
        },
        new double[][] {
          {(trace - zz) / 2 + halfDifference, xy, xz},
          {xy, (trace - zz) / 2 - halfDifference, yz},
          {xz, yz, zz}
        });
  }

  /** Whether the mean direction lies far enough off the line of sight for the frame to matter. */
  public boolean hasOffset() {
    return Math.hypot(first[0], first[1]) > LEAST_OFFSET;
  }

  /** The angle of that offset, from x toward y. */
  double offsetAzimuth() {
    return Math.atan2(first[1], first[0]);
  }

  /**
   * Whether some of the beam lies far from its axis. With u = 1 − z, ⟨u²⟩/⟨u⟩ is the u at which the
   * power off the axis lies: about 1 for spillover, and 0.01 for a main beam 10° wide.
   */
  public boolean hasFarLobes() {
    double meanU = 1 - first[2];
    return meanU > 10 * LEAST_OFFSET && 1 - 2 * first[2] + second[2][2] > 0.1 * meanU;
  }

  /** These moments in the frame of ψ, if they are given in that of ψ − {@code radians}. */
  public BeamMoments fromFrameBehindBy(double radians) {
    if (radians == 0) {
      return this;
    }
    double cos = Math.cos(radians);
    double sin = Math.sin(radians);
    RealMatrix turn =
        MatrixUtils.createRealMatrix(new double[][] {{cos, sin, 0}, {-sin, cos, 0}, {0, 0, 1}});
    return new BeamMoments(
        turn.operate(first),
        turn.multiply(MatrixUtils.createRealMatrix(second)).multiply(turn.transpose()).getData());
  }

  /** The response of this beam and a further part, in one frame. The sum is not normalised. */
  public BeamMoments plus(BeamMoments part) {
    return new BeamMoments(
        MathArrays.ebeAdd(first, part.first),
        MatrixUtils.createRealMatrix(second)
            .add(MatrixUtils.createRealMatrix(part.second))
            .getData());
  }

  /**
   * Convolves the dipoles with the beam, pointed at (x, y, z), which is not a pole. The cubic term,
   * of 5 nK, is left as a pencil beam sees it.
   *
   * @param signals set to the orbital dipole in K, and then R⟨n⟩, the response to a unit Solar
   *     dipole along each Galactic axis
   */
  public void dipoles(
      OrbitalDipole orbit,
      double x,
      double y,
      double z,
      double cosPsi,
      double sinPsi,
      double[] signals) {
    double sinTheta = Math.sqrt(x * x + y * y);
    double inverse = 1 / sinTheta;
    double cosPhi = x * inverse;
    double sinPhi = y * inverse;
    double south = first[0] * cosPsi - first[1] * sinPsi;
    double east = first[0] * sinPsi + first[1] * cosPsi;
    double outward = south * z + first[2] * sinTheta;
    signals[1] = outward * cosPhi - east * sinPhi;
    signals[2] = outward * sinPhi + east * cosPhi;
    signals[3] = first[2] * z - south * sinTheta;

    double betaSouth = orbit.betaAlong(z * cosPhi, z * sinPhi, -sinTheta);
    double betaEast = orbit.betaAlong(-sinPhi, cosPhi, 0);
    double a = betaSouth * cosPsi + betaEast * sinPsi;
    double b = betaEast * cosPsi - betaSouth * sinPsi;
    double c = orbit.betaAlong(x, y, z);
    double meanSquare =
        a * (a * second[0][0] + 2 * (b * second[0][1] + c * second[0][2]))
            + b * (b * second[1][1] + 2 * c * second[1][2])
            + c * c * second[2][2];
    signals[0] =
        orbit.linearKelvin(signals[1], signals[2], signals[3])
            + orbit.quadraticKelvin() * meanSquare
            + orbit.cubicKelvin() * c * c * c;
  }
}
