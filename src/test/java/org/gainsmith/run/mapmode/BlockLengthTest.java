package org.gainsmith.run.mapmode;

import static org.assertj.core.api.Assertions.assertThat;

import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockLengthTest {
  /**
   * If 2ψ steps by a, n samples keep [sin(na/2) / (n sin(a/2))]² of their weight on Q and U. The
   * cases are LFI's spin; LiteBIRD's plate, also at a rate that aliases it; and slower plates.
   */
  @ParameterizedTest
  @CsvSource({"6, 32.5, 33", "552, 19.1, 1", "552, 4.75, 1", "552, 100, 5", "55.2, 19.1, 11"})
  void blocksKeepNineTenthsOfThePolarisation(
      double psiDegreesPerSecond, double rateHz, int length) {
    Samples samples = new Samples();
    samples.reset(5000, AngleGrid.FINE);
    for (int i = 0; i < samples.count(); i++) {
      boolean bad = i / 500 == 3;
      samples.flags()[i] = bad ? 1 : 0;
      samples.angleBins()[i] =
          bad ? -1 : AngleGrid.FINE.bin(Math.toRadians(psiDegreesPerSecond * i / rateHz));
    }

    assertThat(BlockLength.forAngles(samples, 1, (int) Math.round(rateHz))).isEqualTo(length);
  }
}
