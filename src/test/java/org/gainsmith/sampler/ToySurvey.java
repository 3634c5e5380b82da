package org.gainsmith.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.DenseNoise;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidSelection;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.map.ExternalMap;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.map.ScanSupply;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Quadrupole;

/**
 * Two detectors that hop over the twelve pixels of nside 1, small enough for dense algebra. One
 * pixel is never seen, one at a single angle, and one at two that are orthogonal.
 */
public final class ToySurvey {
  public static final int PIDS = 10;
  public static final int BLOCKS = 40;
  public static final int VALUES = 36;
  public static final int UNSEEN = 11;
  public static final int ONE_ANGLE = 10;
  public static final int TWO_ANGLES = 9;
  public static final List<Double> MEAN_GAINS = List.of(0.08, 0.05);
  static final BlockGrid GRID = new BlockGrid(6, 6);
  static final NoiseSpectrum NOISE = new NoiseSpectrum(1e-6, 0.15, -1.5);

  /** A scan, with its pointing as a dense matrix of one row for each block. */
  public record Observation(MapScan scan, double[][] pointing, DenseNoise noise) {
    public double[] column(int k) {
      return IntStream.range(0, BLOCKS).mapToDouble(t -> scan.columns()[k][t]).toArray();
    }
  }

  /** Whether there are an external map and templates for the quadrupole. */
  public final boolean outsideHelp;

  final List<Template> templates;
  public final double[] skyKelvin;
  public final double[][] modes = new double[Quadrupole.MODES][VALUES];
  public final List<Observation> observations = new ArrayList<>();
  public final double[][] externalCovariance = new double[24][24];
  public final double[] externalKelvin;
  private final RandomStream random = RandomStream.of(7);

  public ToySurvey(boolean outsideHelp) {
    this.outsideHelp = outsideHelp;
    templates = new TemplateLayout(false, outsideHelp, false, 0).templates(List.of());
    skyKelvin = Vectors.scaled(5e-6, random.gaussians(VALUES));
    new Healpix(1)
        .forEachCentre(
            (pixel, x, y, z) -> {
              double[] q = new double[Quadrupole.MODES];
              double[] u = new double[Quadrupole.MODES];
              Quadrupole.stokes(x, y, z, q, u);
              for (int k = 0; k < modes.length; k++) {
                modes[k][3 * pixel + 1] = q[k];
                modes[k][3 * pixel + 2] = u[k];
              }
            });
    for (int i = 0; i < MEAN_GAINS.size() * PIDS; i++) {
      observations.add(observe(MEAN_GAINS.get(i / PIDS) * (1 + 1e-3 * Math.sin(0.4 * i))));
    }
    externalKelvin = skyKelvin.clone();
    double[] noise = random.gaussians(24);
    for (int i = 0; i < 24; i++) {
      int row = i;
      Arrays.setAll(externalCovariance[i], j -> 4e-12 * Math.pow(0.6, Math.abs(row - j)));
      noise[i] = i == 0 ? noise[0] : 0.6 * noise[i - 1] + 0.8 * noise[i];
      externalKelvin[valueOfRow(i)] += 2e-6 * noise[i];
    }
  }

  /** Where a row of the external covariance lies in a map. */
  public static int valueOfRow(int row) {
    return 3 * (row % 12) + 1 + row / 12;
  }

  private Observation observe(double gain) {
    double[][] pointing = new double[BLOCKS][VALUES];
    char[] counts = new char[BLOCKS];
    MapScan.Segments segments = hop(pointing, counts);
    float[][] columns = new float[templates.size() + 1][BLOCKS];
    double[] amplitudes = Vectors.concatenate(new double[] {1}, Dipole.solarKelvin());
    double wander = 0;
    for (int t = 0; t < BLOCKS; t++) {
      double signal = Vectors.dot(pointing[t], skyKelvin);
      for (int k = 0; k < amplitudes.length; k++) {
        columns[k][t] = (float) ((k == 0 ? 2e-4 : 0.5) * random.nextGaussian());
        signal += amplitudes[k] * columns[k][t];
      }
      for (int k = amplitudes.length; k < templates.size(); k++) {
        columns[k][t] = (float) Vectors.dot(pointing[t], modes[k - amplitudes.length]);
      }
      wander += 0.2 * random.nextGaussian();
      double noise = NOISE.sigma() * (wander + 0.4 * random.nextGaussian());
      columns[templates.size()][t] = (float) (gain * signal + noise);
    }
    int[] wide = IntStream.range(0, BLOCKS).map(t -> counts[t]).toArray();
    return new Observation(
        new MapScan(NOISE, counts, columns, IntStream.range(0, UNSEEN).toArray(), segments),
        pointing,
        new DenseNoise(NOISE, GRID, wide));
  }

  /** Blocks 12 to 16 are a gap; the others have one or two segments. */
  private MapScan.Segments hop(double[][] pointing, char[] counts) {
    char[] perBlock = new char[BLOCKS];
    int size = 0;
    for (int t = 0; t < BLOCKS; t++) {
      perBlock[t] = (char) (t >= 12 && t < 17 ? 0 : 1 + random.nextInt(2));
      size += perBlock[t];
    }
    var all =
        new MapScan.Segments(
            perBlock, new int[size], new char[size], new short[size], new short[size]);
    for (int t = 0, j = 0; t < BLOCKS; t++) {
      for (int end = j + perBlock[t]; j < end; j++) {
        int pixel = random.nextInt(UNSEEN);
        double angle =
            switch (pixel) {
              case ONE_ANGLE -> 0.7;
              case TWO_ANGLES -> Math.PI * random.nextInt(2);
              default -> random.nextDouble(2 * Math.PI);
            };
        all.places()[j] = pixel;
        all.counts()[j] = (char) (1 + random.nextInt(3));
        all.cosines()[j] = (short) Math.round(Math.cos(angle) / MapScan.ANGLE_UNIT);
        all.sines()[j] = (short) Math.round(Math.sin(angle) / MapScan.ANGLE_UNIT);
        counts[t] += all.counts()[j];
        pointing[t][3 * pixel] += all.counts()[j];
        pointing[t][3 * pixel + 1] += all.counts()[j] * Math.cos(angle);
        pointing[t][3 * pixel + 2] += all.counts()[j] * Math.sin(angle);
      }
      pointing[t] = Vectors.scaled(1.0 / Math.max(1, counts[t]), pointing[t]);
    }
    return all;
  }

  public MapSpec band() {
    ExternalMap external = new ExternalMap("toy", Stokes.map(externalKelvin), externalCovariance);
    return new MapSpec(
        "030",
        1,
        templates,
        skyKelvin,
        true,
        new PidSelection(10, 0),
        Optional.of(external).filter(map -> outsideHelp));
  }

  public ScanSupply scans() {
    return new ScanSupply(
        GRID,
        wanted ->
            wanted.stream()
                .map(one -> observations.get(one.detector() * PIDS + one.pid() - 1).scan())
                .toList());
  }

  public ReducedBand reduced() {
    int[] pids = IntStream.rangeClosed(1, PIDS).toArray();
    return new ReducedBand("030", List.of("a", "b"), pids, templates, d -> grams(d, pids));
  }

  private DetectorGrams grams(int detector, int[] pids) {
    int columns = templates.size() + 1;
    int size = DetectorGrams.packedSize(columns);
    double[] packed = new double[PIDS * size];
    for (int j = 0; j < PIDS; j++) {
      Observation one = observations.get(detector * PIDS + j);
      for (int k = 0; k < columns; k++) {
        double[] weighted = one.noise().solve(one.column(k));
        for (int m = 0; m <= k; m++) {
          packed[j * size + DetectorGrams.index(k, m)] = Vectors.dot(weighted, one.column(m));
        }
      }
    }
    PidStatus[] status = new PidStatus[PIDS];
    Arrays.fill(status, PidStatus.ACCEPTED);
    return new DetectorGrams(
        columns,
        pids,
        status,
        packed,
        new int[PIDS],
        Map.of(
            DetectorGrams.NOISE_SIGMA, repeated(NOISE.sigma()),
            DetectorGrams.NOISE_KNEE_HZ, repeated(NOISE.kneeHz()),
            DetectorGrams.NOISE_ALPHA, repeated(NOISE.alpha())));
  }

  private static double[] repeated(double value) {
    return IntStream.range(0, PIDS).mapToDouble(j -> value).toArray();
  }
}
