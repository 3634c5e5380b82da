package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gainsmith.chain.Results;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.mapmode.MapMode;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.testing.Missions;
import org.gainsmith.testing.ThreadRanks;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole runs that find a sky of nside 8 from no map, and sample it at nside 2. */
class RefineTest {
  private static final String MISSION =
      """
      scan = {pids = 120, pid_seconds = 60}
      sky = {nside = 8, masked_fraction = 0}
      band = [{frequency_ghz = 100, sample_rate_hz = 2, nside = 8, noise_scale = 0.02}]
      """;
  private static final SimulatedBand TRUTH = Missions.of(MISSION).band(0);

  @TempDir static Path folder;
  private static Path whole;
  private static final Fixtures.Heard HEARD = new Fixtures.Heard();

  /** The mission's scans, with a count of the PIDs that are read. */
  private record Counted(AtomicInteger reads) implements ScanSource {
    @Override
    public List<String> detectors() {
      return TRUTH.detectors();
    }

    @Override
    public int[] pids() {
      return TRUTH.pids();
    }

    @Override
    public double sampleRateHz() {
      return TRUTH.sampleRateHz();
    }

    @Override
    public int nside() {
      return TRUTH.nside();
    }

    @Override
    public String fingerprint() {
      return TRUTH.fingerprint();
    }

    @Override
    public ScanReader open() {
      ScanReader reader = TRUTH.open();
      return new ScanReader() {
        @Override
        public Scan read(int pid) {
          reads.incrementAndGet();
          return reader.read(pid);
        }

        @Override
        public void close() {
          reader.close();
        }
      };
    }
  }

  private static String settings(String chain, String band) {
    return """
        chain = {chains = 1, samples = 60, burn_in = 10 %s}
        output = {maps = false}
        sky = {mode = 'map', nside = 2, refine = true}
        band = [{name = '030', frequency_ghz = 100, pencil_beams = true %s}]
        """
        .formatted(chain, band);
  }

  private static Calibration calibration(String settings, String output) {
    return Calibration.of(settings, folder)
        .source("030", TRUTH)
        .output(folder.resolve(output))
        .threads(1);
  }

  @BeforeAll
  static void runWhole() {
    whole = calibration(settings("", ""), "whole").listener(HEARD).run().folder();
  }

  private static double chiSquare(Path output) {
    return Results.of(output).series(ArrayNames.REDUCED_CHI_SQUARE).get(0).estimate().mean();
  }

  private static List<String> rounds(Fixtures.Heard heard) {
    return heard.lines.stream().filter(line -> line.startsWith("Round ")).toList();
  }

  /** The sky's rms is about 70 µK, and a pixel's noise 1 µK. */
  @Test
  void theMapThatIsWrittenIsTheSky() {
    assertThat(HEARD.lines).anyMatch(line -> line.startsWith("Refining band 030 at nside 8"));
    assertThat(HEARD.lines).noneMatch(line -> line.contains("did not settle"));
    assertThat(HEARD.lines).anyMatch(line -> line.contains("below an nside of 8"));
    assertThat(chiSquare(whole)).isCloseTo(1, within(0.1));

    Path file = whole.resolve("maps/030_sky_refined.fits");
    float[] found = MapFile.readColumns(file, 8).get(0).values();
    float[] sky = TRUTH.trueSkyMap().i();
    // Neighbours along a ring differ little in the monopole and dipole, which are not measured.
    double[] errors =
        IntStream.range(1, sky.length)
            .mapToDouble(p -> Math.abs(found[p] - found[p - 1] - sky[p] + sky[p - 1]))
            .sorted()
            .toArray();
    assertThat(errors[errors.length / 2]).isLessThan(5e-6);
  }

  @Test
  void anotherPriorOrSeedReadsNoData() {
    Counted source = new Counted(new AtomicInteger());
    String other = settings(", seed = 2, cache = 'whole/cache'", "") + Fixtures.FIXED_PRIOR;
    assertThat(calibration(other, "other").source("030", source).run().finished()).isTrue();
    // A source from the Java API always has its first velocity checked.
    assertThat(source.reads).hasValue(1);
  }

  @Test
  void aStoppedRunGoesOnFromItsLastRoundToTheSameBits() {
    Fixtures.Heard first = new Fixtures.Heard();
    Calibration stopped = calibration(settings("", ""), "stopped").listener(first);
    assertThat(stopped.stopWhen(() -> rounds(first).size() == 3).run().finished()).isFalse();

    Fixtures.Heard second = new Fixtures.Heard();
    Path output =
        calibration(settings("", ""), "stopped").threads(3).listener(second).run().folder();
    assertThat(rounds(second)).isEqualTo(rounds(HEARD).subList(3, rounds(HEARD).size()));
    Fixtures.assertSameGains(output, whole);
  }

  @Test
  void threeRanksDrawTheSameChain() throws IOException {
    ThreadRanks.run(3, world -> calibration(settings("", ""), "three").communicator(world).run());
    Fixtures.assertSamePosterior(folder.resolve("three"), whole);
  }

  @Test
  void aChainGoesOnToTheSameBitsAfterItsCacheIsDamaged() throws IOException {
    Path output = calibration(settings("", ""), "damaged").samples(20).run().folder();
    try (Stream<Path> files = Files.walk(output.resolve("cache"))) {
      Path matrix = files.filter(f -> f.toString().endsWith("_matrix.h5")).findAny().orElseThrow();
      byte[] bytes = Files.readAllBytes(matrix);
      bytes[bytes.length / 2] ^= 1;
      Files.write(matrix, bytes);
    }

    Fixtures.Heard heard = new Fixtures.Heard();
    calibration(settings("", ""), "damaged").listener(heard).run();
    assertThat(heard.lines).anyMatch(line -> line.endsWith("the maps are found again"));
    Fixtures.assertSameGains(output, whole);
  }

  /** Under no map the first fit takes the sky for noise, and would widen the errors severalfold. */
  @Test
  void fittedNoiseIsFittedAgainUnderTheSkyThatIsFound() throws IOException {
    Path output = calibration(settings("", ", noise = 'fit'"), "fitted").run().folder();
    var agreement = Fixtures.compare(output.resolve("gains.csv"), whole.resolve("gains.csv"));
    assertThat(agreement.medianWidth()).isBetween(0.7, 1.3);
    assertThat(agreement.rmsOffset()).isLessThan(1);
  }

  /** Where each pixel is seen once, the fine map can take up any slow error in the gains. */
  @Test
  void fourMonthsAreTooFewAndTheVerdictSaysSo() throws IOException {
    String text = settings("", ", exclude_pids = ['41-120']");
    JsonNode summary = Fixtures.summary(calibration(text, "short").run().folder());
    assertThat(summary.at("/fits").asBoolean()).isFalse();
    assertThat(summary.at("/advice").toString()).contains("too little for refine");
    assertThat(Fixtures.summary(whole).at("/advice").toString())
        .doesNotContain("too little for refine", "rest on the known Solar dipole");
  }

  @Test
  void aKnownSolarDipoleCannotCalibrateWithoutAMap() throws IOException {
    String text = settings(", cache = 'whole/cache'", "") + "solar_dipole = {sigma_uK = 1}";
    JsonNode summary = Fixtures.summary(calibration(text, "known").run().folder());
    assertThat(summary.at("/fits").asBoolean()).isFalse();
    assertThat(summary.at("/advice").toString()).contains("rest on the known Solar dipole");
  }

  /** Without a mask, a map of nside 16 has 9,216 unknowns, and LAPACK's copy takes 680 MB. */
  @Test
  void aMatrixThatTheHeapCannotHoldIsRefusedBeforeAnyDataAreRead() {
    Fixtures.write(folder.resolve("fine.toml"), "sky = {nside = 4, masked_fraction = 0}\n[[band]]");
    String text =
        "sky = {mode = 'map', nside = 16}\nband = [{name = '030', simulation = 'fine.toml'}]";
    RunSettings settings = RunSettings.parse(text, folder.resolve("run.toml"));
    MapMode mode = new MapMode(settings, BandInputs.open(settings, Map.of(), new SingleRank()));
    Consumer<Long> withHeap = bytes -> mode.requireHeap(new SingleRank(), 1, bytes);

    withHeap.accept(2_000_000_000L);
    assertThatThrownBy(() -> withHeap.accept(1_000_000_000L))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("nside", "a heap of 1529 MB", "has 1000 MB");
  }
}
