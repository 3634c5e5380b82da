package org.gainsmith.tod.pointing;

import java.util.BitSet;
import java.util.Optional;
import org.gainsmith.tod.Directions;

/**
 * Where one detector looks during a run of samples. With q = attitude · offset, it looks along q's
 * image of z. Its polarisation axis is q's image of x, at the angle α from south towards east. Then
 * ψ = α, or ψ = α + 2(χ − γ) behind a half-wave plate.
 *
 * @param offset from the detector's axes to the instrument's; of unit length
 * @param gammaRadians γ, the angle of the polarisation axis from the plate's zero
 */
public record DetectorPointing(
    Attitude attitude, Quaternion offset, Optional<PlateAngles> plate, double gammaRadians) {

  /** The samples whose direction or angle the file does not give. */
  public BitSet unknown() {
    BitSet unknown = (BitSet) attitude.unknown.clone();
    plate.ifPresent(angles -> unknown.or(angles.unknown));
    return unknown;
  }

  /** Writes {@code length} samples, from {@code first} on, from the index {@code at} on. */
  public void fill(int first, int length, Directions into, int at) {
    point(first, length, into, at);
    doubleTheAngle(length, into, at);
    if (plate.isPresent()) {
      passPlate(plate.get().pairs, first, length, into, at);
    }
  }

  private void point(int first, int length, Directions into, int at) {
    double[] quaternions = attitude.quaternions;
    double[] towardX = into.x();
    double[] towardY = into.y();
    double[] towardZ = into.z();
    double[] south = into.south();
    double[] east = into.east();
    double dx = offset.x();
    double dy = offset.y();
    double dz = offset.z();
    double dw = offset.w();
    for (int k = 0; k < length; k++) {
      int i = 4 * (first + k);
      double bx = quaternions[i];
      double by = quaternions[i + 1];
      double bz = quaternions[i + 2];
      double bw = quaternions[i + 3];
      double x = bw * dx + bx * dw + by * dz - bz * dy;
      double y = bw * dy - bx * dz + by * dw + bz * dx;
      double z = bw * dz + bx * dy - by * dx + bz * dw;
      double w = bw * dw - bx * dx - by * dy - bz * dz;
      towardX[at + k] = 2 * (x * z + w * y);
      towardY[at + k] = 2 * (y * z - w * x);
      towardZ[at + k] = 1 - 2 * (x * x + y * y);
      // These are ½ sin θ times cos α and sin α.
      south[at + k] = w * y - x * z;
      east[at + k] = y * z + w * x;
    }
  }

  private static void doubleTheAngle(int length, Directions into, int at) {
    double[] south = into.south();
    double[] east = into.east();
    double[] cos = into.cos2Psi();
    double[] sin = into.sin2Psi();
    for (int k = at; k < at + length; k++) {
      // At the very pole there is no south; the smallest number keeps the result finite there.
      double scale = 1 / (south[k] * south[k] + east[k] * east[k] + Double.MIN_NORMAL);
      cos[k] = (south[k] * south[k] - east[k] * east[k]) * scale;
      sin[k] = 2 * south[k] * east[k] * scale;
    }
  }

  /** Adds 4(χ − γ) to 2ψ. */
  private void passPlate(double[] pairs, int first, int length, Directions into, int at) {
    double[] cos = into.cos2Psi();
    double[] sin = into.sin2Psi();
    double cosGamma = Math.cos(4 * gammaRadians);
    double sinGamma = Math.sin(4 * gammaRadians);
    for (int k = 0; k < length; k++) {
      int i = 2 * (first + k);
      double cosTurn = pairs[i] * cosGamma + pairs[i + 1] * sinGamma;
      double sinTurn = pairs[i + 1] * cosGamma - pairs[i] * sinGamma;
      double turned = cos[at + k] * cosTurn - sin[at + k] * sinTurn;
      sin[at + k] = sin[at + k] * cosTurn + cos[at + k] * sinTurn;
      cos[at + k] = turned;
    }
  }
}
