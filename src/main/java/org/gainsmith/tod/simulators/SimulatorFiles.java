package org.gainsmith.tod.simulators;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.litebird.LitebirdFormat;
import org.gainsmith.tod.observations.Arrangement;
import org.gainsmith.tod.observations.FileFormat;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.HeaderExchange;
import org.gainsmith.tod.observations.ObservationSource;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.StoredDetector;
import org.gainsmith.tod.toast.ToastFormat;

/**
 * The headers of a simulator's files, from which bands are opened. HDF5 files of other kinds that
 * lie among them, such as maps or a run's own output, are passed over.
 *
 * @param <D> the details of the format's headers
 */
public final class SimulatorFiles<D> {
  private static final List<FileFormat<?>> FORMATS =
      List.of(new LitebirdFormat(), new ToastFormat());

  private final Path location;
  private final FileFormat<D> format;
  private final ReadingOptions options;
  private final List<FileHeader<D>> headers;
  private final Map<String, StoredDetector> detectors = new LinkedHashMap<>();

  private SimulatorFiles(
      Path location,
      List<Path> files,
      FileFormat<D> format,
      ReadingOptions options,
      Communicator ranks) {
    this.location = location;
    this.format = format;
    this.options = options;
    TodFile.Scratch scratch = new TodFile.Scratch();
    headers =
        HeaderExchange.read(files, format.detailsType(), file -> describe(file, scratch), ranks)
            .stream()
            .sorted(Comparator.comparingDouble(header -> header.span().startSeconds()))
            .toList();
    for (List<StoredDetector> list : distinctLists()) {
      list.forEach(detector -> detectors.putIfAbsent(detector.name(), detector));
    }
  }

  private SimulatorFiles(SimulatorFiles<D> other, ReadingOptions options) {
    this.options = options;
    location = other.location;
    format = other.format;
    headers = other.headers;
    detectors.putAll(other.detectors);
  }

  /** The same files with another way of cutting the time, on which no header depends. */
  public SimulatorFiles<D> with(TimeSplit split, Optional<Double> pidSeconds) {
    return new SimulatorFiles<>(this, options.with(split, pidSeconds));
  }

  /** Every rank must call it; they share the reading. */
  public static SimulatorFiles<?> read(Path location, ReadingOptions options, Communicator ranks) {
    List<Path> files = FileSearch.find(location);
    for (Path path : files) {
      try (TodFile file = new TodFile(path, new TodFile.Scratch())) {
        Optional<FileFormat<?>> format = formatOf(file);
        if (format.isPresent()) {
          return new SimulatorFiles<>(location, files, format.get(), options, ranks);
        }
      }
    }
    throw new BadInputException(
        location,
        "has no observation of litebird_sim or TOAST 3; Commander's files are given by a filelist");
  }

  private static Optional<FileFormat<?>> formatOf(TodFile file) {
    return file.reading(
        "its attributes",
        () -> FORMATS.stream().filter(format -> format.recognises(file)).findFirst());
  }

  private Optional<FileHeader<D>> describe(Path path, TodFile.Scratch scratch) {
    try (TodFile file = new TodFile(path, scratch)) {
      Optional<FileFormat<?>> found = formatOf(file);
      if (found.isEmpty()) {
        return Optional.empty();
      }
      if (!found.get().equals(format)) {
        throw file.problem(
            "is of %s, but other files are of %s; `files` must name one simulation"
                .formatted(found.get().name(), format.name()));
      }
      FileHeader<D> header = file.reading("its header", () -> format.describe(path, file, options));
      check(header, file);
      return Optional.of(header);
    }
  }

  private static void check(FileHeader<?> header, TodFile file) {
    double rateHz = header.span().rateHz();
    if (!(rateHz > 0 && rateHz <= Limits.MAX_SAMPLE_RATE_HZ)) {
      throw file.problem("has a sample rate of " + rateHz + " Hz, not above 0 and at most 100 kHz");
    }
    if (header.detectors().isEmpty()) {
      throw file.problem("lists no detectors");
    }
    Set<String> names = new HashSet<>();
    for (StoredDetector detector : header.detectors()) {
      if (detector.name().isBlank() || !names.add(detector.name())) {
        throw file.problem("has two detectors named '" + detector.name() + "', or one unnamed");
      }
      double sum =
          detector.frequencyGhz() + detector.efficiency() + detector.polarisationAngleRadians();
      if (!Double.isFinite(sum) || detector.frequencyGhz() < 0) {
        throw file.problem(
            "has no usable frequency, polarisation angle or efficiency for " + detector.name());
      }
    }
  }

  /** Files with equal detectors share one list, so there are few. */
  private List<List<StoredDetector>> distinctLists() {
    Set<List<StoredDetector>> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    return headers.stream().map(FileHeader::detectors).filter(seen::add).toList();
  }

  /** The detectors by frequency, from the lowest. */
  public List<Channel> channels() {
    return Channel.group(detectors.values());
  }

  /** Opens the detectors that are wanted, or if none is named, those of a {@link #channel}. */
  public SimulatorBand band(String name, Optional<Double> frequencyGhz, List<String> wanted) {
    List<StoredDetector> chosen =
        wanted.isEmpty() ? channel(name, frequencyGhz).detectors() : find(wanted);
    List<Channel> chosenChannels = Channel.group(chosen);
    if (chosenChannels.size() > 1 && frequencyGhz.isEmpty()) {
      throw new BadInputException(
          location,
          "band %s has detectors at %s GHz; give each frequency a band, or set frequency_ghz"
              .formatted(name, frequencies(chosenChannels)));
    }
    if (chosen.size() > Limits.MAX_DETECTORS) {
      throw new BadInputException(
          location, "has over " + Limits.MAX_DETECTORS + " detectors in band " + name);
    }
    Arrangement files = format.arrange(filesLike(chosen), headers, options);
    ObservationSource scans =
        new ObservationSource(files.recordings(), chosen, options.pidSeconds());
    return new SimulatorBand(
        scans,
        files.frozen().map(frozen -> new ObservationSource(frozen, chosen, options.pidSeconds())),
        chosenChannels.get(0).frequencyGhz(),
        files.dipole(),
        "%s %s file(s); %s; %s half-wave plate"
            .formatted(
                files.recordings().size(),
                format.name(),
                files.remark(),
                scans.hasHalfWavePlate() ? "a" : "no"));
  }

  /** The only frequency, the one that is given, or the one that a band is named after. */
  public Channel channel(String name, Optional<Double> frequencyGhz) {
    List<Channel> channels = channels();
    double sought =
        frequencyGhz.orElse(name.matches("\\d{1,4}(\\.\\d+)?") ? Double.parseDouble(name) : -1);
    return channels.stream()
        .filter(channel -> channels.size() == 1 || channel.isNear(sought))
        .min(Comparator.comparingDouble(channel -> Math.abs(channel.frequencyGhz() - sought)))
        .orElseThrow(
            () ->
                new BadInputException(
                    location,
                    "has detectors at %s GHz; frequency_ghz must choose one of them"
                        .formatted(frequencies(channels))));
  }

  private List<StoredDetector> find(List<String> wanted) {
    List<StoredDetector> found = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (String name : wanted) {
      StoredDetector detector = detectors.get(name);
      if (detector == null) {
        String some = detectors.keySet().stream().limit(8).collect(Collectors.joining(", "));
        throw new BadInputException(
            location,
            "has no detector %s; it has %s%s"
                .formatted(name, some, detectors.size() > 8 ? ", ..." : ""));
      }
      if (!seen.add(name)) {
        throw new BadInputException("detectors: " + name + " is named twice");
      }
      found.add(detector);
    }
    return found;
  }

  /** All files of these detectors' frequency count, so that choosing some renumbers no PID. */
  private List<FileHeader<D>> filesLike(List<StoredDetector> chosen) {
    Set<StoredDetector> wanted = Set.copyOf(chosen);
    Set<String> names =
        channels().stream()
            .filter(channel -> channel.detectors().stream().anyMatch(wanted::contains))
            .flatMap(channel -> channel.detectors().stream().map(StoredDetector::name))
            .collect(Collectors.toSet());
    return headers.stream()
        .filter(header -> header.detectors().stream().anyMatch(d -> names.contains(d.name())))
        .toList();
  }

  private static String frequencies(List<Channel> channels) {
    return channels.stream()
        .map(channel -> Long.toString(Math.round(channel.frequencyGhz())))
        .collect(Collectors.joining(", "));
  }
}
