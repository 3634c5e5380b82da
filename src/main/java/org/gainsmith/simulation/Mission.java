package org.gainsmith.simulation;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.gainsmith.io.BadInputException;

/**
 * Everything that defines a simulated, Planck-like mission. Its data are a pure function of this
 * record, so any rank or thread may make any part of them.
 *
 * @param maxMultipole of the true sky's structure; if empty, twice the nside and 320 at most
 * @param mapError empty if the analyst is given the true sky
 */
public record Mission(
    long seed,
    Survey survey,
    ScanMotion motion,
    Sky sky,
    OptionalInt maxMultipole,
    Optional<MapError> mapError,
    DriftSpec drift,
    List<BandSpec> bands,
    List<Jump> jumps,
    List<Fault> faults,
    List<Lag> lags) {

  /**
   * The true sky, where it differs from the map that an analyst is given.
   *
   * @param nside resolution of the maps and the mask
   * @param maskedFraction share of the sky, along the Galactic plane, that the mask cuts
   * @param amplitude the true sky divided by the map
   * @param maskedExcess how much brighter still the sky is under the mask
   * @param solarDipoleKelvin Galactic x, y and z
   * @param quadrupoleKelvin the five EE ℓ = 2 coefficients, which the map lacks; or empty
   */
  public record Sky(
      int nside,
      double maskedFraction,
      double amplitude,
      double maskedExcess,
      List<Double> solarDipoleKelvin,
      List<Double> quadrupoleKelvin) {}

  /** The detectors that something happens to: those of one band or all, by name or all. */
  public record Target(List<String> bands, List<String> detectors) {
    public boolean includes(BandSpec band, DetectorSpec detector) {
      return (bands.isEmpty() || bands.contains(band.name()))
          && (detectors.isEmpty() || detectors.contains(detector.name()));
    }
  }

  /** A step of the gain from this PID on, as a fraction of the mean gain. */
  public record Jump(Target target, int pid, double size) {}

  /** The dipoles are seen this much later than the pointing says. */
  public record Lag(Target target, double seconds) {}

  /** Bad data in these PIDs, ascending, or in all if there are none. */
  public record Fault(Target target, Kind kind, List<Integer> pids) {
    /** What is wrong. */
    public enum Kind {
      /** The white noise is ten times what the files state. */
      NOISY,
      /** Some unflagged samples are NaN. */
      NON_FINITE,
      /** All but 2 % of the samples are flagged. */
      FLAGGED,
      /** The detector has no data. */
      MISSING,
      /** The output is constant. */
      DEAD
    }
  }

  /** Makes the band of this name; keep it, since its maps and gains are made on first use. */
  public SimulatedBand band(String name) {
    for (int i = 0; i < bands.size(); i++) {
      if (bands.get(i).name().equals(name)) {
        return band(i);
      }
    }
    throw new BadInputException(
        "the simulated mission has no band "
            + name
            + ", only "
            + bands.stream().map(BandSpec::name).collect(Collectors.joining(", ")));
  }

  public SimulatedBand band(int index) {
    return new SimulatedBand(this, bands.get(index));
  }
}
