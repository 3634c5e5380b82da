package org.gainsmith.signal;

import java.util.Objects;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;
import org.jspecify.annotations.Nullable;

/**
 * Hands each PID to the table that suits its pointing, which is either exact or in pixels. The
 * table of pixels is large, so it is made only when it is first needed.
 */
final class EitherTemplates implements TemplateTable {
  private final SignalModel model;
  private final TemplateTable exact;
  private @Nullable TemplateTable binned;
  private TemplateTable chosen;

  EitherTemplates(SignalModel model) {
    this.model = model;
    exact = new TemplatesByDirection(model);
    chosen = exact;
  }

  @Override
  public void start(Samples samples, int detector, int flagMask, OrbitalDipole dipole) {
    if (samples.exactPointing().isPresent()) {
      chosen = exact;
    } else {
      binned = Objects.requireNonNullElseGet(binned, () -> TemplateTable.forPixels(model));
      chosen = binned;
    }
    chosen.start(samples, detector, flagMask, dipole);
  }

  @Override
  public void locate(int first, int length, int[] places) {
    chosen.locate(first, length, places);
  }

  @Override
  public void average(int first, int[] places, int length, int samplesPerBlock, BlockSeries into) {
    chosen.average(first, places, length, samplesPerBlock, into);
  }

  @Override
  public void sum(int first, int[] places, int length, double[] amplitudes, double[] out) {
    chosen.sum(first, places, length, amplitudes, out);
  }
}
