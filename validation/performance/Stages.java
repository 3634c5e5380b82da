import com.sun.management.OperatingSystemMXBean;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.PidSelection;
import org.gainsmith.reduction.Reduction;
import org.gainsmith.reduction.ReductionTask;
import org.gainsmith.run.Calibration;
import org.gainsmith.run.RunListener;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.input.Readings;
import org.gainsmith.run.sizing.MapTrial;
import org.gainsmith.signal.SignalModel;

/**
 * Does one stage of a run file for each line of input, which names the stage, and answers with a
 * line of numbers. It works on one thread, and times by the whole process's processor time, so that
 * collecting garbage counts. The same source runs against the release, under its packages' names.
 */
public final class Stages {
  /** Sweeps before the clock starts, and then those that are timed. */
  private static final int UNTIMED_SWEEPS = 2;

  private static final int TIMED_SWEEPS = 20;

  /** The clock at a report of progress. */
  private record Mark(long done, double seconds) {}

  private final Path runFile;
  private final RunSettings settings;
  private final BandInput band;
  private Optional<SignalModel> loaded = Optional.empty();

  private Stages(Path runFile) {
    this.runFile = runFile;
    settings = RunSettings.read(runFile);
    band = BandInputs.open(settings, Map.of(), new SingleRank()).bands().get(0);
  }

  public static void main(String[] arguments) throws IOException {
    Stages stages = new Stages(Path.of(arguments[0]));
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String stage; (stage = in.readLine()) != null; ) {
      double[] numbers =
          switch (stage) {
            case "reduction" -> stages.reduce(stages.band, false);
            case "grams" -> stages.reduce(stages.bandAsTheReleaseReadIt(), true);
            case "maps" -> stages.map();
            case "heap-of-maps" -> stages.heapOfMaps();
            case "sweeps" -> stages.sweep();
            case "peak-resident" -> new double[] {peakResidentBytes()};
            default -> throw new IllegalArgumentException("no stage " + stage);
          };
      System.out.println(
          Arrays.stream(numbers).mapToObj(Double::toString).collect(Collectors.joining(" ")));
    }
  }

  /** Beams are now read otherwise, which would hide what the reduction itself changes. */
  private BandInput bandAsTheReleaseReadIt() {
    var inputs = BandInputs.open(settings, Map.of(), Readings.FIRST_RELEASE, new SingleRank());
    return inputs.bands().get(0);
  }

  /** Seconds for each PID, from the files to the cache with the maps in memory; or the matrices. */
  private double[] reduce(BandInput band, boolean wantsGrams) throws IOException {
    int[] detectors = band.skyGroups().get(0);
    SignalModel model = loaded.orElseGet(() -> band.signalModel(detectors));
    loaded = Optional.of(model);
    boolean fit = band.settings().get(BandKeys.NOISE) == BandKeys.Noise.FIT;
    ReductionTask task =
        new ReductionTask(
            band.name(),
            band.source(),
            detectors,
            model.columns(),
            () -> model,
            band.flagMask(),
            (scan, detector, pid) -> fit ? Optional.empty() : scan.noise(detector),
            true,
            (detector, pid) -> false);
    Path cache = Files.createTempDirectory(runFile.getParent(), "cache");
    try {
      Reduction reduction = new Reduction(task, cache);
      double start = seconds();
      reduction.run(new SingleRank(), 1, (name, done, total) -> {}, () -> false);
      double perPid = (seconds() - start) / band.source().pids().length;
      return wantsGrams
          ? Arrays.stream(detectors)
              .mapToObj(detector -> reduction.load(detector, new PidSelection(1e9, 0)).packed())
              .flatMapToDouble(Arrays::stream)
              .toArray()
          : new double[] {perPid};
    } finally {
      try (Stream<Path> files = Files.walk(cache)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  /** Seconds for each PID once the pass is under way; loading and writing maps are left out. */
  private double[] map() {
    List<Mark> marks = new ArrayList<>();
    MapTrial.of(settings, band)
        .run(new SingleRank(), 1, (name, done, total) -> mark(marks, done, 1), () -> false);
    return pace(marks);
  }

  /** The live heap in bytes at each report of progress. */
  private double[] heapOfMaps() {
    List<Long> bytes = new ArrayList<>();
    MapTrial.of(settings, band)
        .run(new SingleRank(), 1, (name, done, total) -> bytes.add(liveBytes()), () -> false);
    return bytes.stream().mapToDouble(Long::doubleValue).toArray();
  }

  /** Takes a chain further. Seconds for each sweep, with the checkpoint that stores them. */
  private double[] sweep() {
    List<Mark> marks = new ArrayList<>();
    RunListener listener =
        new RunListener() {
          @Override
          public void progress(String task, long done, long total) {
            if (task.equals("Sampling")) {
              mark(marks, done, 0);
            }
          }
        };
    Calibration.of(runFile)
        .threads(1)
        .listener(listener)
        .stopWhen(() -> marks.size() >= UNTIMED_SWEEPS + TIMED_SWEEPS)
        .run();
    return pace(marks.subList(UNTIMED_SWEEPS, marks.size()));
  }

  private static void mark(List<Mark> marks, long done, int leastDone) {
    if (done >= leastDone) {
      marks.add(new Mark(done, seconds()));
    }
  }

  private static double[] pace(List<Mark> marks) {
    Mark first = marks.get(0);
    Mark last = marks.get(marks.size() - 1);
    return new double[] {(last.seconds - first.seconds) / (last.done - first.done)};
  }

  private static double seconds() {
    return 1e-9
        * ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
  }

  private static double peakResidentBytes() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith("VmHWM:"))
        .mapToDouble(line -> 1024.0 * Long.parseLong(line.replaceAll("\\D", "")))
        .findFirst()
        .orElseThrow();
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
