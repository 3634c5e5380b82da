package org.gainsmith.sky.ephemeris;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import java.util.Locale;
import org.apache.commons.math3.util.MathArrays;
import org.gainsmith.sky.Frame;
import org.gainsmith.testing.SimulatorCases;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The ephemeris, and the frames that its vectors are turned between, against astropy. */
class EarthOrbitTest {
  @Test
  void theVelocityIsWithinThreeMetresASecondFrom1990To2060() {
    try (HdfFile file = new HdfFile(SimulatorCases.path("astropy.h5"))) {
      double[] seconds = (double[]) file.getDatasetByPath("seconds").getData();
      double[][] velocities = (double[][]) file.getDatasetByPath("velocity").getData();
      for (int i = 0; i < seconds.length; i++) {
        double[] ours = EarthOrbit.velocityMetresPerSecond(seconds[i]);
        assertThat(MathArrays.distance(ours, velocities[i])).isLessThan(3);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Frame.class)
  void axesAreWithinATenthOfAnArcsecond(Frame frame) {
    try (HdfFile file = new HdfFile(SimulatorCases.path("astropy.h5"))) {
      double[][] axes =
          (double[][]) file.getDatasetByPath(frame.name().toLowerCase(Locale.ROOT)).getData();
      for (int k = 0; k < 3; k++) {
        double[] axis = new double[3];
        axis[k] = 1;
        assertThat(frame.toGalactic(axis))
            .containsExactly(axes[k], within(Math.toRadians(0.1 / 3600)));
        assertThat(frame.fromGalactic(axes[k]))
            .containsExactly(axis, within(Math.toRadians(0.1 / 3600)));
      }
    }
  }
}
