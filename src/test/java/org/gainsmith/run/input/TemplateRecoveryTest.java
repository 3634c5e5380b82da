package org.gainsmith.run.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.gainsmith.config.RunSettings;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.signal.Template;
import org.gainsmith.simulation.Mission;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.sky.Dipole;
import org.gainsmith.testing.Missions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each effect is injected, written to files, and fitted from the Gram matrices at the true gains.
 */
class TemplateRecoveryTest {
  private static final double[] QUADRUPOLE_UK = {30, -20, 10, 25, -15};
  private static final double EXTRA_MAP_AMPLITUDE = 0.7;

  @TempDir Path folder;

  /** The amplitudes' offsets from the truth in σ, and χ² as a normal deviate. */
  private record Fit(double[] offsets, double chiSquare) {}

  /** Some 50 comparisons at 4.5 σ: false alarms are below 1e-3. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          fwhm_arcmin = 300                                      | sky_fwhm_arcmin.*
          beam_spill = 0.02                                      | beam_moments.*
          sidelobe_fraction = 0.02                               | sidelobes.*
          template_amplitude = 0.7                               | (?s)..band.template.*
          [[band.detector]];name = '28S';foreground_scale = 3    | (?s)..band.detector.*
          [sky];quadrupole_uK = [30, -20, 10, 25, -15]           | quadrupole.*
          """)
  void effectFitsOnlyWhenItIsModelled(String effect, String keysThatModelIt) throws IOException {
    Mission mission =
        Missions.of(
            """
            scan = { pids = 24, pid_seconds = 130 }
            [[band]]
            detectors = ["27M", "28S"]
            sample_rate_hz = 20
            nside = 32
            noise_scale = 0.01
            """
                + effect.replace(';', '\n'));
    String modelled = Files.readString(MissionWriter.write(mission, folder, 1));
    SimulatedBand truth = mission.band(0);

    Fit fit = fit(modelled, truth);
    assertThat(fit.chiSquare).isCloseTo(0, within(4.5));
    assertThat(fit.offsets).containsExactly(new double[fit.offsets.length], within(4.5));
    assertThat(fit(modelled.replaceAll(keysThatModelIt, ""), truth).chiSquare).isGreaterThan(10);
  }

  private Fit fit(String toml, SimulatedBand truth) {
    RunSettings settings =
        RunSettings.parse(
            toml + "\n[selection]\nmax_chi_square_sigma = 1e20", folder.resolve("run.toml"));
    ReducedBand band =
        BandInputs.open(settings, Map.of(), new SingleRank())
            .reduce(new SingleRank(), 1, settings.cacheFolder(), (b, done, all) -> {}, () -> false)
            .orElseThrow()
            .get(0);
    int size = band.templates().size();
    double[][] total = new double[size + 1][size + 1];
    int freedom = -size;
    for (int detector = 0; detector < band.detectors().size(); detector++) {
      DetectorGrams grams = band.loader().apply(detector);
      for (int q = 0; q < band.pids().length; q++) {
        if (grams.status()[q] == PidStatus.ACCEPTED) {
          add(total, grams, q, truth.trueGain(detector, band.pids()[q]));
          freedom += grams.degreesOfFreedom()[q];
        }
      }
    }
    Cholesky normal = Cholesky.of(Arrays.copyOf(total, size)).orElseThrow();
    double[] projection = Arrays.copyOf(total[size], size);
    double[] amplitudes = normal.solve(projection);
    double[] offsets = new double[size];
    for (int k = 0; k < size; k++) {
      double[] unit = new double[size];
      unit[k] = 1;
      double error = amplitudes[k] - trueAmplitude(band.templates().get(k));
      offsets[k] = error / Math.sqrt(normal.solve(unit)[k]);
    }
    double chiSquare = total[size][size] - Vectors.dot(amplitudes, projection);
    return new Fit(offsets, (chiSquare - freedom) / Math.sqrt(2.0 * freedom));
  }

  private static void add(double[][] total, DetectorGrams grams, int q, double gain) {
    int data = grams.columns() - 1;
    for (int i = 0; i <= data; i++) {
      for (int j = 0; j <= data; j++) {
        int at = q * DetectorGrams.packedSize(grams.columns()) + DetectorGrams.index(i, j);
        total[i][j] += (i == data ? 1 : gain) * (j == data ? 1 : gain) * grams.packed()[at];
      }
    }
  }

  private static double trueAmplitude(Template template) {
    return switch (template.kind()) {
      case ORBITAL, SKY, SIDELOBE, MAP_DIRECTION, SAMPLED_MAP -> 1;
      case SOLAR_DIPOLE -> Dipole.solarKelvin()[template.component()];
      case QUADRUPOLE -> 1e-6 * QUADRUPOLE_UK[template.component()];
      case EXTRA_MAP -> EXTRA_MAP_AMPLITUDE;
      case TIME_LAG -> 0;
    };
  }
}
