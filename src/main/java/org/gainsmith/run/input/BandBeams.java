package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.run.input.Corrections.Correction;
import org.gainsmith.signal.SignalModel.Pickup;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.beam.BeamAlm;
import org.gainsmith.sky.beam.BeamMoments;
import org.gainsmith.sky.beam.BeamMomentsFile;
import org.gainsmith.sky.beam.InstrumentFile;
import org.gainsmith.sky.beam.Radiometer;
import org.gainsmith.sky.beam.Sidelobes;
import org.gainsmith.tod.ScanSource;

/**
 * A band's beam moments and sidelobes. The dipoles must pass through the sidelobes exactly once: a
 * table's moments are of the whole beam and carry them, while an instrument file's are of the main
 * beam alone. Then the sidelobes' template carries them, or without one their moments are added.
 */
final class BandBeams {
  private final SettingsTable band;
  private final BandSource source;
  private final ScanSource scans;
  private final BeamAngles angles;
  private final Readings readings;

  BandBeams(
      SettingsTable band,
      BandSource source,
      List<Optional<SettingsTable>> detectorTables,
      Readings readings) {
    this.band = band;
    this.source = source;
    this.readings = readings;
    scans = source.scans();
    angles = new BeamAngles(band, scans, detectorTables);
  }

  /** The moments of these detectors in the frame of ψ; empty for pencil beams. */
  Map<Integer, BeamMoments> moments(int[] group) {
    Map<Integer, BeamMoments> moments = new HashMap<>();
    Optional<Path> file = band.get(BandKeys.BEAM_MOMENTS);
    if (file.isPresent()) {
      List<BeamMoments> stored = stored(file.get());
      if (readings == Readings.FIRST_RELEASE) {
        Arrays.stream(group).forEach(d -> moments.put(d, stored.get(d)));
        return moments;
      }
      double[] behind = angles.ofMoments(file.get(), stored);
      for (int d : group) {
        BeamMoments beam = stored.get(d).fromFrameBehindBy(behind[d]);
        moments.put(d, sidelobesToAdd(file.get(), d).map(beam::plus).orElse(beam));
      }
    }
    return moments;
  }

  private List<BeamMoments> stored(Path file) {
    return BeamMomentsFile.read(file, scans.detectors());
  }

  /** Some instrument files hold the whole beam under {@code beam}, which its moments show. */
  private boolean isWholeBeam(Path file, int detector) {
    return !InstrumentFile.isHdf5(file)
        || InstrumentFile.moments(file, name(detector)).hasFarLobes();
  }

  private Optional<BeamMoments> sidelobesToAdd(Path file, int detector) {
    return band.has(BandKeys.SIDELOBES) || isWholeBeam(file, detector)
        ? Optional.empty()
        : InstrumentFile.sidelobeIntegrals(file, name(detector))
            .map(lobes -> lobes.fromFrameBehindBy(angles.polangRadians(detector)));
  }

  /** What these detectors' sidelobes pick up from a sky that lacks the Solar dipole. */
  Map<Integer, Pickup> pickups(SkyMap sky, int[] group) {
    Map<Integer, Pickup> pickups = new HashMap<>();
    Optional<Path> file = band.get(BandKeys.SIDELOBES);
    if (file.isPresent()) {
      for (int d : group) {
        pickups.put(
            d,
            readings == Readings.CORRECTED
                ? pickup(file.get(), sky, d)
                : firstPickup(file.get(), sky, d));
      }
    }
    return pickups;
  }

  private Pickup pickup(Path file, SkyMap sky, int detector) {
    BeamAlm lobes = InstrumentFile.sidelobes(file, name(detector));
    double polang = angles.polangRadians(detector);
    if (band.get(BandKeys.BEAM_MOMENTS).filter(beams -> isWholeBeam(beams, detector)).isPresent()) {
      return new Pickup(Sidelobes.convolve(sky, lobes), polang);
    }
    return new Pickup(
        Sidelobes.convolve(sky.plusDipole(Dipole.solarKelvin()), lobes),
        polang,
        BeamMoments.integralsOf(lobes.components().get(0)).fromFrameBehindBy(polang).first());
  }

  private Pickup firstPickup(Path file, SkyMap sky, int detector) {
    SkyMap seen = band.has(BandKeys.BEAM_MOMENTS) ? sky : sky.plusDipole(Dipole.solarKelvin());
    double polang = scans.polarisationAngleRadians(detector);
    return new Pickup(
        Sidelobes.convolve(seen, InstrumentFile.sidelobes(file, name(detector), 1)),
        Double.isNaN(polang) ? 0 : polang);
  }

  Optional<Correction> frameCorrection() {
    return band.get(BandKeys.BEAM_MOMENTS)
        .map(file -> angles.ofMoments(file, stored(file)))
        .filter(behind -> Arrays.stream(behind).anyMatch(radians -> radians != 0))
        .map(
            behind ->
                new Correction(
                    "beams behind psi by " + Digests.exactly(behind),
                    "it took beam_moments to be in each detector's polarisation frame, though they"
                        + " are in the horn's, which puts LFI's gains up to 4 % off"));
  }

  Optional<Correction> sidelobeCorrection() {
    Optional<String> problem =
        band.has(BandKeys.SIDELOBES)
            ? Optional.of(
                "it took the sidelobes at half of Commander's normalisation"
                    + (carriesDipoles()
                        ? ""
                        : ", and did not pass both dipoles through them, which can put the gains 2 % off"))
            : band.get(BandKeys.BEAM_MOMENTS)
                .filter(file -> detectors().anyMatch(d -> sidelobesToAdd(file, d).isPresent()))
                .map(
                    file ->
                        "it took the instrument file's main beam for the whole beam, and so did not pass the dipoles through the sidelobes, which can put the gains 2 % off");
    return problem.map(
        text ->
            new Correction(
                "sidelobes behind psi by "
                    + Digests.exactly(detectors().mapToDouble(angles::polangRadians).toArray()),
                text));
  }

  /** Whether the moments, as they are stored, carry the dipoles through the sidelobes. */
  private boolean carriesDipoles() {
    return band.get(BandKeys.BEAM_MOMENTS).filter(file -> isWholeBeam(file, 0)).isPresent();
  }

  /** What the user should know of the beams of a new chain. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (readings == Readings.CORRECTED) {
      band.get(BandKeys.BEAM_MOMENTS)
          .flatMap(file -> angles.doubt(file, stored(file)))
          .ifPresent(warnings::add);
      if (lacksLfiSpillover()) {
        warnings.add(
            "LFI's radiometers see the dipoles through their far sidelobes too, and without such"
                + " beams g0 is about 0.6 % off; give beam_moments for the whole beam, or set"
                + " pencil_beams = true if the data were simulated without");
      }
    }
    return warnings;
  }

  private boolean lacksLfiSpillover() {
    boolean modelled =
        band.has(BandKeys.SIDELOBES)
            || carriesDipoles()
            || band.get(BandKeys.BEAM_MOMENTS).flatMap(file -> sidelobesToAdd(file, 0)).isPresent();
    boolean simulatedWithout =
        source
            .simulation()
            .filter(simulated -> !simulated.description().optics().hasLobe())
            .isPresent();
    return !modelled
        && !simulatedWithout
        && !band.get(BandKeys.PENCIL_BEAMS)
        && scans.detectors().stream().allMatch(name -> Radiometer.named(name).isPresent());
  }

  private IntStream detectors() {
    return IntStream.range(0, scans.detectors().size());
  }

  private String name(int detector) {
    return scans.detectors().get(detector);
  }
}
