package org.gainsmith.run.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.gainsmith.config.RunSettings;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.MapWriter;
import org.gainsmith.testing.ThreadRanks;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Noise alone, drawn by FFT from Commander's formulae, along a circle of one turn a minute. Each
 * PID's estimate of the dipole's x and y is then zero within its error bar, if that is right. The
 * 600 pulls give their rms to 3 %, so the limits of 12 % raise a false alarm once in 10,000 times.
 */
class NoiseWithBumpTest {
  private static final int PIDS = 300;
  private static final int SAMPLES = 900;
  private static final double RATE_HZ = 2;
  private static final NoiseSpectrum IN_FILES = new NoiseSpectrum(1, 0.02, -1);

  /** Amplitude in Hz, position in Hz, and width. */
  private static final double[] BEYONDPLANCK = {1, 1.35, 0.4};

  private static final double[] LOG_NORMAL = {0.3, 0.05, 0.4};

  @TempDir Path folder;

  private static DoubleUnaryOperator bump(boolean logNormal) {
    double[] p = logNormal ? LOG_NORMAL : BEYONDPLANCK;
    return hertz -> {
      double u =
          logNormal ? Math.log10(hertz / p[1]) / p[2] : Math.log10(hertz) - Math.log10(p[1]) / p[2];
      return p[0] / hertz * Math.exp(-u * u / 2);
    };
  }

  private record NoiseScan(DoubleUnaryOperator bump, int pid) implements Scan {
    @Override
    public int sampleCount() {
      return SAMPLES;
    }

    @Override
    public double[] velocityMetresPerSecond() {
      return new double[] {3e4, 0, 0};
    }

    @Override
    public Optional<NoiseSpectrum> noise(int detector) {
      return Optional.of(IN_FILES);
    }

    @Override
    public boolean load(int detector, Samples samples) {
      Random random = new Random(Long.reverse(pid) >>> 16);
      double[][] waves = new double[2][2048];
      for (int k = 1; k < 1024; k++) {
        double hertz = k * RATE_HZ / 2048;
        double power =
            1 + Math.pow(hertz / IN_FILES.kneeHz(), IN_FILES.alpha()) + bump.applyAsDouble(hertz);
        waves[0][k] = Math.sqrt(2 * power) * random.nextGaussian();
        waves[1][k] = Math.sqrt(2 * power) * random.nextGaussian();
      }
      FastFourierTransformer.transformInPlace(
          waves, DftNormalization.UNITARY, TransformType.INVERSE);
      samples.reset(SAMPLES, AngleGrid.FINE);
      Healpix grid = new Healpix(16);
      for (int i = 0; i < SAMPLES; i++) {
        double phase = 2 * Math.PI * i / RATE_HZ / 60;
        samples.signal()[i] = waves[0][i];
        samples.pixels()[i] = grid.pixel(Math.cos(phase), Math.sin(phase), 0);
        samples.flags()[i] = i % 120 < 12 ? -1 : 0;
      }
      return true;
    }
  }

  private record Source(DoubleUnaryOperator bump) implements ScanSource, ScanReader {
    @Override
    public List<String> detectors() {
      return List.of("d");
    }

    @Override
    public int[] pids() {
      return IntStream.rangeClosed(1, PIDS).toArray();
    }

    @Override
    public double sampleRateHz() {
      return RATE_HZ;
    }

    @Override
    public int nside() {
      return 16;
    }

    @Override
    public String fingerprint() {
      return "noise " + bump.applyAsDouble(0.1);
    }

    @Override
    public ScanReader open() {
      return this;
    }

    @Override
    public Scan read(int pid) {
      return new NoiseScan(bump, pid);
    }

    @Override
    public void close() {}
  }

  private record Outcome(DetectorGrams grams, List<String> warnings) {
    double rmsPull() {
      int data = grams.columns() - 1;
      double sum = 0;
      for (int q = 0; q < PIDS; q++) {
        int at = q * DetectorGrams.packedSize(grams.columns());
        for (int k = TemplateLayout.SOLAR_X; k < TemplateLayout.SOLAR_X + 2; k++) {
          double projection = grams.packed()[at + DetectorGrams.index(k, data)];
          sum += projection * projection / grams.packed()[at + DetectorGrams.index(k, k)];
        }
      }
      return Math.sqrt(sum / (2 * PIDS));
    }
  }

  @BeforeEach
  void writeAnEmptySky() {
    MapWriter.write(
        folder.resolve("sky.fits"), new SkyMap(1, new float[12], new float[0], new float[0]));
  }

  private Outcome reduce(DoubleUnaryOperator bump, String keys) {
    return reduce(bump, keys, new SingleRank());
  }

  private Outcome reduce(DoubleUnaryOperator bump, String keys, Communicator world) {
    String band = "[[band]];name = '030';sky_map = 'sky.fits';sky_has_dipole = false;";
    RunSettings settings =
        RunSettings.parse((band + keys).replace(';', '\n'), folder.resolve("run.toml"));
    BandInputs inputs = BandInputs.open(settings, Map.of("030", new Source(bump)), world);
    List<String> warnings = new ArrayList<>(inputs.warnings(settings));
    ReductionProgress progress =
        new ReductionProgress() {
          @Override
          public void update(String name, int donePids, int totalPids) {}

          @Override
          public void warn(String text) {
            warnings.add(text);
          }
        };
    var reduced = inputs.reduce(world, 1, settings.cacheFolder(), progress, () -> false);
    return new Outcome(reduced.orElseThrow().get(0).loader().apply(0), warnings);
  }

  private String chainWith(double... further) {
    double[][][] noise = new double[3 + further.length][1][PIDS];
    double[] first = {IN_FILES.sigma(), IN_FILES.kneeHz(), IN_FILES.alpha()};
    for (int p = 0; p < noise.length; p++) {
      Arrays.fill(noise[p][0], p < 3 ? first[p] : further[p - 3]);
    }
    try (WritableHdfFile file = HdfFile.write(folder.resolve("chain.h5"))) {
      var band = file.putGroup("000001").putGroup("tod").putGroup("030");
      band.putDataset("gain", noise[0]);
      band.putDataset("xi_n", noise);
    }
    return "[chain];start_from = 'chain.h5'";
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBumpIsWarnedOfOrTakenFromAChainOrFitted(boolean logNormal) {
    Outcome ignored = reduce(bump(logNormal), "");
    assertThat(ignored.rmsPull()).isGreaterThan(1.7);
    assertThat(ignored.warnings())
        .singleElement()
        .asString()
        .contains("noise parameters do not fit");
    double stated =
        Double.parseDouble(ignored.warnings().get(0).replaceAll(".*times (\\S+) for.*", "$1"));
    assertThat(stated / ignored.rmsPull()).isBetween(0.8, 1.2);
    assertThat(reduce(bump(logNormal), "").warnings())
        .as("from the cache")
        .isEqualTo(ignored.warnings());

    for (String keys : List.of(chainWith(logNormal ? LOG_NORMAL : BEYONDPLANCK), "noise = 'fit'")) {
      Outcome outcome = reduce(bump(logNormal), keys);
      assertThat(outcome.rmsPull()).as(keys).isBetween(0.88, 1.12);
      assertThat(outcome.warnings()).isEmpty();
      assertThat(new Median().evaluate(outcome.grams().note(DetectorGrams.NOISE_SIGMA)))
          .isBetween(0.7, 1.4);
    }
  }

  @Test
  void soundNoiseGetsNeitherWarningNorBump() {
    Outcome given = reduce(hertz -> 0, "");
    assertThat(given.rmsPull()).isBetween(0.88, 1.12);
    assertThat(given.warnings()).isEmpty();
    assertThat(reduce(hertz -> 0, "noise = 'fit'").grams().notes())
        .doesNotContainKey(DetectorGrams.BUMP_HEIGHT);
    assertThat(reduce(hertz -> 0, chainWith(0.001, -2)).warnings())
        .singleElement()
        .asString()
        .contains("2 more parameters");
    assertThat(
            reduce(hertz -> 0, "noise_sigma = 1;noise_knee_hz = 0.2;noise_alpha = -1").warnings())
        .singleElement()
        .asString()
        .contains("error bars times 0.");
  }

  @Test
  void allRanksAgreeOnAFittedBump() {
    var bumps = ThreadRanks.run(2, world -> reduce(bump(true), "noise = 'fit'", world).grams());
    assertThat(bumps.get(0).noise(0).bump().isNone()).isFalse();
    assertThat(bumps.get(1).noise(PIDS - 1).bump()).isEqualTo(bumps.get(0).noise(0).bump());
  }
}
