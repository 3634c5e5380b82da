package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.beam.BeamFrame;
import org.gainsmith.sky.beam.BeamMoments;
import org.gainsmith.sky.beam.BeamMomentsFile;
import org.gainsmith.sky.beam.InstrumentFile;
import org.gainsmith.sky.beam.Radiometer;
import org.gainsmith.tod.ScanSource;

/** How far each detector's beams are turned from its ψ. */
record BeamAngles(
    SettingsTable band, ScanSource scans, List<Optional<SettingsTable>> detectorTables) {

  /** The detector's polarisation angle: that of the settings, or else that of the data. */
  double polangRadians(int detector) {
    return givenPolang(detector).orElseGet(() -> storedPolang(detector));
  }

  private Optional<Double> givenPolang(int detector) {
    return detectorTables
        .get(detector)
        .flatMap(table -> table.get(BandKeys.DETECTOR_POLANG_DEG))
        .map(Math::toRadians);
  }

  private double storedPolang(int detector) {
    double radians = scans.polarisationAngleRadians(detector);
    if (!(Math.abs(radians) <= 2.001 * Math.PI)) {
      throw lacksPolang(
          detector, Double.isNaN(radians) ? "does not match its detectors" : "is not in radians");
    }
    return radians;
  }

  private BadInputException lacksPolang(int detector, String cause) {
    return band.problem(
        "needs the angle of detector %s to orient its beam, and the data's polang %s; give polang_deg under [[band.detector]]"
            .formatted(name(detector), cause));
  }

  /** For each detector, the angle by which the frame of its {@code beams} lies behind ψ. */
  double[] ofMoments(Path file, List<BeamMoments> beams) {
    Optional<BeamFrame> given = band.get(BandKeys.BEAM_FRAME);
    if (given.isEmpty() && beams.stream().noneMatch(BeamMoments::hasOffset)) {
      return new double[beams.size()];
    }
    BeamFrame frame = given.orElseGet(() -> frameShown(file));
    return IntStream.range(0, beams.size()).mapToDouble(d -> behindPsi(frame, d)).toArray();
  }

  private BeamFrame frameShown(Path file) {
    Optional<BeamFrame> shown = BeamMomentsFile.frame(file, scans.detectors());
    if (shown.equals(Optional.of(BeamFrame.FOCAL_PLANE))) {
      throw new BadInputException(
          file,
          "seems to be in the frame of the focal plane, as NPIPE's table is, and not in the horn's;"
              + " say which with beam_frame = \"focal_plane\" or \"horn\"");
    }
    if (shown.isEmpty() && !InstrumentFile.isHdf5(file) && detectors().anyMatch(this::isLfiMain)) {
      throw new BadInputException(
          file,
          "has no pairs of M and S that show its frame; set beam_frame = \"horn\", as for LFI's"
              + " public table, or \"polarisation\"");
    }
    return shown.orElse(BeamFrame.POLARISATION);
  }

  private double behindPsi(BeamFrame frame, int detector) {
    if (frame == BeamFrame.POLARISATION) {
      return 0;
    }
    boolean statesAngles = detectors().anyMatch(d -> scans.polarisationAngleRadians(d) != 0);
    if (isLfiMain(detector) && !statesAngles && givenPolang(detector).isEmpty()) {
      throw lacksPolang(detector, "is missing or zero");
    }
    if (frame == BeamFrame.HORN) {
      return polangRadians(detector);
    }
    Radiometer radiometer =
        Radiometer.named(name(detector))
            .orElseThrow(
                () ->
                    band.problem(
                        BandKeys.BEAM_FRAME,
                        "can be focal_plane only for LFI's radiometers, not for "
                            + name(detector)));
    return polangRadians(detector) + radiometer.hornRadians();
  }

  /** Where the frame matters, and was taken without evidence or against it. */
  Optional<String> doubt(Path file, List<BeamMoments> beams) {
    if (detectors()
        .noneMatch(d -> beams.get(d).hasOffset() && scans.polarisationAngleRadians(d) != 0)) {
      return Optional.empty();
    }
    Optional<BeamFrame> given = band.get(BandKeys.BEAM_FRAME);
    Optional<BeamFrame> shown = BeamMomentsFile.frame(file, scans.detectors());
    if (given.isEmpty() && shown.isEmpty()) {
      return Optional.of(
          "nothing in %s shows its frame, so each beam is taken to turn with its detector's polarisation axis; beam_frame confirms or changes that"
              .formatted(file.getFileName()));
    }
    return shown
        .filter(frame -> given.isPresent() && given.get() != frame)
        .map(
            frame ->
                "%s seems to be in the %s frame, but beam_frame says otherwise"
                    .formatted(file.getFileName(), frame.name().toLowerCase(Locale.ROOT)));
  }

  private IntStream detectors() {
    return IntStream.range(0, scans.detectors().size());
  }

  private boolean isLfiMain(int detector) {
    return Radiometer.named(name(detector)).filter(Radiometer::main).isPresent();
  }

  private String name(int detector) {
    return scans.detectors().get(detector);
  }
}
