package org.gainsmith.tod.simulators;

import static org.assertj.core.api.Assertions.assertThat;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.tod.Directions;
import org.gainsmith.tod.ExactPointing;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/** Compares what we read with the values that another program recorded in an expected.h5. */
final class Expected {
  /** The largest errors over the samples compared. */
  static final class Errors {
    int samples;
    double directionArcsec;
    double psiArcsec;

    /** Times sin θ, since near a pole the least change of direction turns south by much. */
    double psiOffPoleArcsec;

    double velocityMetresPerSecond;
    double signalKelvin;
    int flags;
  }

  private static final double ARCSEC = Math.toRadians(1 / 3600.0);

  private Expected() {}

  /** Checks every PID of a set whose expected.h5 has a group of whole series for each. */
  static void assertAgrees(ScanSource source, Path set) {
    Errors errors = compareAll(source, set);
    assertThat(errors.directionArcsec).as("direction, arcsec").isLessThan(0.1);
    assertThat(errors.psiOffPoleArcsec).as("psi, arcsec").isLessThan(0.5);
    assertThat(errors.velocityMetresPerSecond).as("velocity, m/s").isLessThan(3.5);
    assertThat(errors.signalKelvin).as("signal, K").isLessThan(1e-9);
    assertThat(errors.flags).as("wrong flags").isZero();
  }

  private static Errors compareAll(ScanSource source, Path set) {
    Errors errors = new Errors();
    try (HdfFile file = new HdfFile(set.resolve("expected.h5"));
        ScanReader reader = source.open()) {
      assertThat(source.pids())
          .containsExactly(
              file.getChildren().keySet().stream().mapToInt(Integer::parseInt).sorted().toArray());
      for (int pid : source.pids()) {
        Group group = (Group) file.getChild(Integer.toString(pid));
        Scan scan = reader.read(pid);
        int before = errors.samples;
        compare(source, scan, 0, group, errors);
        assertThat(errors.samples - before)
            .isEqualTo(source.detectors().size() * scan.sampleCount());
      }
    }
    return errors;
  }

  /** Compares a group's detectors with the scan's samples from {@code first} on. */
  static void compare(ScanSource source, Scan scan, int first, Group group, Errors errors) {
    Samples samples = new Samples();
    for (int detector = 0; detector < source.detectors().size(); detector++) {
      if (group.getChild(source.detectors().get(detector)) instanceof Group own) {
        assertThat(scan.load(detector, samples)).isTrue();
        Group velocities = own.getChild("velocity") == null ? group : own;
        compare(samples, first, own, series(velocities, "velocity").orElseThrow(), errors);
      }
    }
  }

  private static void compare(Samples samples, int first, Group own, double[] v, Errors errors) {
    double[] theta = series(own, "theta").orElseThrow();
    double[] phi = series(own, "phi").orElseThrow();
    double[] psi = series(own, "psi").orElseThrow();
    double[] signal = series(own, "signal").orElseThrow();
    double[] flags = series(own, "flag").orElse(new double[theta.length]);
    ExactPointing pointing = samples.exactPointing().orElseThrow();
    Directions at = new Directions();
    for (int i = 0; i < theta.length; i++, errors.samples++) {
      int k = i % Directions.BATCH;
      if (k == 0) {
        pointing.fill(first + i, Math.min(Directions.BATCH, theta.length - i), at);
      }
      boolean bad = samples.flags()[first + i] != 0;
      errors.flags += bad == (flags[i] != 0) ? 0 : 1;
      errors.signalKelvin =
          Math.max(errors.signalKelvin, Math.abs(samples.signal()[first + i] - signal[i]));
      double[] ours = pointing.velocities().at(first + i);
      errors.velocityMetresPerSecond =
          Math.max(
              errors.velocityMetresPerSecond,
              length(ours[0] - v[3 * i], ours[1] - v[3 * i + 1], ours[2] - v[3 * i + 2]));
      if (!bad) {
        double apart =
            length(
                at.x()[k] - Math.sin(theta[i]) * Math.cos(phi[i]),
                at.y()[k] - Math.sin(theta[i]) * Math.sin(phi[i]),
                at.z()[k] - Math.cos(theta[i]));
        double twiceTurned =
            Math.hypot(
                at.cos2Psi()[k] - Math.cos(2 * psi[i]), at.sin2Psi()[k] - Math.sin(2 * psi[i]));
        errors.directionArcsec = Math.max(errors.directionArcsec, apart / ARCSEC);
        errors.psiArcsec = Math.max(errors.psiArcsec, twiceTurned / 2 / ARCSEC);
        errors.psiOffPoleArcsec =
            Math.max(errors.psiOffPoleArcsec, Math.sin(theta[i]) * twiceTurned / 2 / ARCSEC);
      }
    }
  }

  static double length(double x, double y, double z) {
    return Math.sqrt(x * x + y * y + z * z);
  }

  static Optional<double[]> series(Group group, String name) {
    return Optional.ofNullable((Dataset) group.getChild(name))
        .map(Dataset::getDataFlat)
        .map(
            values ->
                IntStream.range(0, Array.getLength(values))
                    .mapToDouble(i -> Array.getDouble(values, i))
                    .toArray());
  }
}
