package org.gainsmith.sky;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.report.plot.Mollweide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HealpixTest {
  /** From healpy 1.16: a pixel, its centre and NESTED number; a direction and its pixel. */
  @ParameterizedTest
  @CsvSource({
    "1, 0, 45.0000000000, 41.8103148958, 0, 51.9, 80.76, 0",
    "1, 6, 180.0000000000, 0.0000000000, 6, 112.26, -13.8, 5",
    "1, 11, 315.0000000000, -41.8103148958, 11, 297.97, -16.34, 11",
    "2, 7, 157.5000000000, 41.8103148958, 5, 9.92, 45.63, 4",
    "2, 28, 0.0000000000, -19.4712206345, 16, 193.73, -30.65, 40",
    "2, 44, 45.0000000000, -66.4435356909, 32, 283.83, -35.42, 42",
    "3, 2, 225.0000000000, 74.3575289870, -1, 145.12, -53.38, 99",
    "3, 50, 60.0000000000, 0.0000000000, -1, 94.43, 45.07, 15",
    "3, 107, 315.0000000000, -74.3575289870, -1, 100.95, -2.67, 51",
    "12, 38, 326.2500000000, 74.3575289870, -1, 346.2, 40.46, 310",
    "12, 422, 105.0000000000, 30.0000000000, -1, 194.84, -40.16, 1394",
    "12, 1722, 292.5000000000, -82.1970032403, -1, 57.83, 84.59, 0",
    "32, 862, 96.4285714286, 58.9197753528, 1784, 224.46, 49.8, 1471",
    "32, 6275, 188.4375000000, -1.1937484371, 6564, 220.68, 75.11, 204",
    "32, 10839, 211.6666666667, -49.7023903266, 10819, 14.25, 5.15, 5445",
    "1000, 231731, 320.6911764706, 74.0426619472, -1, 22.45, 25.44, 3422249",
    "1000, 8976763, 248.7150000000, -29.7357131076, -1, 306.95, 16.73, 4273410",
    "1000, 10918671, 72.4285714286, -55.0772866700, -1, 93.64, 61.18, 741177",
    "1024, 1219648, 148.4827144686, 53.7164887412, 1856628, 271.09, -63.37, 11917637",
    "1024, 6371113, 341.1035156250, -0.7087549314, 4825591, 295.07, 32.99, 2868509",
    "1024, 11898573, 197.1538461538, -63.0256407001, 10663639, 283.35, -55.51, 11476694",
    "8192, 68570345, 307.5140905209, 56.0704280617, 254570091, 68.88, -75.32, 792155010",
    "8192, 432331795, 78.9642333984, -4.2282815494, 374085758, 307.88, 65.03, 37642651",
    "8192, 778780134, 231.7586490939, -69.0858243758, 677905630, 315.55, -5.06, 438153266",
  })
  void agreesWithHealpy(
      int nside,
      int pixel,
      double centreL,
      double centreB,
      int nested,
      double l,
      double b,
      int holder) {
    Healpix grid = new Healpix(nside);
    double[] centre = new double[3];
    grid.centre(pixel, centre);
    assertThat(centre).containsExactly(Healpix.unitVector(centreL, centreB), within(1e-11));
    double[] n = Healpix.unitVector(l, b);
    assertThat(grid.pixel(n[0], n[1], n[2])).isEqualTo(holder);
    if (nested >= 0) {
      assertThat(grid.nestedToRing(nested)).isEqualTo(pixel);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 64, 101})
  void everyCentreLiesInItsPixel(int nside) {
    Healpix grid = new Healpix(nside);
    double[] centre = new double[3];
    BitSet right = new BitSet();
    grid.forEachCentre(
        (pixel, x, y, z) -> {
          grid.centre(pixel, centre);
          double distance =
              Math.abs(x - centre[0]) + Math.abs(y - centre[1]) + Math.abs(z - centre[2]);
          right.set(pixel, grid.pixel(x, y, z) == pixel && distance < 1e-12);
        });
    assertThat(right.cardinality()).isEqualTo(grid.pixels());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 8192})
  void polesSeamAndCapEdgesFallInANearbyPixel(int nside) {
    Healpix grid = new Healpix(nside);
    double[] centre = new double[3];
    for (double z : new double[] {1, -1, 2.0 / 3, -2.0 / 3, Math.nextUp(2.0 / 3), 0.9, 0}) {
      for (double y : new double[] {0, 1e-300, -1e-300}) {
        double x = Math.sqrt(1 - z * z);
        grid.centre(grid.pixel(x, y, z), centre);
        assertThat(Math.acos(Math.min(1, x * centre[0] + z * centre[2]))).isLessThan(1.1 / nside);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1", "7", "512", "8192"})
  void tabulatedCentresAreTheSame(int nside) {
    Healpix grid = new Healpix(nside);
    PixelCentres centres = new PixelCentres(grid);
    double[] expected = new double[3];
    double[] found = new double[3];
    for (int pixel = grid.pixels() - 1; pixel >= 0; pixel -= 1 + grid.pixels() / 3001) {
      grid.centre(pixel, expected);
      centres.write(pixel, found, 0);
      assertThat(found).containsExactly(expected, within(2e-15));
    }
  }

  @Test
  void fastArctangentIsExactToRounding() {
    RandomStream random = RandomStream.of(1);
    double worst = 0;
    for (int k = 0; k < 100_000; k++) {
      double angle = 2 * Math.PI * random.nextDouble();
      worst = Math.max(worst, Math.abs(Angles.longitude(Math.cos(angle), Math.sin(angle)) - angle));
    }
    assertThat(worst).isLessThan(2e-15);
  }

  /** The paths take steps of every size, cross longitude 0, and pass through a pole. */
  @Test
  void longitudesAlongAPathAreThoseOfItsPoints() {
    double worst = 0;
    for (double step = 1e-5; step < 4; step *= 1.3) {
      double[] x = new double[301];
      double[] y = new double[x.length];
      for (int k = 0; k < x.length; k++) {
        x[k] = (k - 200) * Math.cos((k - 250.5) * step);
        y[k] = (k - 200) * Math.sin((k - 250.5) * step);
      }
      double[] found = new double[x.length];
      Angles.longitudes(x, y, x.length, found);
      for (int k = 0; k < x.length; k++) {
        worst = Math.max(worst, Math.abs(found[k] - Angles.longitude(x[k], y[k])));
      }
    }
    assertThat(worst).isLessThan(4e-15);
  }

  @Test
  void otherResolutionsFollowTheNestedHierarchy() {
    Healpix fine = new Healpix(8);
    Healpix coarse = new Healpix(4);
    float[] values = new float[fine.pixels()];
    SkyMask mask = SkyMask.all(8);
    for (int nested = 0; nested < values.length; nested++) {
      values[fine.nestedToRing(nested)] = nested == 21 ? Float.NaN : nested;
    }
    mask.good().clear(fine.nestedToRing(21));
    SkyMap down = SkyMap.intensity(8, values).atNside(4);
    SkyMap up = down.atNside(8);
    SkyMask maskDown = mask.atNside(4);
    SkyMask maskUp = maskDown.atNside(8);
    for (int nested = 0; nested < values.length; nested++) {
      int parent = nested / 4;
      Float mean = parent == 5 ? Float.NaN : 4 * parent + 1.5f;
      assertThat(down.i()[coarse.nestedToRing(parent)]).isEqualTo(mean);
      assertThat(up.i()[fine.nestedToRing(nested)]).isEqualTo(mean);
      assertThat(maskDown.isGood(coarse.nestedToRing(parent))).isEqualTo(parent != 5);
      assertThat(maskUp.isGood(fine.nestedToRing(nested))).isEqualTo(parent != 5);
    }
  }

  @Test
  void unrelatedResolutionsLeaveNoHoles() {
    double[] dipole = {1, 0, 0};
    SkyMap fine = SkyMap.intensity(33, new float[12 * 33 * 33]).plusDipole(dipole);
    SkyMap expected = SkyMap.intensity(32, new float[12 * 32 * 32]).plusDipole(dipole);
    assertThat(fine.atNside(32).i()).containsExactly(expected.i(), within(0.04f));
  }

  @Test
  void mollweideHasNorthUpAndLongitudeGrowingLeftward() {
    SkyMap empty = SkyMap.intensity(16, new float[3072]);
    float[][] north = Mollweide.project(empty.plusDipole(new double[] {0, 0, 1}).i(), 200);
    float[][] east = Mollweide.project(empty.plusDipole(new double[] {0, 1, 0}).i(), 200);
    assertThat(north[0][100]).isGreaterThan(0.99f);
    assertThat(east[50][50]).isGreaterThan(0.99f);
    assertThat(east[0][0]).isNaN();
  }
}
