package org.gainsmith.tod.commander;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.files.ContentDigest;
import org.gainsmith.tod.files.TodFile;

/**
 * One band's Commander3 or Commander4 files, named by a file list. Opening it reads the list and
 * the first file's description; a reader opens other files only when asked for their PIDs.
 */
public final class CommanderSource implements ScanSource {
  /**
   * What the files do not say themselves.
   *
   * @param detectors those to read, in this order; empty for all
   * @param precompL2 Commander's file of differenced data, which then supplies the signal
   * @param noiseInDataUnits whether the files' sigma0 is in the data's unit instead of kelvin
   * @param angleBins bins of ψ around the circle; 0 takes the files' npsi
   * @param precompRows which samples {@code precompL2} holds
   */
  public record Options(
      List<String> detectors,
      Optional<Path> precompL2,
      boolean noiseInDataUnits,
      int angleBins,
      PrecompRows precompRows) {
    public static final Options DEFAULT = new Options(List.of(), Optional.empty(), false, 0);

    /** The options of data that are not from a half-ring run. */
    public Options(
        List<String> detectors, Optional<Path> precompL2, boolean noiseInDataUnits, int angleBins) {
      this(detectors, precompL2, noiseInDataUnits, angleBins, PrecompRows.WHOLE);
    }
  }

  private final FileList list;
  private final List<FileList.Row> rows;
  private final Options options;
  private final BandHeader header;
  private final FirstPid firstPid;
  private final List<String> storedDetectors;
  private final double[] polarisationAngles;
  private final boolean weighted;

  private CommanderSource(Path fileList, Options options) {
    this.options = options;
    list = new FileList(fileList);
    rows = list.rows();
    weighted = rows.stream().allMatch(row -> row.weight() > 0 && Double.isFinite(row.weight()));
    Path first = list.locate(rows.get(0));
    try (TodFile file = new TodFile(first, new TodFile.Scratch())) {
      header = file.reading("/common", () -> BandHeader.read(file));
      int pid = rows.get(0).pid();
      StoredDetectors stored =
          file.reading("its detectors", () -> StoredDetectors.read(file, first, pid))
              .including(options.detectors(), list);
      storedDetectors = stored.names();
      boolean inferred = !stored.declared() && options.detectors().isEmpty();
      firstPid = FirstPid.read(file, pid, Optional.of(storedDetectors).filter(names -> inferred));
      polarisationAngles =
          file.reading(
              "/common/polang", () -> BandHeader.polarisationAngles(file, storedDetectors.size()));
    }
    for (String name : options.detectors()) {
      if (!storedDetectors.contains(name)) {
        throw new BadInputException(
            first, "has no detector " + name + ", only " + String.join(", ", storedDetectors));
      }
      if (options.detectors().indexOf(name) != options.detectors().lastIndexOf(name)) {
        throw new BadInputException("detectors: " + name + " is named twice");
      }
    }
    if (options.angleBins() < 0 || options.angleBins() > Limits.MAX_ANGLE_BINS) {
      throw new BadInputException("psi_bins: must be from 0 to " + Limits.MAX_ANGLE_BINS);
    }
  }

  public static CommanderSource open(Path fileList) {
    return open(fileList, Options.DEFAULT);
  }

  public static CommanderSource open(Path fileList, Options options) {
    return new CommanderSource(fileList, options);
  }

  @Override
  public ScanReader open() {
    return reader();
  }

  private CommanderReader reader() {
    return new CommanderReader(list, header, firstPid, options, detectors(), storedDetectors);
  }

  /**
   * Whether the {@code precomp_L2} file is that of a half-ring run.
   *
   * @throws BadInputException if that contradicts the options
   */
  public boolean hasHalfRows() {
    try (CommanderReader reader = reader()) {
      return reader.hasHalfRows();
    }
  }

  @Override
  public boolean hasAngles() {
    return firstPid.hasAngles();
  }

  @Override
  public List<String> detectors() {
    return options.detectors().isEmpty() ? storedDetectors : options.detectors();
  }

  @Override
  public int[] pids() {
    return rows.stream().mapToInt(FileList.Row::pid).toArray();
  }

  @Override
  public double sampleRateHz() {
    return header.sampleRateHz();
  }

  @Override
  public int nside() {
    return header.nside();
  }

  @Override
  public double polarisationAngleRadians(int detector) {
    return polarisationAngles[storedDetectors.indexOf(detectors().get(detector))];
  }

  @Override
  public double cost(int pid) {
    return weighted ? list.row(pid).weight() : 1;
  }

  @Override
  public String fingerprint() {
    return fingerprint(new SingleRank());
  }

  @Override
  public String fingerprint(Communicator ranks) {
    Map<String, FileList.Row> byPath = new LinkedHashMap<>();
    rows.forEach(row -> byPath.putIfAbsent(row.path(), row));
    List<FileList.Row> files = List.copyOf(byPath.values());
    ContentDigest digest = new ContentDigest(files.size());
    double[] checksums = new double[files.size()];
    for (int i = 0; i < checksums.length; i++) {
      if ((long) i * ranks.size() / checksums.length == ranks.rank()) {
        try {
          checksums[i] = (double) digest.of(list.locate(files.get(i)));
        } catch (BadInputException e) {
          checksums[i] = -1;
        }
      }
    }
    ranks.sum(checksums);
    Map<String, Long> checksumOf = new HashMap<>();
    for (int i = 0; i < checksums.length; i++) {
      // Every rank tries an unreadable file again, so that all stop with the same message.
      long checksum = checksums[i] < 0 ? digest.of(list.locate(files.get(i))) : (long) checksums[i];
      checksumOf.put(files.get(i).path(), checksum);
    }
    StringBuilder text = new StringBuilder();
    text.append(List.of(detectors(), options.noiseInDataUnits(), options.angleBins()));
    options.precompL2().ifPresent(file -> text.append(new ContentDigest(16).of(file)));
    if (options.precompRows() == PrecompRows.SECOND_HALF) {
      text.append(" second half");
    }
    rows.forEach(
        row -> text.append(' ').append(row.pid()).append(':').append(checksumOf.get(row.path())));
    return "commander-" + UUID.nameUUIDFromBytes(text.toString().getBytes(StandardCharsets.UTF_8));
  }
}
