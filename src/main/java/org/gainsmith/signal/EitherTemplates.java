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
  public void moveTo(int first, int length) {
    chosen.moveTo(first, length);
  }

  @Override
  public void writePlaces(int[] places) {
    chosen.writePlaces(places);
  }

  @Override
  public void average(int samplesPerBlock, BlockSeries into) {
    chosen.average(samplesPerBlock, into);
  }

  @Override
  public void sum(int[] places, double[] amplitudes, double[] out) {
    chosen.sum(places, amplitudes, out);
  }
}
