package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.config.RunSettings;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.io.BadInputException;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.sky.fits.MapWriter;
import org.gainsmith.testing.Missions;
import org.gainsmith.testing.Python;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole runs that sample the sky. */
class MapModeTest {
  private static final String MISSION =
      """
      [scan]
      pids = 60
      pid_seconds = 120
      gaps = ["31-32"]
      [sky]
      nside = 4
      masked_fraction = 0.2
      [drift]
      rms = 0.003
      [[band]]
      preset = "lfi30"
      sample_rate_hz = 2
      nside = 8
      noise_scale = 0.02
      """;

  @TempDir Path folder;

  private Path runFile(String bandKeys, String more) {
    Fixtures.write(folder.resolve("mission.toml"), MISSION);
    return Fixtures.write(
        folder.resolve("run.toml"),
        "[chain]\nburn_in = 5\nchains = 1\n"
            + Fixtures.BAND
            + bandKeys
            + Fixtures.FIXED_PRIOR
            + more);
  }

  private static String sky(int nside) {
    return "[sky]\nmode = 'map'\nnside = " + nside + "\n";
  }

  private Path run(Path file, String name, int ranks, int threads, int samples) {
    Path output = folder.resolve(name);
    ThreadRanks.run(
        ranks,
        world ->
            Calibration.of(file)
                .output(output)
                .samples(samples)
                .communicator(world)
                .threads(threads)
                .run());
    return output;
  }

  private static SimulatedBand truth() {
    return Missions.of(MISSION).band(0);
  }

  private static List<MapColumn> columns(Path output, String kind) {
    return MapFile.readColumns(output.resolve("maps/030_" + kind + ".fits"), 64);
  }

  private static double chiSquare(Path output) {
    return Results.of(output).series(ArrayNames.REDUCED_CHI_SQUARE).get(0).estimate().mean();
  }

  /** With 22,000 blocks χ² scatters by 0.01, and the 300 correlated pulls' rms by 0.08. */
  @Test
  void theSkyIsRecoveredFromNothing() {
    Path output = run(runFile("", sky(4)), "out", 1, 1, 150);
    assertThat(chiSquare(output)).isCloseTo(1, within(0.05));
    List<MapColumn> mean = columns(output, "sky");
    List<MapColumn> sigma = columns(output, "sky_sigma");
    float[] solved = mean.get(3).values();
    float[][] input = truth().skyMap().stokes();
    assertThat(solved).contains(0, 3);
    for (int pixel = 0; pixel < solved.length; pixel++) {
      assertThat(Float.isNaN(mean.get(0).values()[pixel])).isEqualTo(solved[pixel] == 0);
      assertThat(Float.isNaN(sigma.get(1).values()[pixel])).isEqualTo(solved[pixel] < 3);
    }
    double meanSquare =
        IntStream.range(solved.length, 3 * solved.length)
            .mapToDouble(
                i -> {
                  int s = i / solved.length;
                  int pixel = i % solved.length;
                  return (mean.get(s).values()[pixel] - input[s][pixel])
                      / sigma.get(s).values()[pixel];
                })
            .filter(Double::isFinite)
            .map(pull -> pull * pull)
            .average()
            .orElseThrow();
    assertThat(Math.sqrt(meanSquare)).isCloseTo(1, within(0.35));
    // The calibrated maps are made under the sampled sky, whose 70 µK would otherwise remain.
    float[] residual = columns(output, "residual").get(0).values();
    double[] sizes =
        IntStream.range(0, residual.length)
            .mapToDouble(p -> Math.abs(residual[p]))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    assertThat(sizes[sizes.length / 2]).isLessThan(2e-6);
  }

  @Test
  void aGivenMapSuppliesTheDetailThatTheSampledOneLacks() {
    SkyMap input = truth().skyMap();
    MapWriter.write(folder.resolve("sky.fits"), input);
    String given = "sky_map = 'sky.fits'\nsky_has_dipole = false\n";
    Path output = run(runFile(given, sky(2) + "quadrupole = 'sample'\n"), "coarse", 1, 1, 20);
    assertThat(chiSquare(output)).isCloseTo(1, within(0.05));
    assertThat(Results.of(output).series(ArrayNames.AMPLITUDE).get(0).estimate().mean())
        .isCloseTo(1, within(0.01));
    Path same = run(runFile(given, sky(4)), "same", 1, 1, 20);
    assertThat(chiSquare(same)).isCloseTo(1, within(0.05));
    assertThat(Results.of(same).series(ArrayNames.AMPLITUDE)).isEmpty();
  }

  /** The sky's rms is about 70 µK, and a pixel's error about 1 µK. */
  @Test
  void aPixelOfWhichTheGivenMapLacksAPartHoldsTheSkyOfTheRest() {
    SkyMap input = truth().skyMap();
    float[] holed = input.i().clone();
    IntStream.range(0, holed.length / 9).forEach(k -> holed[9 * k] = Float.NaN);
    Path map = folder.resolve("sky.fits");
    MapWriter.write(map, new SkyMap(input.nside(), holed, input.q(), input.u()));
    String given = "sky_map = 'sky.fits'\nsky_has_dipole = false\n";
    Path output = run(runFile(given, sky(2) + Fixtures.NO_MAPS), "out", 1, 1, 20);
    float[] sampled = columns(output, "sky").get(0).values();
    float[] expected = MapFile.readColumns(map, 2).get(0).values();
    assertThat(
            IntStream.range(0, sampled.length)
                .mapToDouble(pixel -> Math.abs(sampled[pixel] - expected[pixel]))
                .filter(Double::isFinite))
        .hasSizeGreaterThan(30)
        .allMatch(kelvin -> kelvin < 20e-6);
  }

  @Test
  void ranksWithoutAScanChangeNothing() throws IOException {
    Path file = runFile("", sky(4) + Fixtures.NO_MAPS);
    String three = MISSION.replace("pids = 60", "pids = 3").replace("gaps", "# gaps");
    Fixtures.write(folder.resolve("mission.toml"), three);
    Fixtures.assertSamePosterior(run(file, "five", 5, 1, 10), run(file, "one", 1, 1, 10));
  }

  @Test
  void ranksAgreeAndAResumeIsExactWhateverTheThreads() throws IOException {
    Path file = runFile("", sky(4));
    Path whole = run(file, "whole", 1, 1, 24);
    run(file, "resumed", 1, 2, 11);
    Path resumed = run(file, "resumed", 1, 3, 24);
    Fixtures.assertSameGains(resumed, whole);
    assertThat(resumed.resolve("maps/030_sky.fits"))
        .hasSameBinaryContentAs(whole.resolve("maps/030_sky.fits"));
    run(file, "spread", 3, 1, 11);
    Fixtures.assertSamePosterior(run(file, "spread", 6, 1, 24), whole);
  }

  /** The second band's map has a free dipole, so its g0 rests on its own orbital dipole. */
  @Test
  void eachBandHasItsOwnMap() {
    String second = "[[band]]\nname = '044'\nsimulation = 'mission.toml'\n";
    Path file = runFile(second, sky(4) + "[output]\nmaps = false\n");
    String mission = MISSION + MISSION.substring(MISSION.indexOf("[[band]]")).replace("30", "44");
    Fixtures.write(folder.resolve("mission.toml"), mission);
    Path output = run(file, "out", 2, 1, 60);
    assertThat(chiSquare(output)).isCloseTo(1, within(0.05));
    assertThat(output.resolve("maps/044_sky.fits")).exists();
    for (int band = 0; band < 2; band++) {
      Estimate g0 = Results.of(output).g0(band);
      assertThat(g0.mean())
          .isCloseTo(Missions.of(mission).band(band).trueG0(), within(4.5 * g0.sigma()));
    }
  }

  /** The sky is twenty times the noise, so without a map these PIDs look like the rest. */
  @Test
  void noisyPidsAreRejectedUnderTheFirstMap() {
    Path file = runFile("", sky(4) + "[output]\nmaps = false\n");
    String fault = "[[fault]]\nkind = 'noisy'\npids = [7, 48]\ndetectors = ['27S']\n";
    Fixtures.write(folder.resolve("mission.toml"), MISSION + fault);
    run(file, "out", 3, 1, 8);
    Path output = run(file, "out", 1, 1, 15);
    assertThat(chiSquare(output)).isCloseTo(1, within(0.05));
    Results results = Results.of(output);
    for (DetectorInfo detector : results.run().description().detectors()) {
      assertThat(
              IntStream.rangeClosed(1, 60)
                  .filter(pid -> results.status(detector, pid) == PidStatus.CHI_SQUARE))
          .isEqualTo(detector.name().equals("27S") ? List.of(7, 48) : List.of());
    }
  }

  @Test
  void aStopBeforeTheFirstDrawLeavesARunThatGoesOn() throws IOException {
    Path file = runFile("", sky(4) + "[output]\nmaps = false\n[parallel]\nteams = 2\n");
    Files.writeString(file, Files.readString(file).replace("chains = 1", "chains = 2"));
    AtomicBoolean stop = new AtomicBoolean();
    RunListener listener =
        new RunListener() {
          @Override
          public void progress(String task, long done, long total) {
            stop.compareAndSet(false, task.startsWith("Round 2"));
          }
        };
    List<Outcome> outcomes =
        ThreadRanks.run(
            2,
            world ->
                Calibration.of(file)
                    .communicator(world)
                    .listener(listener)
                    .stopWhen(stop::get)
                    .run());
    assertThat(outcomes).noneMatch(Outcome::finished);
    assertThat(folder.resolve("out/setup.h5")).doesNotExist();
    assertThat(Results.of(run(file, "out", 2, 1, 8)).run().storedSamples()).isEqualTo(16);
  }

  @Test
  void aDiagonalCovarianceInAnyOrderAndUnitEqualsAnRmsMap() throws IOException {
    MapWriter.write(folder.resolve("external.fits"), truth().skyMap());
    Python.run(
        folder,
        """
        import healpy as hp, numpy as np
        from astropy.io import fits
        rms = 0.05 * 2 ** np.random.default_rng(1).integers(0, 3, (3, 192))
        hp.write_map("rms.fits", rms, column_units="uK", dtype=np.float64)
        nested = hp.reorder(rms[1:], r2n=True).ravel() / 1000
        header = fits.Header({"BUNIT": "mK^2", "ORDERING": "NESTED"})
        fits.writeto("covariance.fits.gz", np.diag(nested**2), header)
        fits.writeto("small.fits", np.eye(5), header)
        fits.writeto("inverse.fits", np.eye(384), fits.Header({"BUNIT": "uK^-2"}))
        fits.writeto("turned.fits", np.eye(384), fits.Header({"BUNIT": "K^2", "COORDSYS": "E"}))
        hp.write_map("ecliptic.fits", rms, column_units="uK", coord="E", dtype=np.float64)
        """,
        "healpy",
        "astropy");
    String external = "external_map = 'external.fits'\n";
    Path byPixel = run(runFile(external + "external_rms = 'rms.fits'\n", sky(4)), "rms", 1, 1, 15);
    String covariance = external + "external_covariance = 'covariance.fits.gz'\n";
    Fixtures.assertSamePosterior(run(runFile(covariance, sky(4)), "dense", 1, 1, 15), byPixel);
    float[] sigma = columns(byPixel, "sky_sigma").get(1).values();
    assertThat(IntStream.range(0, sigma.length).mapToDouble(p -> sigma[p]).filter(Double::isFinite))
        .allMatch(kelvin -> kelvin < 0.5e-6);

    assertNoiseRefused("external_covariance", "small.fits", "384 × 384");
    assertNoiseRefused("external_covariance", "inverse.fits", "an inverse covariance");
    assertNoiseRefused("external_covariance", "turned.fits", "Galactic");
    assertNoiseRefused("external_rms", "ecliptic.fits", "Galactic");
    assertNoiseRefused("external_rms", "external.fits", "negative");
    Path coarse = runFile(covariance, sky(2));
    assertThatThrownBy(() -> run(coarse, "wrong", 1, 1, 15))
        .hasMessageContainingAll("external.fits", "above the 2");
    assertThat(Files.exists(folder.resolve("wrong/setup.h5"))).isFalse();
  }

  private void assertNoiseRefused(String key, String name, String cause) {
    Path file = runFile("external_map = 'external.fits'\n" + key + " = '" + name + "'\n", sky(4));
    assertThatThrownBy(() -> run(file, "wrong", 1, 1, 15))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(name, cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "[sky];mode = 'map' | nside | is missing",
        "[sky];nside = 4 | nside | needs mode",
        "[sky];mode = 'map';nside = 12 | nside | power of two",
        "[sky];mode = 'map';nside = 4;[gain];calibrator = 'paper' | calibrator | map mode",
        "external_map = 'a.fits' | external_map | needs mode",
        "external_rms = 'a.fits' | external_rms | needs an external_map",
        "external_map = 'a.fits';[sky];mode = 'map';nside = 4 | external_map | needs its noise",
        "[[band.template]];name = 'a';map = 'a.fits';[sky];mode = 'map';nside = 32 | template | 16 or below",
        "[sky];refine = true | refine | needs mode",
        "[sky];mode = 'map';nside = 32;refine = true | refine | 16 or below"
      })
  void settingsThatDoNotGoTogetherAreNamed(String lines, String key, String cause) {
    String text = Fixtures.BAND + lines.replace(';', '\n');
    assertThatThrownBy(() -> RunSettings.parse(text, Path.of("run.toml")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(key, cause);
  }

  @Test
  void theMapCannotBeFinerThanThePointing() {
    Path file = runFile("", sky(16));
    assertThatThrownBy(() -> run(file, "out", 1, 1, 10))
        .hasMessageContainingAll("nside", "above the 8 of band 030's pointing");
  }
}
