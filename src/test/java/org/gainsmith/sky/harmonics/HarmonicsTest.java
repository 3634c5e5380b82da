package org.gainsmith.sky.harmonics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.simulation.GaussianSky;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.References;
import org.gainsmith.sky.SkyMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks the transforms, and makes random skies for the tests of beams. */
public class HarmonicsTest {
  public static SkyMap whiteSky(int nside, int lmax, long seed) {
    double[] flat = new double[lmax + 1];
    Arrays.fill(flat, 1);
    return GaussianSky.draw(nside, flat, flat, flat, new double[0], RandomStream.of(seed));
  }

  @ParameterizedTest
  @CsvSource({"6, 17", "150, 440"})
  void synthesisAgreesWithHealpy(int nside, int lmax) throws IOException {
    byte[] bytes = Files.readAllBytes(References.file("alm_" + nside + ".bin"));
    DoubleBuffer values = ByteBuffer.wrap(bytes).asDoubleBuffer();
    List<Alm> alm = List.of(new Alm(lmax), new Alm(lmax), new Alm(lmax));
    for (Alm component : alm) {
      for (int m = 0; m <= lmax; m++) {
        for (int l = m; l <= lmax; l++) {
          component.add(l, m, values.get(), values.get());
        }
      }
    }
    SkyMap expected = References.map("synthesis_" + nside + ".fits");
    assertThat(References.relativeError(Harmonics.synthesise(alm, nside), expected))
        .isLessThan(1e-7);
  }

  /** Σ_k d^ℓ_mk(θ)² = 1, here where the recurrence starts near 10⁻⁴⁵⁰. */
  @Test
  void wignerFunctionsSurviveUnderflow() {
    int l = 4000;
    WignerSums.Colatitudes angles = WignerSums.Colatitudes.of(new double[] {0.5, 0.501});
    double[] onlyTop = new double[WignerSums.SERIES * (l + 1)];
    onlyTop[WignerSums.SERIES * l] = 1;
    double total = 0;
    for (int m = 0; m <= 2100; m++) {
      total +=
          (m == 0 ? 1 : 2) * Math.pow(new WignerSums(angles, l, m, 0).overDegrees(onlyTop)[0], 2);
    }
    assertThat(total).isCloseTo(1, within(1e-9));
  }

  @Test
  void analysisInvertsSynthesis() {
    SkyMap map = whiteSky(16, 24, 1);
    SkyMap again = Harmonics.synthesise(Harmonics.analyse(map, 24), 16);
    assertThat(References.relativeError(again, map)).isLessThan(1e-5);
  }

  @Test
  void smoothingAgreesWithHealpy() {
    SkyMap smoothed = Smoothing.gaussian(References.map("rough.fits"), 8 * 60);
    assertThat(References.relativeError(smoothed, References.map("smoothed.fits")))
        .isLessThan(1e-3);
  }

  /** The Gaussian in ℓ is a Gaussian in angle but for terms of order σ², 5·10⁻⁴ here. */
  @Test
  void smoothingAgreesWithDirectIntegration() {
    SkyMap map = SkyMap.intensity(160, whiteSky(160, 90, 2).i());
    float[] smoothed = Smoothing.gaussian(map, 180).i();
    double sigma = Math.toRadians(3) / Math.sqrt(8 * Math.log(2));
    double[] n = new double[3];
    for (int target : new int[] {9_000, 100_000, 153_600, 290_000}) {
      map.grid().centre(target, n);
      double[] sums = new double[2];
      map.grid()
          .forEachCentre(
              (pixel, x, y, z) -> {
                double weight = Math.exp((x * n[0] + y * n[1] + z * n[2] - 1) / (sigma * sigma));
                sums[0] += weight * map.i()[pixel];
                sums[1] += weight;
              });
      // The smoothed map's rms is 12.
      assertThat((double) smoothed[target]).isCloseTo(sums[0] / sums[1], within(0.01));
    }
  }

  @Test
  void aBeamFarNarrowerThanThePixelsChangesNothing() {
    SkyMap map = whiteSky(8, 23, 3);
    assertThat(References.relativeError(Smoothing.gaussian(map, 1), map)).isLessThan(1e-5);
  }

  @Test
  void unseenPixelsDoNotLeakIntoTheirNeighbours() {
    float[] values = new float[3072];
    Arrays.fill(values, 0, 1000, 1);
    Arrays.fill(values, 1000, 2072, Float.NaN);
    Arrays.fill(values, 2072, 3072, 5);
    float[] smoothed = Smoothing.gaussian(SkyMap.intensity(16, values), 900).i();
    assertThat(smoothed[1500]).isNaN();
    assertThat(smoothed[999]).isCloseTo(1, within(1e-3f));
    assertThat(smoothed[2072]).isCloseTo(5, within(1e-3f));
  }

  /** 3,717 modes: the bounds are over 4.3 σ wide, so all four pass but for 1 seed in 10⁴. */
  @Test
  void drawsHaveTheSpectraAskedFor() {
    double[][] spectra = new double[4][61];
    double[] wanted = {4, 1, 0.25, -1.2};
    for (int c = 0; c < 4; c++) {
      Arrays.fill(spectra[c], wanted[c]);
    }
    SkyMap map =
        GaussianSky.draw(32, spectra[0], spectra[1], spectra[2], spectra[3], RandomStream.of(4));
    List<Alm> alm = Harmonics.analyse(map, 60);
    for (int c = 0; c < 4; c++) {
      Alm a = alm.get(c % 3);
      Alm b = alm.get(c == 3 ? 1 : c);
      double power = 0;
      for (int l = 2; l <= 60; l++) {
        for (int m = -l; m <= l; m++) {
          power += a.real(l, m) * b.real(l, m) + a.imaginary(l, m) * b.imaginary(l, m);
        }
      }
      assertThat(power / 3717 / wanted[c]).isCloseTo(1, within(c == 3 ? 0.14 : 0.1));
    }
  }

  @Test
  void quadrupoleModesAreTheUnitEModes() {
    for (int mode = 0; mode < Quadrupole.MODES; mode++) {
      int m = mode - 2;
      Alm e = new Alm(2);
      e.add(2, Math.abs(m), m < 0 ? 0 : m == 0 ? 1 : Math.sqrt(0.5), m < 0 ? Math.sqrt(0.5) : 0);
      SkyMap expected = Harmonics.synthesise(List.of(new Alm(2), e, new Alm(2)), 8);
      double[] unit = new double[Quadrupole.MODES];
      unit[mode] = 1;
      SkyMap map = Quadrupole.add(SkyMap.intensity(8, new float[768]), unit);
      assertThat(map.q()).containsExactly(expected.q(), within(1e-7f));
      assertThat(map.u()).containsExactly(expected.u(), within(1e-7f));
      double integral = 0;
      for (int pixel = 0; pixel < 768; pixel++) {
        integral += (Math.pow(map.q()[pixel], 2) + Math.pow(map.u()[pixel], 2)) * 4 * Math.PI / 768;
      }
      assertThat(integral).isCloseTo(1, within(5e-3));
    }
  }

  @Test
  void removingTheQuadrupoleLeavesEverythingElse() {
    SkyMap map = whiteSky(64, 6, 5);
    List<Alm> before = Harmonics.analyse(map, 6);
    List<Alm> after = Harmonics.analyse(Quadrupole.remove(map), 6);
    for (int c = 0; c < 3; c++) {
      for (int l = 2; l <= 6; l++) {
        for (int m = 0; m <= l; m++) {
          double kept = c == 1 && l == 2 ? 0 : 1;
          assertThat(after.get(c).real(l, m))
              .isCloseTo(kept * before.get(c).real(l, m), within(1e-3));
          assertThat(after.get(c).imaginary(l, m))
              .isCloseTo(kept * before.get(c).imaginary(l, m), within(1e-3));
        }
      }
    }
  }
}
