package org.gainsmith.tod.pointing;

import java.util.BitSet;
import java.util.function.IntFunction;
import org.gainsmith.sky.Frame;

/**
 * The rotation from an instrument's axes to Galactic ones at each of a run of samples. It is worked
 * out once for all the detectors that share it, and never changes.
 */
public final class Attitude {
  /** x, y, z and w of each sample. */
  final double[] quaternions;

  /** The samples whose pointing the file does not give. */
  final BitSet unknown = new BitSet();

  private Attitude(int count) {
    quaternions = new double[4 * count];
  }

  /** From one rotation for each sample, into the given frame. */
  public static Attitude sampled(int count, Frame frame, IntFunction<Quaternion> rotations) {
    Attitude attitude = new Attitude(count);
    Quaternion toGalactic = Quaternion.toGalactic(frame);
    for (int i = 0; i < count; i++) {
      Quaternion rotation = rotations.apply(i);
      if (rotation.isRotation()) {
        attitude.set(i, toGalactic.times(rotation).unit());
      } else {
        attitude.setUnknown(i, i + 1);
      }
    }
    return attitude;
  }

  /**
   * From rotations at evenly spaced knots, between which it turns steadily along the shorter arc.
   *
   * @param knots two or more
   * @param firstPlace where the first sample lies, in steps from the first knot
   * @param stepsPerSample the knots' rate over that of the samples
   */
  public static Attitude interpolated(
      int count, Frame frame, Quaternion[] knots, double firstPlace, double stepsPerSample) {
    Attitude attitude = new Attitude(count);
    Quaternion toGalactic = Quaternion.toGalactic(frame);
    int lastKnot = knots.length - 2;
    for (int from = 0; from < count; ) {
      double place = firstPlace + from * stepsPerSample;
      int knot = Math.max(0, Math.min(lastKnot, (int) place));
      double toNextKnot = Math.max(1, Math.ceil((knot + 1 - place) / stepsPerSample));
      int to = knot == lastKnot ? count : (int) Math.min(count, from + toNextKnot);
      if (knots[knot].isRotation() && knots[knot + 1].isRotation()) {
        Quaternion start = toGalactic.times(knots[knot]).unit();
        Quaternion end = toGalactic.times(knots[knot + 1]).unit();
        attitude.turn(from, to, start, end, place - knot, stepsPerSample);
      } else {
        attitude.setUnknown(from, to);
      }
      from = to;
    }
    return attitude;
  }

  /** q(u) = q₀ cos uΩ + p sin uΩ, where p is the unit quaternion across q₀ that leads to q₁. */
  private void turn(int from, int to, Quaternion start, Quaternion end, double u, double stepOfU) {
    Quaternion nearEnd = start.dot(end) < 0 ? end.scaled(-1) : end;
    double cosArc = start.dot(nearEnd);
    Quaternion across = nearEnd.minus(start.scaled(cosArc));
    double sinArc = Math.sqrt(across.dot(across));
    across = across.scaled(sinArc > 0 ? 1 / sinArc : 0);
    double arc = Math.atan2(sinArc, cosArc);
    double cos = Math.cos(u * arc);
    double sin = Math.sin(u * arc);
    double cosStep = Math.cos(stepOfU * arc);
    double sinStep = Math.sin(stepOfU * arc);
    for (int i = from; i < to; i++) {
      quaternions[4 * i] = cos * start.x() + sin * across.x();
      quaternions[4 * i + 1] = cos * start.y() + sin * across.y();
      quaternions[4 * i + 2] = cos * start.z() + sin * across.z();
      quaternions[4 * i + 3] = cos * start.w() + sin * across.w();
      double turned = cos * cosStep - sin * sinStep;
      sin = sin * cosStep + cos * sinStep;
      cos = turned;
    }
  }

  private void set(int sample, Quaternion rotation) {
    quaternions[4 * sample] = rotation.x();
    quaternions[4 * sample + 1] = rotation.y();
    quaternions[4 * sample + 2] = rotation.z();
    quaternions[4 * sample + 3] = rotation.w();
  }

  private void setUnknown(int from, int to) {
    unknown.set(from, to);
    for (int i = from; i < to; i++) {
      set(i, Quaternion.IDENTITY);
    }
  }
}
