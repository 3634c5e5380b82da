package org.gainsmith.tod.simulators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.sky.ephemeris.TimeScale;
import org.gainsmith.testing.SimulatorCases;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.ReadingOptions.Velocity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in the layout of litebird_sim, against what scipy and astropy put into them. */
class LitebirdFilesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "lbs-plate",
        "lbs-no-plate",
        "lbs-angles",
        "lbs-moving-detectors",
        "lbs-parts",
        "lbs-blocks",
        "lbs-grid",
        "lbs-list",
        "lbs-two-blocks-stated",
        "lbs-whole-turns",
        "lbs-moving"
      })
  void needNoSetting(String set) {
    new Opening(set).assertAgrees();
  }

  @ParameterizedTest
  @CsvSource({"lbs-sliced, 50", "lbs-long, 129600"})
  void areCutIntoPidsByTime(String set, double seconds) {
    Opening opening = new Opening(set);
    opening.pidSeconds = seconds;
    opening.assertAgrees();
  }

  @Test
  void aLongObservationAsksForTheLengthOfAPid() {
    assertThatThrownBy(new Opening("lbs-long")::band)
        .hasMessageContainingAll("litebird_tod0000.h5", "4.0 days", "pid_seconds");
  }

  @Test
  void giveTheirDetectorsNoiseFrequencyAndDate() {
    SimulatorBand band = new Opening("lbs-no-plate").band();
    ScanSource scans = band.scans();

    assertThat(scans.detectors()).containsExactly("0T", "0B", "1T", "1B");
    assertThat(band.frequencyGhz()).isEqualTo(60);
    assertThat(band.scans().hasHalfWavePlate()).isFalse();
    assertThat(new Opening("lbs-angles").band().scans().hasHalfWavePlate()).isTrue();
    assertThat(new Opening("lbs-no-plate").load(1, 2).polarisationEfficiency()).isEqualTo(0.8);
    try (ScanReader reader = scans.open()) {
      Scan scan = reader.read(2);
      NoiseSpectrum noise = scan.noise(1).orElseThrow();
      assertThat(noise.sigma()).isCloseTo(3e-6 * Math.sqrt(5), within(1e-15));
      assertThat(noise.kneeHz()).isCloseTo(0.02, within(1e-15));
      assertThat(noise.alpha()).isEqualTo(-1);
      // 2022-03-04 is MJD 59642, and the second observation starts at 05:07:17.891234.
      assertThat(scan.startMjd()).isCloseTo(59_642 + 18_437.891234 / 86_400, within(1e-9));
    }
  }

  @Test
  void aUnitThatIsNoTemperatureIsKeptAndLeavesTheNoiseToBeFitted() {
    Opening opening = new Opening("lbs-no-plate");
    double kelvin = opening.load(1, 0).signal()[5];
    opening.dataUnit = "V";

    assertThat(opening.load(1, 0).signal()[5]).isCloseTo(1e6 * kelvin, within(1e-9));
    try (ScanReader reader = opening.scans().open()) {
      assertThat(reader.read(1).noise(0)).isEmpty();
    }
  }

  @Test
  void aFlagMaskChoosesAmongTheBits() {
    Opening opening = new Opening("lbs-plate");
    opening.flagMask = 8L;
    Samples samples = opening.load(1, 1);

    assertThat(samples.flags()[30]).isZero();
    assertThat(samples.flags()[55]).isNotZero();
  }

  @Test
  void aTotalBesideItsPartIsNotCountedTwice() {
    Opening opening = new Opening("lbs-total-and-part");
    assertThatThrownBy(opening::band).hasMessageContainingAll("same signal", "set components");

    opening.components = List.of("tod");
    opening.assertAgrees();
    opening.components = List.of("cmb");
    assertThatThrownBy(opening::band).hasMessageContaining("no component cmb, only dipole, tod");
  }

  @ParameterizedTest
  @CsvSource({"lbs-two-blocks, BLOCKS", "lbs-two-observations, OBSERVATIONS"})
  void oneFileForEachRankAsksHowTheTimeWasSplit(String set, TimeSplit split) {
    Opening opening = new Opening(set);
    assertThatThrownBy(opening::band).hasMessageContainingAll("plate", "time_split");

    opening.timeSplit = split;
    opening.assertAgrees();
  }

  @Test
  void aLaterTimeBlockAloneIsRefused() {
    Opening opening = new Opening(file("lbs-two-blocks", "litebird_tod0001.h5"));
    assertThatThrownBy(opening::band)
        .hasMessageContaining("earlier blocks are not among the files");
  }

  @ParameterizedTest
  @CsvSource({"lbs-leap-utc, UTC", "lbs-leap-tdb, TDB"})
  void aLeapSecondAsksForTheTimeScale(String set, TimeScale scale) {
    Opening opening = new Opening(set);
    assertThatThrownBy(opening::band).hasMessageContainingAll("leap second", "time_scale");

    opening.timeScale = scale;
    opening.assertAgrees();
  }

  @Test
  void aVelocityThatMayBeFrozenIsOfferedBothWays() {
    Opening opening = new Opening("lbs-frozen");
    SimulatorBand band = opening.band();
    Expected.assertAgrees(band.frozen().orElseThrow(), SimulatorCases.path("lbs-frozen"));
    assertThat(band.frozen().orElseThrow().fingerprint()).isNotEqualTo(band.scans().fingerprint());
    assertThat(new Opening("lbs-plate").band().frozen()).as("70 s do not matter").isEmpty();

    opening.velocity = Velocity.FROZEN;
    opening.assertAgrees();
    assertThat(opening.band().frozen()).isEmpty();
  }

  @Test
  void laterFilesAloneAskWhereTheOrbitBegan() {
    Opening later = new Opening(file("lbs-moving", "litebird_tod000[23].h5"));
    assertThatThrownBy(later::band).hasMessageContaining("simulation_start_mjd");
    later.simulationStartMjd = 59_642.2126;
    assertThatThrownBy(later::band).hasMessageContaining("velocity = \"moving\"");
    later.velocity = Velocity.MOVING;

    assertThat(later.load(1, 0).exactPointing().orElseThrow().velocities().at(0))
        .containsExactly(
            new Opening("lbs-moving").load(3, 0).exactPointing().orElseThrow().velocities().at(0),
            within(0.01));
  }

  private static Path file(String set, String name) {
    return SimulatorCases.path(set).resolve("tod").resolve(name);
  }
}
