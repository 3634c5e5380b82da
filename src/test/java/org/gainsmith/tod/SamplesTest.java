package org.gainsmith.tod;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.gainsmith.sky.Healpix;
import org.junit.jupiter.api.Test;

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
