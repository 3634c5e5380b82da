package org.gainsmith.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.checks.Check.Kind;
import org.gainsmith.checks.Check.Status;
import org.gainsmith.checks.ToyScans.Strategy;
import org.gainsmith.io.Json;
import org.gainsmith.run.Calibration;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.MapWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each fault is named, under each scan strategy, and sound data pass. All is seeded; under another
 * seed, each run would have a false alarm with a probability under 2 %.
 */
class ChecksTest {
  private static final String PRIOR = "prior = {sigma0 = 1e-5, alpha = -2.5}\nfind_jumps = false\n";
  private static final String TOTAL = PRIOR + "calibrator = \"total\"\n";
  private static final String MISFIT = "Converged, but the model does not fit the data";

  /** 10 ms of Planck's spin. */
  private static final double LAG_RADIANS = 1e-3;

  @TempDir Path folder;

  private Calibration calibration(String gainTable, String bandLines, ToyScans... bands) {
    StringBuilder text =
        new StringBuilder(
            "chain = {samples = 310, burn_in = 10, chains = 1}\noutput = {maps = false}\n[gain]\n"
                + gainTable);
    for (int b = 0; b < bands.length; b++) {
      text.append("[[band]]\nname = \"" + b + "\"\n" + bandLines);
    }
    Calibration calibration = Calibration.of(text.toString(), folder).threads(1);
    for (int b = 0; b < bands.length; b++) {
      calibration = calibration.source(String.valueOf(b), bands[b]);
    }
    return calibration;
  }

  private Results run(String gainTable, ToyScans... bands) {
    return calibration(gainTable, "", bands).run().results().orElseThrow();
  }

  /** The check that is given as the likely cause. */
  private static Check cause(Results results, Kind kind) {
    assertThat(results.verdict().headline()).isEqualTo(MISFIT);
    assertThat(results.verdict().converged()).isTrue();
    Check first = results.checks().failed().get(0);
    assertThat(first.kind()).as(first.finding()).isEqualTo(kind);
    assertThat(results.verdict().advice().get(0)).contains(first.finding(), first.remedy(), " %");
    return first;
  }

  private static void assertSound(Results results) {
    assertThat(results.verdict().headline())
        .as("%s", results.verdict().advice())
        .isEqualTo("Converged");
    assertThat(results.checks().all())
        .allMatch(check -> check.status() == Status.PASSED)
        .extracting(Check::kind)
        .contains(Kind.values());
  }

  /** The rms of the gains' errors, as fractions or in σ. */
  private static double rmsError(Results results, ToyScans toy, boolean inSigmas) {
    double sum = 0;
    for (int detector = 0; detector < 2; detector++) {
      GainPosterior gains = results.gains(detector).orElseThrow();
      for (int j = 0; j < toy.pids; j++) {
        double unit = inSigmas ? gains.sigma()[j] : ToyScans.MEAN_GAIN;
        sum += Math.pow((gains.mean()[j] - toy.gain(detector, j + 1)) / unit, 2);
      }
    }
    return Math.sqrt(sum / (2 * toy.pids));
  }

  private static void assertSizeWithin(double factor, Check check, Results results, ToyScans toy) {
    assertThat(check.gainError() / rmsError(results, toy, false)).isBetween(1 / factor, factor);
  }

  @ParameterizedTest
  @EnumSource
  void soundDataPass(Strategy strategy) {
    assertSound(run(PRIOR, new ToyScans(strategy)));
  }

  @Test
  void faintDataPassInSeveralBandsUnderTheTotalSignal() {
    ToyScans faint = new ToyScans(Strategy.PLANCK);
    faint.noiseKelvin = 300e-6;
    faint.seed = 2;
    ToyScans few = new ToyScans(Strategy.LITEBIRD_SHORT);
    few.pids = 9;
    assertSound(run(TOTAL, few, faint));
  }

  @ParameterizedTest
  @EnumSource
  void aLagIsNamedAndFittingItGivesRightGains(Strategy strategy) throws IOException {
    ToyScans toy = new ToyScans(strategy);
    double lagSeconds = strategy.secondsFor(LAG_RADIANS);
    toy.lagSeconds = new double[] {lagSeconds, 2 * lagSeconds};
    Results biased = run(PRIOR, toy);
    Check check = cause(biased, Kind.TIME_LAG);
    assertThat(check.finding()).contains("lag", "behind");
    assertThat(check.remedy()).contains("fit_time_lag");
    assertThat(biased.checks().failed()).extracting(Check::kind).doesNotContain(Kind.SKY);
    assertSizeWithin(3, check, biased, toy);

    Results fitted =
        calibration(PRIOR, "fit_time_lag = true\n", toy)
            .overwrite(true)
            .run()
            .results()
            .orElseThrow();
    assertSound(fitted);
    assertThat(rmsError(fitted, toy, true)).isLessThan(2.5);
    JsonNode detectors = Json.read(fitted.run().folder().summary()).at("/bands/0/detectors");
    for (int d = 0; d < 2; d++) {
      JsonNode lag = detectors.get(toy.detectors().get(d)).get("time_lag_seconds");
      assertThat(lag.get("sigma").asDouble()).isLessThan(0.15 * lagSeconds);
      assertThat(lag.get("mean").asDouble())
          .isCloseTo(toy.lagSeconds[d], within(4 * lag.get("sigma").asDouble()));
    }
  }

  @Test
  void mapModeHasEveryCheckAndFitsALag() {
    String mapMode = PRIOR + "[sky]\nmode = \"map\"\nnside = 2\n";
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.lagSeconds = new double[] {0.01, 0.02};
    cause(run(mapMode, toy), Kind.TIME_LAG);
    Results fitted =
        calibration(mapMode, "fit_time_lag = true\n", toy)
            .overwrite(true)
            .run()
            .results()
            .orElseThrow();
    assertSound(fitted);
    assertThat(rmsError(fitted, toy, true)).isLessThan(2.5);
  }

  @Test
  void mapModeLosesNoPidBesideALargeJump() {
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.extraGain = pid -> pid >= 30 ? 2 : 0;
    toy.noiseKelvin = 4e-6;
    Results results =
        run("prior = {sigma0 = 1e-5, alpha = -2.5}\n[sky]\nmode = \"map\"\nnside = 8\n", toy);
    for (var detector : results.run().description().detectors()) {
      assertThat(IntStream.of(toy.pids())).allMatch(pid -> results.accepted(detector, pid));
    }
    assertSound(results);
    assertThat(rmsError(results, toy, true)).isLessThan(2.5);
  }

  @Test
  void aMapTooFineForTheLinearModelHasEveryCheck() {
    String tables = TOTAL + "[sky]\nmode = \"map\"\nnside = 32\n";
    ToyScans toy = new ToyScans(Strategy.LITEBIRD_LONG);
    toy.skyKelvin = 3e-6;
    Calibration sound = calibration(tables, "fit_time_lag = true\n", toy).samples(50);
    assertThat(sound.run().results().orElseThrow().checks().all())
        .allMatch(check -> check.status() == Status.PASSED)
        .extracting(Check::kind)
        .contains(Kind.values());

    toy.extraGain = pid -> 1e-3 * Math.sin(2 * Math.PI * pid / 6);
    String boxcar = "smoother = \"boxcar\"\nboxcar_pids = 12\n";
    Calibration periodic = calibration(boxcar + tables, "", toy).samples(50).overwrite(true);
    assertThat(periodic.run().results().orElseThrow().checks().failed())
        .extracting(Check::kind)
        .contains(Kind.DRIFTS);
  }

  private List<String> noiseWarnings(String skyTable, String bandLines, ToyScans toy) {
    return calibration(PRIOR + skyTable, bandLines, toy)
        .overwrite(true)
        .run()
        .results()
        .orElseThrow()
        .run()
        .warnings()
        .stream()
        .filter(text -> text.contains("noise parameters do not fit"))
        .toList();
  }

  @Test
  void mapModeDoesNotBlameTheNoiseForARoughMap() {
    float[] rough = new float[12];
    rough[0] = 1e-6f;
    MapWriter.write(folder.resolve("rough.fits"), new SkyMap(1, rough, new float[0], new float[0]));
    String given = "sky_map = \"rough.fits\"\nsky_has_dipole = false\n";
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.skyKelvin = 5e-6;
    assertThat(noiseWarnings("", given, toy)).as("under a fixed sky").hasSize(1);
    assertThat(noiseWarnings("[sky]\nmode = \"map\"\nnside = 4\n", given, toy)).isEmpty();
  }

  @Test
  void mapModeJudgesGivenNoiseWithoutAnyMap() {
    String mapMode = "[sky]\nmode = \"map\"\nnside = 2\n";
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.trueNoiseFactor = 2;
    List<String> warnings = noiseWarnings(mapMode, "", toy);
    assertThat(warnings)
        .singleElement()
        .asString()
        .containsPattern("times (1\\.[6-9]|2\\.[0-3]) for a");
    // The fingerprint stays the same, so this shows that no sample is read again.
    toy.trueNoiseFactor = 1;
    assertThat(noiseWarnings(mapMode, "", toy)).isEqualTo(warnings);
  }

  /**
   * On short arcs any map is nearly a dipole, and a free fit cannot tell their amplitudes apart.
   */
  @Test
  void aHeldMapThatResemblesADipoleRaisesNoAlarm() {
    Healpix grid = new Healpix(64);
    float[] faint = new float[grid.pixels()];
    double[] centre = new double[3];
    for (int pixel = 0; pixel < faint.length; pixel++) {
      grid.centre(pixel, centre);
      faint[pixel] = (float) (1e-8 * centre[0]);
    }
    MapWriter.write(
        folder.resolve("faint.fits"), new SkyMap(64, faint, new float[0], new float[0]));
    String given = "sky_map = \"faint.fits\"\nsky_has_dipole = false\n";
    assertSound(
        calibration(TOTAL, given, new ToyScans(Strategy.PLANCK)).run().results().orElseThrow());
  }

  @Test
  void oppositeLagsDoNotHideEachOther() {
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.lagSeconds = new double[] {0.005, -0.007};
    assertThat(cause(run(TOTAL, toy), Kind.TIME_LAG).finding()).contains("detector b", "ahead of");
  }

  @ParameterizedTest
  @EnumSource(names = {"PLANCK", "LITEBIRD_LONG"})
  void pickUpThatIsFixedToTheSunShowsInTheDipoleAlone(Strategy strategy) {
    ToyScans toy = new ToyScans(strategy);
    toy.sunFixedKelvin = 4e-6;
    Results results = run(PRIOR, toy);
    assertSizeWithin(1.2, cause(results, Kind.SOLAR_DIPOLE), results, toy);
    assertThat(results.checks().failed()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {TOTAL, PRIOR + "[solar_dipole]\nsigma_uK = 0.1\n"})
  void aDipoleThatIsHeldIsStillChecked(String tables) {
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.sunFixedKelvin = 4e-6;
    assertThat(cause(run(tables, toy), Kind.SOLAR_DIPOLE).gainError())
        .isCloseTo(4.0 / 271, within(0.003));
  }

  @Test
  void aDeepSoundBandDoesNotHideTheFaultOfAnother() {
    ToyScans deep = new ToyScans(Strategy.PLANCK);
    deep.noiseKelvin /= 10;
    ToyScans faulty = new ToyScans(Strategy.PLANCK);
    faulty.seed = 2;
    faulty.sunFixedKelvin = 4e-6;
    Results results = run(PRIOR, deep, faulty);
    assertThat(cause(results, Kind.SOLAR_DIPOLE).band()).isEqualTo("1");
    assertThat(results.verdict().advice().get(0)).startsWith("Band 1: ");
  }

  @ParameterizedTest
  @EnumSource
  void aWrongSkyPointsToMapMode(Strategy strategy) {
    ToyScans toy = new ToyScans(strategy);
    toy.skyKelvin = 3e-6;
    toy.polarisedSky = strategy == Strategy.PLANCK_REVERSED;
    Results results = run(PRIOR, toy);
    assertThat(results.verdict().headline()).isEqualTo(MISFIT);
    assertThat(results.verdict().advice().get(0)).contains("map mode");
    // On circles, so smooth a sky is hardly told from a small lag, and the advice names both.
    if (strategy != Strategy.PLANCK) {
      cause(results, Kind.SKY);
    }
    Check largest =
        Collections.max(results.checks().failed(), Comparator.comparingDouble(Check::gainError));
    assertSizeWithin(5, largest, results, toy);
  }

  @Test
  void noiseThatIsLargerThanStatedIsNotTakenForALagOrADrift() {
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.trueNoiseFactor = 1.8;
    Results results = run(PRIOR, toy);
    assertThat(cause(results, Kind.SKY).remedy()).contains("noise = \"fit\"");
    assertThat(results.checks().failed()).hasSize(1);
  }

  @Test
  void aPeriodicGainIsFoundWithItsPeriod() {
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.extraGain = pid -> 4e-4 * Math.sin(2 * Math.PI * pid / 6);
    Check check = cause(run(PRIOR, toy), Kind.DRIFTS);
    assertThat(check.finding()).contains("a period of 6.0");
    assertThat(check.gainError()).isCloseTo(4e-4 / Math.sqrt(2), within(1e-4));
  }

  @Test
  void aPidThatTheSolutionMissesIsNamed() {
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.extraGain = pid -> pid == 30 ? 0.003 : 0;
    Results results =
        run(
            "smoother = \"boxcar\"\nboxcar_pids = 20\ncalibrator = \"total\"\nfind_jumps = false\n",
            toy);
    assertThat(cause(results, Kind.DRIFTS).remedy()).contains("PID 30:", "exclude_pids");
  }

  @Test
  void theOutputFolderAloneGivesTheVerdictAndThePlots() throws IOException {
    ToyScans toy = new ToyScans(Strategy.PLANCK);
    toy.lagSeconds = new double[] {0.01, 0.01};
    Results results = run(PRIOR, toy);
    var output = results.run().folder();
    assertThat(Results.of(output.path()).verdict()).isEqualTo(results.verdict());
    JsonNode summary = Json.read(output.summary());
    assertThat(summary.get("converged").asBoolean()).isTrue();
    assertThat(summary.get("fits").asBoolean()).isFalse();
    assertThat(summary.at("/checks/0/name").asText()).isEqualTo("time_lag");
    assertThat(summary.at("/checks/0/status").asText()).isEqualTo("failed");
    assertThat(Files.readString(output.report()))
        .contains(
            List.of(
                    "Time lag",
                    "Quadrature, each detector",
                    "Solar dipole, less the known one",
                    "Periodogram of those departures")
                .stream()
                .map(title -> "aria-label=\"" + title)
                .toList());
  }

  @Test
  void withoutItsChecksARunIsNotCalledConvergedUntilItHasMadeThemAgain() throws IOException {
    Calibration calibration = calibration(PRIOR, "", new ToyScans(Strategy.PLANCK));
    var output = calibration.run().results().orElseThrow().run().folder();
    String gains = Files.readString(output.gains());
    Files.writeString(output.checks(), "{\"checks\": [{}]");
    assertThat(Results.of(output.path()).verdict().headline())
        .isEqualTo("Converged, but the fit is not checked yet");
    assertSound(calibration.run().results().orElseThrow());
    assertThat(output.gains()).hasContent(gains);
  }
}
