package org.gainsmith.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.testing.Missions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MapErrorTest {
  private static final String MISSION =
      """
      scan = {pids = 60, pid_seconds = 70}
      band = [{sample_rate_hz = 2, nside = %d, noise_scale = 0.01}]
      sky = {nside = %1$d %s}
      %s
      """;
  private static final String COARSE = "map_error = {i_uK = 30, qu_uK = 20, nside = 2}";

  @TempDir Path folder;

  private static SimulatedBand band(int nside, String sky, String more) {
    return Missions.of(MISSION.formatted(nside, sky, more)).band(0);
  }

  private static SkyMap error(SimulatedBand band) {
    return band.skyMap().plus(-1, band.trueSkyMap());
  }

  private static double rms(float[] values) {
    return Calibrated.rms(IntStream.range(0, values.length).mapToDouble(p -> values[p]).toArray());
  }

  /** The share of I's rms that averaging down to this nside loses. */
  private static double shareFinerThan(int nside, SkyMap map) {
    return rms(map.plus(-1, map.atNside(nside)).i()) / rms(map.i());
  }

  @Test
  void theErrorHasItsSizeAndItsScales() {
    SkyMap large = error(band(32, "", "map_error = {i_uK = 3, qu_uK = 2, max_multipole = 4}"));
    SkyMap small =
        error(band(32, "", "map_error = {i_uK = 3, min_multipole = 40, max_multipole = 60}"));

    assertThat(rms(large.i())).isCloseTo(3e-6, withinPercentage(0.1));
    assertThat(Math.hypot(rms(large.q()), rms(large.u())))
        .isCloseTo(2e-6 * Math.sqrt(2), withinPercentage(0.1));
    assertThat(rms(small.q())).isZero();
    assertThat(shareFinerThan(8, large)).isLessThan(0.2);
    assertThat(shareFinerThan(8, small)).isGreaterThan(0.9);
    assertThat(shareFinerThan(2, error(band(32, "", COARSE)))).isLessThan(1e-4);
  }

  @Test
  void theTrueSkyStaysAndTheCacheDoesNot() {
    SimulatedBand exact = band(8, "", "");
    SimulatedBand wrong = band(8, "", COARSE);

    assertThat(wrong.trueSkyMap().stokes()).isDeepEqualTo(exact.skyMap().stokes());
    assertThat(wrong.fingerprint()).isNotEqualTo(exact.fingerprint());
  }

  @Test
  void finerDetailIsAddedOnRequest() {
    SimulatedBand usual = band(32, "", "");
    SimulatedBand detailed = band(32, ", max_multipole = 95", "");
    SkyMap added = detailed.skyMap().plus(-1, usual.skyMap());

    assertThat(rms(added.i())).isGreaterThan(20e-6);
    assertThat(shareFinerThan(8, added)).isGreaterThan(0.9);
    assertThat(detailed.fingerprint()).isNotEqualTo(usual.fingerprint());
  }

  @Test
  void scalesThatTheMapCannotHoldAreRefused() {
    for (String keys :
        new String[] {
          "min_multipole = 24, max_multipole = 30", "min_multipole = 9, max_multipole = 8"
        }) {
      assertThatThrownBy(() -> band(8, "", "map_error = {i_uK = 1, " + keys + "}"))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("min_multipole");
    }
  }

  @Test
  void filesHoldBothMaps() {
    Mission mission = Missions.of(MISSION.formatted(4, "", COARSE));
    MissionWriter.write(mission, folder, 1);

    assertThat(read("band_030/sky.fits").i()).isEqualTo(mission.band(0).skyMap().i());
    assertThat(read("band_030/true_sky.fits").i()).isEqualTo(mission.band(0).trueSkyMap().i());
  }

  /** Of 240 correlated pulls, one exceeds 5 by chance less than once in 5,000 runs. */
  @Test
  void mapModeMendsWhatAFixedSkyGetsWrong() {
    String text = MISSION.formatted(4, "", COARSE);
    SimulatedBand truth = Missions.of(text).band(0);
    String prior = Calibrated.truePrior(Missions.of(text));
    Calibrated fixed = Calibrated.inMemory(text, prior, 100, folder, "030");
    assertThat(fixed.worstGainPull()).isGreaterThan(10);

    Calibrated sampled =
        Calibrated.inMemory(text, "sky = {mode = 'map', nside = 2}" + prior, 200, folder, "030");

    assertThat(sampled.worstGainPull()).isLessThan(5);
    assertThat(sampled.results().run().setup(ArrayNames.ofBand(0, ArrayNames.SKY_GIVEN)))
        .containsExactly(Stokes.meanOfSeen(truth.skyMap(), 2), within(1e-9));
    assertThat(read("out/maps/030_true_sky.fits").q()).isEqualTo(truth.trueSkyMap().q());
  }

  private SkyMap read(String name) {
    return MapFile.read(folder.resolve(name), Optional.empty(), 0);
  }
}
