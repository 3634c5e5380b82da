package org.gainsmith.tod.pointing;

import org.gainsmith.sky.Frame;

/** A rotation of vectors, in Hamilton's convention and with the scalar part last. */
public record Quaternion(double x, double y, double z, double w) {
  public static final Quaternion IDENTITY = new Quaternion(0, 0, 0, 1);

  /** The four values from {@code at} on. */
  public static Quaternion of(double[] values, int at) {
    return new Quaternion(values[at], values[at + 1], values[at + 2], values[at + 3]);
  }

  public static Quaternion aboutZ(double radians) {
    return new Quaternion(0, 0, Math.sin(radians / 2), Math.cos(radians / 2));
  }

  /** Takes z to the direction (θ, φ), and x to the angle α from south towards east there. */
  public static Quaternion ofAngles(double theta, double phi, double alpha) {
    double sin = Math.sin(theta / 2);
    double cos = Math.cos(theta / 2);
    return new Quaternion(
        sin * Math.sin((alpha - phi) / 2),
        sin * Math.cos((alpha - phi) / 2),
        cos * Math.sin((alpha + phi) / 2),
        cos * Math.cos((alpha + phi) / 2));
  }

  /** Takes a vector's components in a frame to its Galactic ones. */
  public static Quaternion toGalactic(Frame frame) {
    double[] x = frame.toGalactic(new double[] {1, 0, 0});
    double[] y = frame.toGalactic(new double[] {0, 1, 0});
    double[] z = frame.toGalactic(new double[] {0, 0, 1});
    // This form fails only near half a turn, and no frame is that far from the Galactic one.
    return new Quaternion(y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]).unit();
  }

  /** The rotation by {@code first} and then by this. */
  public Quaternion times(Quaternion first) {
    return new Quaternion(
        w * first.x + x * first.w + y * first.z - z * first.y,
        w * first.y - x * first.z + y * first.w + z * first.x,
        w * first.z + x * first.y - y * first.x + z * first.w,
        w * first.w - x * first.x - y * first.y - z * first.z);
  }

  /** Whether its length is near 1. Files hold zeros or NaN where the pointing is unknown. */
  public boolean isRotation() {
    return Math.abs(dot(this) - 1) < 0.01;
  }

  public Quaternion unit() {
    return scaled(1 / Math.sqrt(dot(this)));
  }

  double dot(Quaternion other) {
    return x * other.x + y * other.y + z * other.z + w * other.w;
  }

  Quaternion scaled(double factor) {
    return new Quaternion(factor * x, factor * y, factor * z, factor * w);
  }

  Quaternion minus(Quaternion other) {
    return new Quaternion(x - other.x, y - other.y, z - other.z, w - other.w);
  }
}
