package org.gainsmith.reduction;

import java.util.Optional;
import java.util.function.Supplier;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanSource;

/**
 * One pass over a band's data, for detectors that share a sky map. A band with a map per detector
 * takes several passes, so that one map at a time is in memory.
 *
 * @param detectors their indices in the source
 * @param columns the templates and the data
 * @param model loads the maps; not called if the cache is complete
 * @param fitsNoise whether noise that is not given is fitted; if not, its PID is rejected
 */
public record ReductionTask(
    String band,
    ScanSource source,
    int[] detectors,
    int columns,
    Supplier<SignalModel> model,
    int flagMask,
    GivenNoise givenNoise,
    boolean fitsNoise,
    Exclusions exclusions) {

  /** Noise parameters from the files, the settings or an earlier analysis. */
  @FunctionalInterface
  public interface GivenNoise {
    Optional<NoiseSpectrum> of(Scan scan, int detector, int pid);

    /** The bump that is held fixed where the rest of a detector's noise is fitted. */
    default NoiseBump bumpBesideFit(int detector) {
      return NoiseBump.NONE;
    }
  }

  /**
   * The PIDs that the user leaves out. They are reduced like the rest, so that the cache serves any
   * list, but it is no error if they cannot be read.
   */
  @FunctionalInterface
  public interface Exclusions {
    boolean contain(int detector, int pid);
  }

  Optional<NoiseSpectrum> usableNoise(Scan scan, int detector, int pid) {
    return givenNoise.of(scan, detector, pid).filter(NoiseSpectrum::isUsable);
  }
}
