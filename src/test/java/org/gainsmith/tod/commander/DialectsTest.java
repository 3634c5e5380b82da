package org.gainsmith.tod.commander;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.testing.SharedData;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files from Commander's own writers, against the arrays that went into them. */
class DialectsTest {
  /**
   * Angles may be off by half a bin, the quantised signal by its step of 1.34e-6 V, and ztod by the
   * single-precision rounding of the step to a 0.078 V glitch.
   */
  @ParameterizedTest
  @CsvSource({
    "c3_plain,        0,    0.0440, 0,      true",
    "c3_old_psi,      4095, 0.0440, 0,      true",
    "c3_old_psi,      0,    0.1320, 0,      true",
    "c3_uncompressed, 0,    0.0028, 0,      true",
    "c3_quantised,    0,    0.0440, 1.4e-6, true",
    "c3_ztod,         0,    0.0440, 7.5e-9, true",
    "c4_compressed,   0,    0.0440, 0,      false",
    "c4_uncompressed, 0,    0.0028, 0,      false"
  })
  void readsWhatWasWritten(
      String dialect, int angleBins, double degrees, double volts, boolean keepsFlags) {
    ScanSource source =
        CommanderSource.open(
            SharedData.path("dialects/" + dialect + "/filelist.txt"),
            new CommanderSource.Options(List.of(), Optional.empty(), false, angleBins));
    assertThat(source.detectors()).containsExactly("27M", "27S");
    assertThat(source.pids()).containsExactly(1, 2);
    assertThat(source.nside()).isEqualTo(512);
    assertThat(source.sampleRateHz()).isEqualTo(32.5079365);
    Samples samples = new Samples();
    try (HdfFile expected = new HdfFile(SharedData.path("dialects/expected.h5"));
        ScanReader reader = source.open()) {
      for (int pid : source.pids()) {
        Scan scan = reader.read(pid);
        for (int detector = 0; detector < 2; detector++) {
          String at = "00000" + pid + "/" + source.detectors().get(detector) + "/";
          long[] pixels = (long[]) expected.getDatasetByPath(at + "pix").getData();
          long[] flags = (long[]) expected.getDatasetByPath(at + "flag").getData();
          double[] psi = (double[]) expected.getDatasetByPath(at + "psi").getData();
          double[] tod = (double[]) expected.getDatasetByPath(at + "tod").getData();
          assertThat(scan.load(detector, samples)).isTrue();
          assertThat(samples.count()).isEqualTo(tod.length).isEqualTo(scan.sampleCount());
          for (int i = 0; i < tod.length; i++) {
            assertThat(samples.pixels()[i]).isEqualTo(pixels[i]);
            assertThat(samples.flags()[i]).isEqualTo(keepsFlags ? flags[i] : 0);
            double error = samples.angles().radians(samples.angleBins()[i]) - psi[i];
            assertThat(Math.toDegrees(Math.IEEEremainder(error, 2 * Math.PI)))
                .isCloseTo(0, within(degrees));
            assertThat(samples.signal()[i]).isCloseTo((float) tod[i], within(volts));
          }
        }
      }
    }
  }

  @Test
  void noiseInKelvinIsScaledByTheFilesGain() {
    Path list = SharedData.path("dialects/c3_plain/filelist.txt");
    var inDataUnits = new CommanderSource.Options(List.of("27S"), Optional.empty(), true, 0);
    try (ScanReader kelvin = CommanderSource.open(list).open();
        ScanReader volts = CommanderSource.open(list, inDataUnits).open()) {
      NoiseSpectrum noise = kelvin.read(1).noise(1).orElseThrow();
      assertThat(noise.sigma()).isCloseTo(0.06681 * 1.67693328e-5, within(1e-13));
      assertThat(noise.kneeHz()).isEqualTo(0.114);
      assertThat(noise.alpha()).isEqualTo(-0.92);
      assertThat(volts.read(1).noise(0).orElseThrow().sigma())
          .isCloseTo(1.67693328e-5, within(1e-13));
      assertThat(kelvin.read(1).startMjd()).isEqualTo(55056);
    }
  }

  @Test
  void commander4StatesNoNoise() {
    Path list = SharedData.path("dialects/c4_compressed/filelist.txt");
    try (ScanReader reader = CommanderSource.open(list).open()) {
      assertThat(reader.read(1).noise(0)).isEmpty();
      assertThat(reader.read(1).velocityMetresPerSecond()[0]).isCloseTo(-23892.43, within(0.01));
    }
  }
}
