package org.gainsmith.tod.toast;

import com.fasterxml.jackson.databind.JsonNode;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeSet;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Frame;
import org.gainsmith.tod.files.Attributes;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.Arrangement;
import org.gainsmith.tod.observations.DataUnit;
import org.gainsmith.tod.observations.FileFormat;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.Recording;
import org.gainsmith.tod.observations.SimulatedDipole;
import org.gainsmith.tod.observations.StoredDetector;
import org.gainsmith.tod.observations.TimeSpan;

/** The files of TOAST 3's {@code SaveHDF5}: one for each observation. */
public final class ToastFormat implements FileFormat<ToastDetails> {
  static final String PLATE_ANGLE = "hwp_angle";

  private static final String VERSION = "toast_format_version";
  private static final String DETECTORS = "observation_detectors";
  private static final int NEWEST_VERSION = 2;
  private static final double UNIX_EPOCH_MJD = 40_587;

  /** The nearest two frames have their ecliptic poles 23° apart. */
  private static final double POLE_TOLERANCE_RADIANS = Math.toRadians(5);

  @Override
  public String name() {
    return "TOAST";
  }

  @Override
  public Class<ToastDetails> detailsType() {
    return ToastDetails.class;
  }

  @Override
  public boolean recognises(TodFile file) {
    return new Attributes(file, file.root()).has(DETECTORS);
  }

  @Override
  public FileHeader<ToastDetails> describe(Path path, TodFile file, ReadingOptions options) {
    Attributes root = new Attributes(file, file.root());
    if (root.number(VERSION, 1) > NEWEST_VERSION) {
      throw root.problem(VERSION, "is " + root.text(VERSION) + "; only 1 and 2 are read");
    }
    Group shared = file.group(file.root(), "shared");
    TimeSpan span = span(file, shared);
    Frame frame = frame(file, shared, span.samples(), options);
    boolean hasPlate = file.find(shared, PLATE_ANGLE, Dataset.class).isPresent();
    List<Boolean> inKelvin =
        components(file, options).stream()
            .map(field -> unit(file, field, options).isConverted())
            .distinct()
            .toList();
    if (inKelvin.size() > 1) {
      throw file.problem("has its components in units that cannot be added");
    }
    Focalplane focalplane = new Focalplane(file);
    List<StoredDetector> detectors = new ArrayList<>();
    for (JsonNode name : root.json(DETECTORS)) {
      detectors.add(focalplane.describe(name.asText(), inKelvin.get(0), hasPlate));
    }
    return new FileHeader<>(
        path.toString(),
        span,
        detectors,
        hasPlate,
        new ToastDetails(frame, JobConfig.dipoleFrequencyGhz(root).orElse(Double.NaN)));
  }

  /** The members of {@code detdata} whose sum is the signal. */
  static List<Node> components(TodFile file, ReadingOptions options) {
    Group fields = file.group(file.root(), "detdata");
    List<Node> components = new ArrayList<>();
    for (String name : componentNames(options)) {
      Optional<Node> field = file.find(fields, name, Node.class);
      if (field.isEmpty()) {
        String stored = String.join(", ", new TreeSet<>(fields.getChildren().keySet()));
        throw file.problem(
            "has no /detdata/%s; set components to the signal's fields, of %s"
                .formatted(name, stored.isEmpty() ? "which it has none" : stored));
      }
      components.add(field.get());
    }
    return components;
  }

  private static List<String> componentNames(ReadingOptions options) {
    return options.components().isEmpty() ? List.of("signal") : options.components();
  }

  static DataUnit unit(TodFile file, Node field, ReadingOptions options) {
    return DataUnit.of(options, new Attributes(file, field).findText("units"));
  }

  private static TimeSpan span(TodFile file, Group shared) {
    Dataset dataset =
        file.find(shared, "times", Dataset.class)
            .orElseThrow(() -> file.problem("has no date: /shared/times is missing"));
    int samples = TimeSeries.length(file, dataset, 0);
    TimeSeries times = TimeSeries.shared(file, dataset, samples, 1);
    double start = times.read(0, 0, 1)[0];
    double rateHz = (samples - 1) / (times.read(0, samples - 1, 1)[0] - start);
    if (!(rateHz > 0 && Double.isFinite(rateHz))) {
      throw file.problem(dataset, "does not rise, so the samples have no date");
    }
    return new TimeSpan(start, UNIX_EPOCH_MJD + start / 86_400, samples, rateHz);
  }

  /** TOAST uses the same names in every frame. But position × velocity is the ecliptic pole. */
  private static Frame frame(TodFile file, Group shared, int samples, ReadingOptions options) {
    double[] v = firstVector(file, shared, "velocity", samples);
    if (Vectors.dot(v, v) == 0) {
      throw file.problem(
          "has no velocity in /shared/velocity, so it can hold no orbital dipole to calibrate on");
    }
    if (options.frame().isPresent()) {
      return options.frame().get();
    }
    double[] r = firstVector(file, shared, "position", samples);
    double[] pole = {
      r[1] * v[2] - r[2] * v[1], r[2] * v[0] - r[0] * v[2], r[0] * v[1] - r[1] * v[0]
    };
    for (Frame frame : Frame.values()) {
      double height = Frame.ECLIPTIC.fromGalactic(frame.toGalactic(pole))[2];
      if (height > Math.cos(POLE_TOLERANCE_RADIANS) * Math.sqrt(Vectors.dot(pole, pole))) {
        return frame;
      }
    }
    throw file.problem(
        "does not tell its frame: /shared/position and /shared/velocity are not those of an orbit"
            + " in the ecliptic; set frame");
  }

  /** Zero if the file lacks it. */
  private static double[] firstVector(TodFile file, Group shared, String name, int samples) {
    return file.find(shared, name, Dataset.class)
        .map(dataset -> TimeSeries.shared(file, dataset, samples, 3).read(0, 0, 1))
        .orElse(new double[3]);
  }

  @Override
  public Arrangement arrange(
      List<FileHeader<ToastDetails>> band,
      List<FileHeader<ToastDetails>> all,
      ReadingOptions options) {
    List<Recording> recordings = new ArrayList<>();
    for (FileHeader<ToastDetails> file : band) {
      List<Object> choices =
          List.of(
              file.details().frame(),
              componentNames(options),
              options.dataUnit().orElse(""),
              options.flagMask().orElse(-1L));
      recordings.add(
          new Recording(
              file,
              file.span().startSeconds(),
              choices.toString(),
              open -> new ToastReader(open, file, options)));
    }
    Frame frame = band.get(0).details().frame();
    String remark =
        "signal %s, %s pointing"
            .formatted(
                String.join(" + ", componentNames(options)), frame.name().toLowerCase(Locale.ROOT));
    Optional<Double> dipoleGhz =
        Optional.of(band.get(0).details().dipoleFrequencyGhz()).filter(Double::isFinite);
    SimulatedDipole dipole = new SimulatedDipole(frame, dipoleGhz.isPresent(), dipoleGhz, false);
    return new Arrangement(recordings, Optional.empty(), dipole, remark);
  }
}
