package org.gainsmith.reduction;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.reduction.ReductionTask.Exclusions;
import org.gainsmith.reduction.ReductionTask.GivenNoise;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * Two detectors that see the dipoles along great circles, with noise drawn by Fourier transform.
 */
record CircleScans(
    int pidCount,
    IntUnaryOperator secondsOfPid,
    NoiseSpectrum noise,
    BiConsumer<Integer, Samples> spoilSecondDetector)
    implements ScanSource {
  static final GivenNoise NO_NOISE_GIVEN = (scan, detector, pid) -> Optional.empty();
  static final GivenNoise NOISE_IN_FILES = (scan, detector, pid) -> scan.noise(detector);
  static final Exclusions NO_EXCLUSIONS = (detector, pid) -> false;

  static final NoiseSpectrum NOISE = new NoiseSpectrum(2e-5, 0.08, -1.4);
  private static final Healpix GRID = new Healpix(32);

  static CircleScans of(int pidCount, int seconds) {
    return new CircleScans(pidCount, pid -> seconds, NOISE, (pid, samples) -> {});
  }

  CircleScans spoiling(BiConsumer<Integer, Samples> spoil) {
    return new CircleScans(pidCount, secondsOfPid, noise, spoil);
  }

  ReductionTask task(ReductionTask.GivenNoise given, ReductionTask.Exclusions exclusions) {
    SignalModel model =
        new SignalModel(
            nside(), 1, Optional.empty(), Optional.empty(), false, Map.of(), Map.of(), List.of());
    return new ReductionTask(
        "030", this, new int[] {0, 1}, model.columns(), () -> model, 1, given, true, exclusions);
  }

  @Override
  public List<String> detectors() {
    return List.of("a", "b");
  }

  @Override
  public int[] pids() {
    return IntStream.rangeClosed(1, pidCount).toArray();
  }

  @Override
  public double sampleRateHz() {
    return 4;
  }

  @Override
  public int nside() {
    return GRID.nside();
  }

  @Override
  public String fingerprint() {
    return "circles";
  }

  @Override
  public ScanReader open() {
    return pid -> new Circle(this, pid);
  }

  private record Circle(CircleScans scans, int pid) implements Scan {
    @Override
    public int sampleCount() {
      return 4 * scans.secondsOfPid.applyAsInt(pid);
    }

    @Override
    public double[] velocityMetresPerSecond() {
      return new double[] {3e4 * Math.cos(0.1 * pid), 3e4 * Math.sin(0.1 * pid), 0};
    }

    @Override
    public Optional<NoiseSpectrum> noise(int detector) {
      return Optional.of(scans.noise);
    }

    @Override
    public boolean load(int detector, Samples samples) {
      samples.reset(sampleCount(), AngleGrid.FINE);
      double[] noise = drawNoise(RandomStream.of(pid, detector));
      double[] beta = Dipole.solarBeta();
      for (int k = 0; k < 3; k++) {
        beta[k] += velocityMetresPerSecond()[k] / Dipole.SPEED_OF_LIGHT_M_PER_S;
      }
      double[] n = new double[3];
      for (int i = 0; i < samples.count(); i++) {
        double phase = 2 * Math.PI * i / 240;
        double sine = Math.sin(phase);
        int pixel =
            GRID.pixel(sine * Math.cos(0.1 * pid), sine * Math.sin(0.1 * pid), Math.cos(phase));
        GRID.centre(pixel, n);
        samples.pixels()[i] = pixel;
        samples.angleBins()[i] = 0;
        samples.flags()[i] = i % 240 < 70 ? 1 : 0;
        samples.signal()[i] = pid + Dipole.kelvin(beta, 1, n[0], n[1], n[2]) + noise[i];
      }
      if (detector == 1) {
        scans.spoilSecondDetector.accept(pid, samples);
      }
      return true;
    }

    /** Several times as long as the PID, so that it does not wrap around. */
    private double[] drawNoise(RandomStream random) {
      int length = 4 * Integer.highestOneBit(sampleCount());
      double[] values = random.gaussians(length);
      DoubleFFT_1D fft = new DoubleFFT_1D(length);
      fft.realForward(values);
      NoiseSpectrum noise = scans.noise;
      for (int k = 1; k < length; k++) {
        double hertz = (k == 1 ? length / 2 : k / 2) * scans.sampleRateHz() / length;
        values[k] *= noise.sigma() * Math.sqrt(1 + Math.pow(hertz / noise.kneeHz(), noise.alpha()));
      }
      values[0] = 0;
      fft.realInverse(values, true);
      return values;
    }
  }
}
