package org.gainsmith.sampler.model;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;

/** An energy, −ln p up to a constant, with its gradient and Gauss–Newton Hessian at one point. */
public record Quadratic(double energy, double[] gradient, double[][] hessian) {
  public static Quadratic zero(int size) {
    return new Quadratic(0, new double[size], new double[size][size]);
  }

  /** The same function, expanded about a point {@code offset} away. */
  public Quadratic shifted(double[] offset) {
    double[] change = Arrays.stream(hessian).mapToDouble(row -> Vectors.dot(row, offset)).toArray();
    return new Quadratic(
        energy + Vectors.dot(gradient, offset) + Vectors.dot(change, offset) / 2,
        Vectors.plusScaled(gradient, 1, change),
        hessian);
  }

  /** The same function of more variables, which follow the present ones. It shares no array. */
  public Quadratic widened(int size) {
    double[][] wider = new double[size][];
    Arrays.setAll(
        wider, i -> i < hessian.length ? Arrays.copyOf(hessian[i], size) : new double[size]);
    return new Quadratic(energy, Arrays.copyOf(gradient, size), wider);
  }

  public Quadratic plus(Quadratic other) {
    return unpack(Vectors.plusScaled(pack(), 1, other.pack()), gradient.length);
  }

  static int packedSize(int size) {
    return 1 + size + size * size;
  }

  /** All the numbers in one array, for summing over ranks. */
  double[] pack() {
    return Vectors.concatenate(new double[] {energy}, gradient, Vectors.concatenate(hessian));
  }

  static Quadratic unpack(double[] packed, int size) {
    double[][] hessian = new double[size][];
    Arrays.setAll(hessian, i -> Arrays.copyOfRange(packed, 1 + (i + 1) * size, 1 + (i + 2) * size));
    return new Quadratic(packed[0], Arrays.copyOfRange(packed, 1, 1 + size), hessian);
  }
}
