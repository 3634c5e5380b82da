package org.gainsmith.sky;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.testing.SharedData;
import org.junit.jupiter.api.Test;

class DipoleTest {
  private static final Path NAME = Path.of("sky.fits");

  /** Doppler-shifts a black body, and converts its brightness to K_CMB as a detector does. */
  @Test
  void dopplerSignalFollowsFromPlancksLaw() {
    double[] beta = Dipole.solarBeta();
    double speed = Dipole.SOLAR_AMPLITUDE_KELVIN / Dipole.T_CMB_KELVIN;
    double x = 70.4 / 56.7898;
    double q = Dipole.quadrupoleFactor(70.4);
    new Healpix(2)
        .forEachCentre(
            (pixel, nx, ny, nz) -> {
              double along = beta[0] * nx + beta[1] * ny + beta[2] * nz;
              double shift = Math.sqrt(1 - speed * speed) / (1 - along);
              double change = 1 / Math.expm1(x / shift) - 1 / Math.expm1(x);
              double slope = x * Math.exp(x) / Math.pow(Math.expm1(x), 2) / Dipole.T_CMB_KELVIN;
              assertThat(Dipole.kelvin(beta, q, nx, ny, nz))
                  .isCloseTo(change / slope, within(1e-9));
            });
    assertThat(Dipole.quadrupoleFactor(0)).isEqualTo(1);
  }

  @Test
  void orbitalColumnAndLinearSolarDipoleAddUpToTheExactSignal() {
    double[] velocity = {-3e3, -2e4, 2.2e4};
    double[] beta = Dipole.solarBeta();
    Arrays.setAll(beta, k -> beta[k] + velocity[k] / Dipole.SPEED_OF_LIGHT_M_PER_S);
    double[] solar = Dipole.solarKelvin();
    OrbitalDipole orbit = OrbitalDipole.of(velocity, 1.12);
    new Healpix(4)
        .forEachCentre(
            (pixel, x, y, z) ->
                assertThat(orbit.kelvin(x, y, z) + solar[0] * x + solar[1] * y + solar[2] * z)
                    .isCloseTo(Dipole.kelvin(beta, 1.12, x, y, z), within(1e-11)));
  }

  @Test
  void tellsWhetherARealMapHoldsTheSolarDipole() {
    SkyMap released =
        MapFile.read(SharedData.path("sky/wmap7_V_iqu_n32.fits"), Optional.of("mK"), 0);
    SkyMap kept = released.plusDipole(Dipole.solarKelvin());
    assertThat(SolarDipoleInMap.AUTO.remove(released, NAME)).isSameAs(released);
    assertThat(SolarDipoleInMap.ABSENT.remove(kept, NAME)).isSameAs(kept);
    assertThat(SolarDipoleInMap.AUTO.remove(kept, NAME).i())
        .containsExactly(released.i(), within(1e-9f));
  }

  @Test
  void detectsThroughAMonopoleOnHalfTheSky() {
    float[] values = new float[12 * 128 * 128];
    for (int pixel = 0; pixel < values.length; pixel++) {
      values[pixel] = pixel < values.length / 2 ? Float.NaN : 2.725f + 1e-4f * (pixel % 3);
    }
    SkyMap map = SkyMap.intensity(128, values);
    assertThat(SolarDipoleInMap.detect(map, NAME)).isFalse();
    assertThat(SolarDipoleInMap.detect(map.plusDipole(Dipole.solarKelvin()), NAME)).isTrue();
  }

  @Test
  void halfADipoleIsAmbiguous() {
    double[] half = Arrays.stream(Dipole.solarKelvin()).map(d -> d / 2).toArray();
    SkyMap map = SkyMap.intensity(8, new float[768]).plusDipole(half);
    assertThatThrownBy(() -> SolarDipoleInMap.AUTO.remove(map, NAME))
        .hasMessageContainingAll("sky.fits", "sky_has_dipole");
  }
}
