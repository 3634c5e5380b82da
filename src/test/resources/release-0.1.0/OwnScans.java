import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.gainsmith.chain.Results;
import org.gainsmith.run.Calibration;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/** A toy experiment: one detector, of gain 2 V/K, sweeps a great circle each day for a year. */
public final class OwnScans implements ScanSource {
  private static final Healpix GRID = new Healpix(64);

  public static void main(String[] args) {
    String settings =
        """
        chain = { samples = 400, burn_in = 50 }
        [[band]]
        name = "toy"
        """;
    Calibration calibration = Calibration.of(settings, Path.of(args[0]));
    Results results = calibration.source("toy", new OwnScans()).run().results().orElseThrow();
    System.out.println("g0 = " + results.g0(0).mean() + " +- " + results.g0(0).sigma());
  }

  @Override
  public List<String> detectors() {
    return List.of("A");
  }

  @Override
  public int[] pids() {
    return IntStream.rangeClosed(1, 365).toArray();
  }

  @Override
  public double sampleRateHz() {
    return 2;
  }

  @Override
  public int nside() {
    return GRID.nside();
  }

  @Override
  public String fingerprint() {
    return "toy data, version 1";
  }

  @Override
  public ScanReader open() {
    return Day::new;
  }

  private record Day(int pid) implements Scan {
    @Override
    public int sampleCount() {
      return 1200;
    }

    @Override
    public double[] velocityMetresPerSecond() {
      double phase = 2 * Math.PI * pid / 365;
      return new double[] {29_800 * Math.cos(phase), 29_800 * Math.sin(phase), 0};
    }

    @Override
    public boolean load(int detector, Samples samples) {
      double[] velocity = velocityMetresPerSecond();
      double[] beta = Dipole.solarBeta();
      for (int k = 0; k < 3; k++) {
        beta[k] += velocity[k] / Dipole.SPEED_OF_LIGHT_M_PER_S;
      }
      Random noise = new Random(pid);
      double[] n = new double[3];
      samples.reset(sampleCount(), AngleGrid.FINE);
      for (int t = 0; t < samples.count(); t++) {
        double spin = 2 * Math.PI * t / 119.3;
        double along = Math.cos(spin) / 29_800;
        int pixel = GRID.pixel(along * velocity[0], along * velocity[1], Math.sin(spin));
        GRID.centre(pixel, n);
        double kelvin = Dipole.kelvin(beta, 1, n[0], n[1], n[2]) + 2e-5 * noise.nextGaussian();
        samples.signal()[t] = 2 * kelvin;
        samples.pixels()[t] = pixel;
        samples.angleBins()[t] = AngleGrid.FINE.bin(0);
        samples.flags()[t] = 0;
      }
      return true;
    }
  }
}
