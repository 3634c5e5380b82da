package org.gainsmith.tod.simulators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.sky.Frame;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in the layout of TOAST, against what scipy and astropy put into them. */
class ToastFilesTest {
  @ParameterizedTest
  @CsvSource({
    "toast-equatorial, EQUATORIAL",
    "toast-ecliptic, ECLIPTIC",
    "toast-galactic, GALACTIC",
    "toast-flac-32, ECLIPTIC"
  })
  void needNoSetting(String set, Frame frame) {
    Opening opening = new Opening(set);
    opening.assertAgrees();
    assertThat(opening.band().dipole().frame()).isEqualTo(frame);
  }

  @Test
  void compressedStreamsAreReadInSlices() {
    Opening opening = new Opening("toast-flac-64");
    opening.pidSeconds = 30.0;
    opening.assertAgrees();
  }

  @ParameterizedTest
  @ValueSource(strings = {"toast-ecliptic", "toast-galactic"})
  void giveTheirNoiseFrequencyAndDateInAnyUnits(String set) {
    SimulatorBand band = new Opening(set).band();

    assertThat(band.frequencyGhz()).isCloseTo(60, within(1e-9));
    assertThat(new Opening(set).load(1, 2).polarisationEfficiency()).isCloseTo(0.8, within(1e-12));
    try (ScanReader reader = band.scans().open()) {
      Scan scan = reader.read(2);
      NoiseSpectrum noise = scan.noise(1).orElseThrow();
      assertThat(noise.sigma()).isCloseTo(3e-6 * Math.sqrt(5), within(1e-12));
      assertThat(noise.kneeHz()).isCloseTo(0.02, within(1e-12));
      assertThat(noise.alpha()).isEqualTo(-1);
      assertThat(scan.startMjd()).isCloseTo(59_642 + 18_867.891 / 86_400, within(1e-9));
    }
  }

  @Test
  void settingsOverrideTheFiles() {
    Opening opening = new Opening("toast-equatorial");
    opening.flagMask = 16L;
    assertThat(opening.load(1, 3).flags()[15]).isZero();
    assertThat(opening.load(1, 3).flags()[25]).isNotZero();
    assertThat(opening.load(1, 3).flags()[10]).as("it has no pointing").isNotZero();

    opening.frame = Frame.GALACTIC;
    assertThat(opening.band().dipole().frame()).isEqualTo(Frame.GALACTIC);
    opening.components = List.of("sky");
    assertThatThrownBy(opening::band).hasMessageContainingAll("no /detdata/sky", "flags, signal");
  }

  @Test
  void observationsWithinOnePidAreKeptApartByFlaggedSamples() {
    Opening apart = new Opening("toast-equatorial");
    Opening joined = new Opening("toast-equatorial");
    joined.pidSeconds = 600.0;
    Samples samples = joined.load(1, 1);
    Samples second = apart.load(2, 1);

    assertThat(joined.scans().pids()).containsExactly(1, 2);
    assertThat(samples.count()).isEqualTo(3 * 350);
    assertThat(Arrays.copyOfRange(samples.flags(), 350, 700)).doesNotContain(0);
    assertThat(Arrays.copyOfRange(samples.signal(), 700, 1050))
        .containsExactly(Arrays.copyOf(second.signal(), 350));
    assertThat(Arrays.copyOfRange(samples.pixels(), 700, 1050))
        .containsExactly(Arrays.copyOf(second.pixels(), 350));
    assertThat(samples.exactPointing().orElseThrow().velocities().at(700))
        .containsExactly(second.exactPointing().orElseThrow().velocities().at(0));
  }
}
