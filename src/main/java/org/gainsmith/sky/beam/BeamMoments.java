package org.gainsmith.sky.beam;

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
  /** A beam of no width. */
  public static BeamMoments pencil() {
    return new BeamMoments(
        new double[] {0, 0, 1}, new double[][] {new double[3], new double[3], {0, 0, 1}});
  }

  /** The moments of a beam from its harmonics up to ℓ = 2, whatever its normalisation. */
  public static BeamMoments of(Alm beam) {
    double total = Math.sqrt(4 * Math.PI) * beam.real(0, 0);
    double dipole = Math.sqrt(8 * Math.PI / 3) / total;
    double quadrupole = Math.sqrt(8 * Math.PI / 15) / total;
    double zz = (1 + Math.sqrt(6) * quadrupole * beam.real(2, 0)) / 3;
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
          {(1 - zz) / 2 + halfDifference, xy, xz},
          {xy, (1 - zz) / 2 - halfDifference, yz},
          {xz, yz, zz}
        });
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
