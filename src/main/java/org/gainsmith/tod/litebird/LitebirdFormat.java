package org.gainsmith.tod.litebird;

import com.fasterxml.jackson.databind.JsonNode;
import io.jhdf.api.Dataset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.ephemeris.TimeScale;
import org.gainsmith.tod.files.Attributes;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.Arrangement;
import org.gainsmith.tod.observations.DataUnit;
import org.gainsmith.tod.observations.FileFormat;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.StoredDetector;
import org.gainsmith.tod.observations.TimeSpan;

/** The files of litebird_sim's {@code write_observations}: one for each observation and rank. */
public final class LitebirdFormat implements FileFormat<LitebirdDetails> {
  private static final String START = "start_time";
  private static final String OBSERVATION_START = "start_time_global";

  @Override
  public String name() {
    return "litebird_sim";
  }

  @Override
  public Class<LitebirdDetails> detailsType() {
    return LitebirdDetails.class;
  }

  @Override
  public boolean recognises(TodFile file) {
    Attributes root = new Attributes(file, file.root());
    return root.has("det_idx")
        || root.has("global_index")
        || find(file, "tod").filter(tod -> new Attributes(file, tod).has("detectors")).isPresent();
  }

  /** The scale does not matter unless the data span a leap second, and it is then asked for. */
  static TimeScale scale(ReadingOptions options) {
    return options.timeScale().orElse(TimeScale.UTC);
  }

  @Override
  public FileHeader<LitebirdDetails> describe(Path path, TodFile file, ReadingOptions options) {
    List<String> components = components(file, options);
    Dataset signal = file.dataset(file.root(), components.get(0));
    Attributes attributes = new Attributes(file, signal);
    boolean dated =
        attributes
            .findText("mjd_time")
            .map(text -> text.equalsIgnoreCase("true") || text.equals("1"))
            .orElse(false);
    if (!dated) {
      throw file.problem(
          "has no date, so litebird_sim can have put no dipole in it; simulate again with an"
              + " astropy Time as start_time");
    }
    StoredTime start = StoredTime.read(attributes, START, scale(options));
    TimeSpan span =
        new TimeSpan(
            start.seconds(),
            start.mjd(),
            TimeSeries.length(file, signal, 1),
            attributes.number("sampling_rate_hz"));
    boolean hasPlate =
        find(file, LitebirdPointing.PLATE).isPresent()
            || find(file, LitebirdPointing.PLATE_ANGLE).isPresent();
    List<StoredDetector> detectors = detectors(attributes, isInKelvin(file, components, options));
    return new FileHeader<>(
        path.toString(), span, detectors, hasPlate, details(file, attributes, components, options));
  }

  private static List<String> components(TodFile file, ReadingOptions options) {
    List<String> stored = Components.stored(file);
    if (stored.isEmpty()) {
      throw file.problem("has no dataset of samples, such as /tod");
    }
    for (String name : options.components()) {
      if (!stored.contains(name)) {
        throw file.problem("has no component " + name + ", only " + String.join(", ", stored));
      }
    }
    return options.components().isEmpty() ? stored : options.components();
  }

  private static boolean isInKelvin(TodFile file, List<String> components, ReadingOptions options) {
    List<Boolean> converted =
        components.stream()
            .map(name -> new Attributes(file, file.dataset(file.root(), name)).findText("units"))
            .map(unit -> DataUnit.of(options, unit).isConverted())
            .distinct()
            .toList();
    if (converted.size() > 1) {
      throw file.problem(
          "has components in units that cannot be added; set components to some of "
              + String.join(", ", components));
    }
    return converted.get(0);
  }

  private static List<StoredDetector> detectors(Attributes attributes, boolean inKelvin) {
    List<StoredDetector> detectors = new ArrayList<>();
    for (JsonNode detector : attributes.json("detectors")) {
      if (!detector.path("name").isTextual() || !detector.path("pol_angle_rad").isNumber()) {
        throw attributes.problem(
            "detectors", "lacks a name or a pol_angle_rad; older litebird_sim files are not read");
      }
      detectors.add(
          new StoredDetector(
              detector.path("name").asText(),
              detector.path("bandcenter_ghz").asDouble(0),
              detector.path("pol_efficiency").asDouble(1),
              detector.path("pol_angle_rad").asDouble(),
              inKelvin ? 1e-6 * detector.path("net_ukrts").asDouble(Double.NaN) : Double.NaN,
              1e-3 * detector.path("fknee_mhz").asDouble(0),
              detector.path("alpha").asDouble(0)));
    }
    return detectors;
  }

  private static LitebirdDetails details(
      TodFile file, Attributes signal, List<String> components, ReadingOptions options) {
    Optional<Dataset> boresight = find(file, LitebirdPointing.BORESIGHT);
    if (boresight.isEmpty() && find(file, LitebirdPointing.ANGLES).isEmpty()) {
      throw file.problem("has no pointing; call prepare_pointings before write_observations");
    }
    TimeScale scale = scale(options);
    Attributes root = new Attributes(file, file.root());
    return new LitebirdDetails(
        (int) root.number("mpi_rank", 0),
        (int) root.number("global_index", 0),
        (int) root.number("local_index", 0),
        root.has("det_idx") ? root.json("det_idx").path(0).asInt() : 0,
        boresight
            .map(found -> StoredTime.read(new Attributes(file, found), START, scale).seconds())
            .orElse(Double.NaN),
        signal.has(OBSERVATION_START)
            ? StoredTime.read(signal, OBSERVATION_START, scale).seconds()
            : Double.NaN,
        find(file, LitebirdPointing.PLATE)
            .filter(any -> find(file, LitebirdPointing.PLATE_ANGLE).isEmpty())
            .map(plate -> new Attributes(file, plate).number(LitebirdPointing.PLATE_SPEED))
            .orElse(0.0),
        components);
  }

  @Override
  public Arrangement arrange(
      List<FileHeader<LitebirdDetails>> band,
      List<FileHeader<LitebirdDetails>> all,
      ReadingOptions options) {
    FileHeader<LitebirdDetails> first = band.get(0);
    List<String> components = first.details().components();
    for (FileHeader<LitebirdDetails> other : band) {
      if (!other.details().components().equals(components)) {
        throw new BadInputException(
            other.path(),
            "has the components %s, but %s has %s; set components"
                .formatted(other.details().components(), first.file(), components));
      }
    }
    if (options.components().isEmpty() && components.size() > 1) {
      try (TodFile file = new TodFile(first.path(), new TodFile.Scratch())) {
        Optional<String> repeat =
            file.reading("its components", () -> Components.findRepeat(file, first, options));
        if (repeat.isPresent()) {
          throw file.problem(repeat.get());
        }
      }
    }
    return new LitebirdArranger(band, all, options).arrange();
  }

  private static Optional<Dataset> find(TodFile file, String name) {
    return file.find(file.root(), name, Dataset.class);
  }
}
