package org.gainsmith.tod.litebird;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import org.gainsmith.sky.ephemeris.TimeScale;
import org.gainsmith.testing.SimulatorCases;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredTimeTest {
  /** The dates run from 1990 to 2060, and one lies within a leap second. */
  @ParameterizedTest
  @ValueSource(strings = {"iso", "isot", "yday", "mjd"})
  void utcBecomesTheSecondsThatAstropyCounts(String format) {
    try (HdfFile file = new HdfFile(SimulatorCases.path("astropy.h5"))) {
      String[] texts = (String[]) file.getDatasetByPath(format).getData();
      double[] seconds = (double[]) file.getDatasetByPath("seconds").getData();
      for (int i = 0; i < texts.length; i++) {
        assertThat(seconds(texts[i], TimeScale.UTC))
            .as(texts[i])
            .isCloseTo(seconds[i], within(2e-6));
      }
    }
  }

  @Test
  void otherScalesHaveNoLeapSeconds() {
    assertThat(seconds("2000-01-01 12:00", TimeScale.TT)).isZero();
    assertThat(seconds("2451545.0", TimeScale.TAI)).isCloseTo(32.184, within(1e-9));
    assertThat(seconds("2017-01-01", TimeScale.TDB) - seconds("57753", TimeScale.TDB))
        .isEqualTo(86_400);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2025.5", "1735689600.0", "J2025.0", "2025-02-30", "nan", ""})
  void whatMayMeanSomethingElseIsNoDate(String text) {
    assertThat(StoredTime.parse(text, TimeScale.UTC)).isEmpty();
  }

  private static double seconds(String text, TimeScale scale) {
    return StoredTime.parse(text, scale).orElseThrow().seconds();
  }
}
