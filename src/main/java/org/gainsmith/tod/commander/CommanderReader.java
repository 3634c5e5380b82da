package org.gainsmith.tod.commander;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.util.List;
import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.Velocity;
import org.gainsmith.tod.files.TodFile;
import org.jspecify.annotations.Nullable;

/** Reads the PIDs of a {@link CommanderSource}, keeping one of its files open at a time. */
final class CommanderReader implements ScanReader {
  /**
   * jhdf keeps every header it has read, so a file with very many PIDs is reopened now and then.
   */
  private static final int PIDS_PER_OPENING = 1024;

  private record OpenFile(String listedPath, TodFile file, BandHeader header) {}

  private final FileList list;
  private final BandHeader band;
  private final FirstPid firstPid;
  private final CommanderSource.Options options;
  private final List<String> detectors;
  private final TodFile.Scratch scratch = new TodFile.Scratch();
  private final SampleDecoder.Workspace workspace = new SampleDecoder.Workspace();
  private final Optional<DifferencedData> differenced;
  private @Nullable OpenFile current;
  private int pidsRead;

  CommanderReader(
      FileList list,
      BandHeader band,
      FirstPid firstPid,
      CommanderSource.Options options,
      List<String> detectors,
      List<String> storedDetectors) {
    this.list = list;
    this.band = band;
    this.firstPid = firstPid;
    this.options = options;
    this.detectors = detectors;
    differenced =
        options
            .precompL2()
            .map(
                path ->
                    new DifferencedData(
                        new TodFile(path, scratch),
                        options.precompRows(),
                        detectors,
                        storedDetectors));
  }

  @Override
  public Scan read(int pid) {
    OpenFile open = fileOf(list.row(pid));
    return open.file().reading("PID " + pid, () -> new StoredScan(open, pid));
  }

  /**
   * Whether the {@code precomp_L2} file's first PID has rows of half its length. This also checks
   * them against the options, which a run with a complete cache would otherwise never do.
   */
  boolean hasHalfRows() {
    Optional<FileList.Row> first =
        differenced.flatMap(
            data -> list.rows().stream().filter(r -> data.holds(r.pid())).findFirst());
    if (first.isEmpty()) {
      return false;
    }
    int pid = first.get().pid();
    int ntod;
    try {
      TodFile file = fileOf(first.get()).file();
      ntod = file.reading("PID " + pid, () -> storedCount(file, pid));
    } catch (BadInputException e) {
      // Whoever reads this PID reports the damage, unless the user has excluded it.
      return false;
    }
    return PrecompRows.areHalves(differenced.orElseThrow().sampleCount(pid, ntod), ntod);
  }

  private static int storedCount(TodFile file, int pid) {
    Group common = file.group(BandHeader.pidGroup(file, pid), "common");
    return file.integer(file.dataset(common, "ntod"), 0, Limits.MAX_SAMPLES);
  }

  private OpenFile fileOf(FileList.Row row) {
    if (current != null
        && current.listedPath().equals(row.path())
        && ++pidsRead < PIDS_PER_OPENING) {
      return current;
    }
    closeCurrent();
    TodFile file = new TodFile(list.locate(row), scratch);
    try {
      BandHeader header = file.reading("/common", () -> BandHeader.read(file));
      header.checkMatches(band, file);
      current = new OpenFile(row.path(), file, header);
      return current;
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private void closeCurrent() {
    if (current != null) {
      current.file().close();
    }
    current = null;
    pidsRead = 0;
  }

  @Override
  public void close() {
    closeCurrent();
    differenced.ifPresent(DifferencedData::close);
  }

  private final class StoredScan implements Scan {
    private final TodFile file;
    private final int pid;
    private final Group group;
    private final int storedCount;
    private final int count;
    private final double[] velocity;
    private final double startMjd;
    private final SampleDecoder decoder;

    StoredScan(OpenFile open, int pid) {
      this.pid = pid;
      file = open.file();
      group = BandHeader.pidGroup(file, pid);
      firstPid.checkDetectors(file, pid);
      Group common = file.group(group, "common");
      storedCount = storedCount(file, pid);
      count = differenced.map(data -> data.sampleCount(pid, storedCount)).orElse(storedCount);
      Dataset vsun = file.sized(file.dataset(common, "vsun"), 3);
      velocity = file.numbers(vsun, 3);
      Optional<String> problem = Velocity.problem(velocity);
      if (problem.isPresent()) {
        throw file.problem(vsun, problem.get());
      }
      firstPid.checkVelocity(file, vsun, velocity);
      startMjd =
          file.find(common, "time", Dataset.class)
              .map(time -> file.numbers(time, 1)[0])
              .orElse(Double.NaN);
      int angleBins = options.angleBins() > 0 ? options.angleBins() : open.header().angleBins();
      decoder = new SampleDecoder(workspace, file, common, storedCount, angleBins, open.header());
    }

    @Override
    public int sampleCount() {
      return count;
    }

    @Override
    public double[] velocityMetresPerSecond() {
      return velocity;
    }

    @Override
    public double startMjd() {
      return startMjd;
    }

    @Override
    public Optional<NoiseSpectrum> noise(int detector) {
      return file.reading(
          describe(detector),
          () ->
              file.find(group, detectors.get(detector), Group.class)
                  .flatMap(data -> file.find(data, "scalars", Dataset.class))
                  .map(scalars -> spectrum(file.numbers(scalars, 4))));
    }

    /** The scalars are gain, sigma0, fknee and alpha. */
    private NoiseSpectrum spectrum(double[] scalars) {
      double toDataUnits = options.noiseInDataUnits() ? 1 : Math.abs(scalars[0]);
      return new NoiseSpectrum(scalars[1] * toDataUnits, scalars[2], scalars[3]);
    }

    @Override
    public boolean load(int detector, Samples samples) {
      return file.reading(describe(detector), () -> fill(detector, samples));
    }

    private boolean fill(int detector, Samples samples) {
      Optional<Group> data = file.find(group, detectors.get(detector), Group.class);
      if (data.isEmpty() || count == 0) {
        return false;
      }
      if (firstPid.hasAngles()) {
        decoder.pointing(data.get(), samples);
      } else {
        firstPid.checkNoAngles(file, data.get());
        decoder.pointingWithoutAngles(data.get(), samples);
      }
      if (differenced.isEmpty()) {
        decoder.signal(data.get(), samples);
      } else if (!differenced.get().load(pid, detector, samples)) {
        return false;
      }
      decoder.markUnknownAngles(samples, differenced.map(d -> d.firstSample(count)).orElse(0));
      return true;
    }

    private String describe(int detector) {
      return "detector " + detectors.get(detector) + " of PID " + pid;
    }
  }
}
