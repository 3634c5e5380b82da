package org.gainsmith.checks;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.RotationConvention;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/**
 * Two detectors that scan the dipoles for a year, with white noise and any of several faults. It
 * shares nothing with the simulator, and makes a lag by looking where the telescope was.
 */
final class ToyScans implements ScanSource {
  static final double MEAN_GAIN = 0.07;
  private static final Healpix GRID = new Healpix(128);
  private static final Vector3D POLE = new Vector3D(Math.toRadians(96.4), Math.toRadians(29.8));
  private static final double SPEED_METRES_PER_SECOND = 29_800;

  /** A scan strategy. The spin axis circles the anti-Sun direction, at the precession's angle. */
  enum Strategy {
    PLANCK(85, 60, 0, 1, 120),
    PLANCK_REVERSED(85, -60, 0, 1, 120),
    /** One turn of LiteBIRD's spin in each PID. */
    LITEBIRD_SHORT(50, 1200, 45, 0.1, 120),
    /** More than a turn of its precession in each PID. */
    LITEBIRD_LONG(50, 1200, 45, 0.025, 360);

    final double openingRadians;
    final double spinSeconds;
    final double precessionRadians;
    final double rateHz;
    final int samples;

    Strategy(double opening, double spinSeconds, double precession, double rateHz, int samples) {
      this.openingRadians = Math.toRadians(opening);
      this.spinSeconds = spinSeconds;
      this.precessionRadians = Math.toRadians(precession);
      this.rateHz = rateHz;
      this.samples = samples;
    }

    /** The lag that puts the line of sight this far back along its spin. */
    double secondsFor(double radians) {
      return radians * Math.abs(spinSeconds) / (2 * Math.PI);
    }
  }

  final Strategy strategy;
  int pids = 72;
  long seed = 1;

  /** In the mean of one PID. */
  double noiseKelvin = 0.5e-6;

  double trueNoiseFactor = 1;
  double[] lagSeconds = {0, 0};
  double sunFixedKelvin;

  /** The size of a smooth sky with no dipole, of which the run is told nothing. */
  double skyKelvin;

  /** That sky has the opposite sign in the second detector, as polarisation has in a horn. */
  boolean polarisedSky;

  IntToDoubleFunction extraGain = pid -> 0;

  ToyScans(Strategy strategy) {
    this.strategy = strategy;
  }

  double gain(int detector, int pid) {
    return MEAN_GAIN
        * (1 + 1e-3 * Math.sin(4.0 * pid / pids + detector) + extraGain.applyAsDouble(pid));
  }

  @Override
  public List<String> detectors() {
    return List.of("a", "b");
  }

  @Override
  public int[] pids() {
    return IntStream.rangeClosed(1, pids).toArray();
  }

  @Override
  public double sampleRateHz() {
    return strategy.rateHz;
  }

  @Override
  public int nside() {
    return GRID.nside();
  }

  @Override
  public String fingerprint() {
    return "toy";
  }

  @Override
  public ScanReader open() {
    return pid -> new Period(this, pid);
  }

  private static Vector3D turned(Vector3D vector, Vector3D axis, double radians) {
    return new Rotation(axis, radians, RotationConvention.VECTOR_OPERATOR).applyTo(vector);
  }

  private record Period(ToyScans toy, int pid) implements Scan {
    private Vector3D antiSun() {
      return turned(POLE.orthogonal(), POLE, 2 * Math.PI * pid / toy.pids);
    }

    private Vector3D sight(double seconds) {
      Strategy scan = toy.strategy;
      Vector3D ahead = POLE.crossProduct(antiSun());
      Vector3D axis = turned(antiSun(), ahead, scan.precessionRadians);
      Vector3D spun =
          turned(
              turned(axis, ahead, scan.openingRadians),
              axis,
              2 * Math.PI * seconds / scan.spinSeconds + pid);
      return scan.precessionRadians == 0
          ? spun
          : turned(spun, antiSun(), 2 * Math.PI * seconds / 11_541 + 2.4 * pid);
    }

    @Override
    public int sampleCount() {
      return toy.strategy.samples;
    }

    @Override
    public double[] velocityMetresPerSecond() {
      return POLE.crossProduct(antiSun()).scalarMultiply(SPEED_METRES_PER_SECOND).toArray();
    }

    @Override
    public Optional<NoiseSpectrum> noise(int detector) {
      return Optional.of(new NoiseSpectrum(sigma(), 1e-7, -2));
    }

    private double sigma() {
      return MEAN_GAIN * toy.noiseKelvin * Math.sqrt(sampleCount());
    }

    @Override
    public boolean load(int detector, Samples samples) {
      Vector3D velocity = new Vector3D(velocityMetresPerSecond());
      Vector3D beta =
          new Vector3D(Dipole.solarBeta()).add(1 / Dipole.SPEED_OF_LIGHT_M_PER_S, velocity);
      RandomStream random = RandomStream.of(toy.seed, pid, detector);
      double[] centre = new double[3];
      samples.reset(sampleCount(), AngleGrid.FINE);
      for (int t = 0; t < samples.count(); t++) {
        double seconds = t / toy.strategy.rateHz;
        Vector3D now = sight(seconds);
        samples.pixels()[t] = GRID.pixel(now.getX(), now.getY(), now.getZ());
        GRID.centre(samples.pixels()[t], centre);
        Vector3D n =
            new Vector3D(centre).add(sight(seconds - toy.lagSeconds[detector]).subtract(now));
        double kelvin =
            Dipole.kelvin(beta.toArray(), 1, n.getX(), n.getY(), n.getZ())
                + toy.sunFixedKelvin * n.dotProduct(velocity.normalize())
                + toy.skyKelvin * sky(n) * (toy.polarisedSky && detector == 1 ? -1 : 1);
        samples.signal()[t] =
            toy.gain(detector, pid) * kelvin
                + toy.trueNoiseFactor * sigma() * random.nextGaussian();
        samples.angleBins()[t] = 0;
        // A Galactic cut.
        samples.flags()[t] = Math.abs(centre[2]) < 0.15 ? -1 : 0;
      }
      return true;
    }

    /** Harmonics of orders 2 to 5, with an rms of about 1. */
    private static double sky(Vector3D n) {
      double x = n.getX();
      double y = n.getY();
      double z = n.getZ();
      return 2 * x * z
          + 5 * x * y * z
          + y * (5 * z * z - 1) / 2
          + x * (Math.pow(x, 4) - 10 * x * x * y * y + 5 * Math.pow(y, 4));
    }
  }
}
