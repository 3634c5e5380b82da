package org.gainsmith.run.maps;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VisitsTest {
  private static final int NSIDE = 512;
  private static final int PIXELS = 3000;

  /** Circles over some pixels, each at a few neighbouring bins. */
  private static Samples circles(int seed, int count, int binsPerPixel) {
    RandomStream random = RandomStream.of(seed);
    Samples samples = new Samples();
    samples.reset(count, new AngleGrid(4096, 0));
    for (int i = 0; i < count; i++) {
      boolean flagged = i % 1000 < 7;
      samples.flags()[i] = flagged ? 1 : 0;
      samples.pixels()[i] = flagged ? -1 : seed + i % PIXELS * 1000;
      samples.angleBins()[i] = flagged ? -1 : i % PIXELS + random.nextInt(binsPerPixel);
    }
    return samples;
  }

  /** Nine bins do not fit a pixel's cells, and the longest PID is located in several stretches. */
  @ParameterizedTest
  @CsvSource({"50000, 3, 9000", "50000, 9, 50000", "1100000, 3, 27000"})
  void eachSampleGetsItsOwnPointingWhateverCameBefore(
      int count, int binsPerPixel, int mostPointings) {
    Visits used = new Visits(NSIDE);
    used.find(circles(2, 9000, 4), 1);
    Samples samples = circles(1, count, binsPerPixel);
    Samples pointings = used.find(samples, 1);
    int[] numbers = Arrays.copyOf(used.ofSamples(), count);

    assertThat(pointings.count()).isLessThanOrEqualTo(mostPointings);
    assertThat(IntStream.range(0, count).filter(i -> !points(samples, i, pointings, numbers[i])))
        .isEmpty();
    Visits fresh = new Visits(NSIDE);
    fresh.find(samples, 1);
    assertThat(Arrays.mismatch(numbers, Arrays.copyOf(fresh.ofSamples(), count))).isEqualTo(-1);
  }

  /** The cells tell 4,095 PIDs apart, and must be emptied before their count starts again. */
  @Test
  void aPointingIsNotRememberedFromThousandsOfPidsBefore() {
    Visits visits = new Visits(NSIDE);
    Samples rare = circles(1, 20, 1);
    Samples usual = circles(2, 10, 1);
    for (int pid = 0; pid <= 2 * 4095; pid++) {
      Samples samples = pid % 4095 == 0 ? rare : usual;
      assertThat(visits.find(samples, 1).count()).isEqualTo(samples.count() - 7);
    }
  }

  private static boolean points(Samples samples, int i, Samples pointings, int number) {
    return samples.flags()[i] != 0
        ? number == Visits.FLAGGED
        : pointings.pixels()[number - 1] == samples.pixels()[i]
            && pointings.angleBins()[number - 1] == samples.angleBins()[i];
  }
}
