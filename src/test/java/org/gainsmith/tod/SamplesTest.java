package org.gainsmith.tod;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.sky.Healpix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SamplesTest {
  private static final int COUNT = 3 * Directions.BATCH + 7;
  private static final int PIXEL_STEP = 64_007;
  private static final int BIN_STEP = 41;

  /** Sample i looks at the centre of one pixel, at the angle of one bin. */
  private static final class AtCentres implements ExactPointing {
    @Override
    public double polarisationEfficiency() {
      return 0.9;
    }

    @Override
    public VelocityTrack velocities() {
      return new VelocityTrack(new int[1], new double[1][3]);
    }

    @Override
    public void fill(int first, int length, Directions into) {
      double[] centre = new double[3];
      for (int k = 0; k < length; k++) {
        new Healpix(NSIDE).centre((first + k) * PIXEL_STEP, centre);
        into.x()[k] = centre[0];
        into.y()[k] = centre[1];
        into.z()[k] = centre[2];
        double psi = AngleGrid.FINE.radians((first + k) * BIN_STEP);
        into.cos2Psi()[k] = Math.cos(2 * psi);
        into.sin2Psi()[k] = Math.sin(2 * psi);
      }
    }
  }

  @Test
  void exactPointingAlsoGivesPixelsAndAngleBins() {
    Samples samples = new Samples();
    samples.reset(COUNT, AngleGrid.FINE);
    samples.setExactPointing(new AtCentres());

    assertEquals(0.9, samples.polarisationEfficiency());
    for (int i = 0; i < COUNT; i++) {
      assertEquals(i * BIN_STEP, samples.angleBins()[i]);
      assertEquals(i * PIXEL_STEP, samples.pixels()[i]);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 10", "0, 6", "4, 4"})
  void flagsGivenByTheirChangesAreThoseOfTheArray(int first, int count) {
    int[] flags = {1, 1, 3, 0, 2, 2, 1, 0, 0, 1};
    Samples samples = new Samples();
    samples.reset(flags.length, AngleGrid.FINE);
    IntStream.of(0, 2, 3, 4, 6, 7, 9).forEach(i -> samples.flagBuffer().setFrom(i, flags[i]));
    samples.keep(first, count);
    int[] expected = Arrays.stream(flags, first, first + count).map(flag -> ~flag & 1).toArray();

    assertArrayEquals(expected, unflagged(samples));
    assertArrayEquals(
        Arrays.copyOfRange(flags, first, first + count), Arrays.copyOf(samples.flags(), count));
    assertArrayEquals(expected, unflagged(samples));
  }

  /** 1 where a sample's lowest flag is not set, which all ways of asking must agree on. */
  private static int[] unflagged(Samples samples) {
    SampleRanges flagged = new SampleRanges();
    samples.flagBuffer().find(1, flagged);
    int[] ones = new int[samples.count()];
    for (int i = 0; i < ones.length; i++) {
      int[] one = {1};
      flagged.erase(i, 1, one);
      ones[i] = one[0];
      assertEquals(one[0] == 0, flagged.next(i) == i);
      assertEquals(one[0] == 1, flagged.nextOutside(i) == i);
    }
    return ones;
  }

  @Test
  void pixelsAreRestoredOnlyWhileTheBufferHoldsThemWhole() {
    Samples samples = new Samples();
    samples.reset(10, AngleGrid.FINE);
    Object key = samples.pixelsKey();
    samples.keep(0, 8);
    Object shortened = samples.pixelsKey();
    assertNotEquals(key, shortened);

    samples.reset(10, AngleGrid.FINE);
    assertNotEquals(key, samples.pixelsKey());
    assertTrue(samples.restorePixels(key));
    samples.keep(0, 8);
    assertEquals(shortened, samples.pixelsKey());

    samples.keep(4, 4);
    samples.reset(10, AngleGrid.FINE);
    assertFalse(samples.restorePixels(key));
    key = samples.pixelsKey();
    samples.reset(100, AngleGrid.FINE);
    assertFalse(samples.restorePixels(key));
  }

  @Test
  void aBufferThatIsUsedAgainForgetsExactPointing() {
    Samples samples = new Samples();
    samples.reset(COUNT, AngleGrid.FINE);
    samples.setExactPointing(new AtCentres());
    samples.reset(COUNT, AngleGrid.FINE);

    assertTrue(samples.exactPointing().isEmpty());
    assertEquals(1, samples.polarisationEfficiency());
    assertEquals(0, samples.pixels()[1]);
  }
}
