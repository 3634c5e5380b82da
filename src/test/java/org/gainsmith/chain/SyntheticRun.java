package org.gainsmith.chain;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.ChainWriter;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.Origin;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.chain.store.RunStatus;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;

/**
 * A made-up run with independent Gaussian draws, for testing storage without a sampler. Every
 * seventeenth PID is rejected, detector 0 has a jump, and a detector named "dead" is left out.
 */
public final class SyntheticRun {
  public static final Origin ORIGIN =
      new Origin("gainsmith 0", "unknown", "2000-01-01T00:00:00Z", "a JDK", "a BLAS", "none");

  public static final double DRIFT_SIGMA = 1e-4;

  private final RunDescription description;
  private double chainOffset;
  private double skyScale = 1;
  private double relativeSigma;
  private IntToDoubleFunction clock = pid -> 55_000 + pid / 4.0;

  public SyntheticRun(int burnIn, BandInfo... bands) {
    List<String> bandNames = Arrays.stream(bands).map(BandInfo::name).toList();
    List<String> labels =
        new RunDescription(List.of(bands), List.of(), List.of(), 0, Map.of(), "")
            .detectors().stream().map(DetectorInfo::label).toList();
    List<String> jump = List.of(labels.get(0) + "/1");
    description =
        new RunDescription(
            List.of(bands),
            List.of(
                new Quantity(ArrayNames.G0, "data unit/K", bandNames),
                new Quantity(ArrayNames.MEAN_GAIN, "data unit/K", labels),
                new Quantity(ArrayNames.SOLAR_DIPOLE, "K", List.of("x", "y", "z")),
                new Quantity(
                    ArrayNames.AMPLITUDE, "", bandNames.stream().map(b -> b + "/sky").toList()),
                new Quantity(ArrayNames.PRIOR_SIGMA0, "", labels),
                new Quantity(ArrayNames.PRIOR_ALPHA, "", labels),
                new Quantity(ArrayNames.JUMP_SIZE, "", jump),
                new Quantity(ArrayNames.JUMP_PID, "", jump),
                new Quantity(ArrayNames.REDUCED_CHI_SQUARE, "", List.of("all"))),
            List.of("a warning about " + labels.get(0)),
            burnIn,
            Map.of("band." + bandNames.get(0) + ".name", bandNames.get(0)),
            "fingerprint");
  }

  /** Two bands with different PIDs, one with a gap, and a dead detector. */
  public static SyntheticRun small(int burnIn) {
    return new SyntheticRun(
        burnIn,
        new BandInfo(
            "030",
            List.of("27M", "dead", "28M"),
            IntStream.rangeClosed(3, 60).filter(pid -> pid < 20 || pid > 24).toArray()),
        new BandInfo("044", List.of("24M"), IntStream.rangeClosed(10, 70).toArray()));
  }

  /** Moves each chain's g0 by this many σ from the one before. */
  public SyntheticRun withChainOffset(double sigmas) {
    chainOffset = sigmas;
    return this;
  }

  /** Multiplies the Solar dipole and the sky's amplitude, as a wrong velocity would. */
  public SyntheticRun withSkyScale(double factor) {
    skyScale = factor;
    return this;
  }

  /** Lets each mean gain scatter by this fraction about its share of g0. */
  public SyntheticRun withRelativeScatter(double fraction) {
    relativeSigma = fraction;
    return this;
  }

  /** Gives each PID this time, in place of MJD 55000 + PID/4. */
  public SyntheticRun withClock(IntToDoubleFunction timeOfPid) {
    clock = timeOfPid;
    return this;
  }

  public RunDescription description() {
    return description;
  }

  /** Writes the setup, and chains whose segments end at these samples. */
  public ChainStore write(Path folder, int chains, int... segmentEnds) {
    ChainStore store = new ChainStore(folder);
    store.create(description, setup());
    for (int chain = 1; chain <= chains; chain++) {
      extend(store, chain, 0, segmentEnds);
    }
    int samples = segmentEnds[segmentEnds.length - 1];
    store.writeStatus(
        new RunStatus(
            samples,
            OptionalInt.empty(),
            chains,
            2,
            1,
            0,
            Map.of("sampling", 1.5),
            List.of(),
            Optional.of(ORIGIN)));
    return store;
  }

  public void extend(ChainStore store, int chain, int from, int... segmentEnds) {
    ChainWriter writer = store.writer(description, chain, from);
    int sample = from;
    for (int end : segmentEnds) {
      for (; sample < end; sample++) {
        writer.add(draw(chain, sample));
      }
      writer.flush(Map.of("detector_000/state", new double[] {Math.PI * chain, end}), ORIGIN);
    }
  }

  public Map<String, double[]> setup() {
    Map<String, double[]> setup = new HashMap<>();
    SplittableRandom random = new SplittableRandom(0);
    for (DetectorInfo d : description.detectors()) {
      setup.put(d.array(ArrayNames.STATUS), onGrid(d, q -> status(d, q).code()));
      setup.put(d.array(DetectorGrams.CHI_SQUARE), onGrid(d, q -> random.nextGaussian()));
      setup.put(
          d.array(DetectorGrams.NOISE_SIGMA), onGrid(d, q -> 1e-4 * (1 + d.number()) + 1e-9 * q));
      setup.put(
          d.array(DetectorGrams.MJD),
          onGrid(
              d,
              q ->
                  status(d, q) == PidStatus.NOT_LISTED
                      ? Double.NaN
                      : clock.applyAsDouble(d.band().firstPid() + q)));
      setup.put(d.array(DetectorGrams.NOISE_KNEE_HZ), onGrid(d, q -> 0.1));
      setup.put(d.array(DetectorGrams.NOISE_ALPHA), onGrid(d, q -> -1));
      if (!isDead(d)) {
        double[] sigma =
            onGrid(d, q -> status(d, q) == PidStatus.ACCEPTED ? 2e-3 * meanGain(d) : Double.NaN);
        setup.put(d.array(ArrayNames.RAW_SIGMA), sigma);
        setup.put(
            d.array(ArrayNames.RAW_GAIN),
            onGrid(d, q -> meanGain(d) * (1 + drift(d, q)) + sigma[q] * random.nextGaussian()));
      }
    }
    setup.put(ArrayNames.ofDetector(0, ArrayNames.JUMPS), new double[] {jumpPid()});
    return setup;
  }

  public Map<String, double[]> draw(int chain, int sample) {
    SplittableRandom random = new SplittableRandom(1_000_003L * chain + sample);
    SplittableRandom relative = new SplittableRandom(-1_000_003L * chain - sample);
    double scale = 1 + 1e-4 * (random.nextGaussian() + chainOffset * chain);
    Map<String, double[]> draw = new HashMap<>();
    List<DetectorInfo> all = description.detectors();
    List<double[]> byDetector = new ArrayList<>();
    for (DetectorInfo d : all) {
      if (isDead(d)) {
        byDetector.add(new double[] {Double.NaN, Double.NaN, Double.NaN});
      } else {
        byDetector.add(
            new double[] {
              scale * meanGain(d) * (1 + relativeSigma * relative.nextGaussian()),
              5e-5 * Math.exp(random.nextGaussian(0, 0.2)),
              random.nextGaussian(-2.5, 0.1)
            });
        draw.put(
            d.array(ArrayNames.DRIFT),
            onGrid(d, q -> random.nextGaussian(drift(d, q), DRIFT_SIGMA)));
      }
    }
    List<String> names =
        List.of(ArrayNames.MEAN_GAIN, ArrayNames.PRIOR_SIGMA0, ArrayNames.PRIOR_ALPHA);
    names.forEach(
        n -> draw.put(n, byDetector.stream().mapToDouble(v -> v[names.indexOf(n)]).toArray()));
    draw.put(ArrayNames.G0, description.bands().stream().mapToDouble(b -> scale * g0(b)).toArray());
    draw.put(
        ArrayNames.SOLAR_DIPOLE,
        Arrays.stream(new double[] {-233.2e-6, -2226.3e-6, 2508.4e-6})
            .map(component -> random.nextGaussian(skyScale * component, 1e-6))
            .toArray());
    draw.put(
        ArrayNames.AMPLITUDE,
        description.bands().stream()
            .mapToDouble(b -> random.nextGaussian(skyScale, 1e-3))
            .toArray());
    draw.put(ArrayNames.JUMP_SIZE, new double[] {random.nextGaussian(0.01, 1e-4)});
    draw.put(ArrayNames.JUMP_PID, new double[] {jumpPid()});
    draw.put(ArrayNames.REDUCED_CHI_SQUARE, new double[] {random.nextGaussian(1, 1e-3)});
    return draw;
  }

  /** The total gain that a sample stores for a detector at a PID. */
  public double gain(int chain, int sample, DetectorInfo detector, int pid) {
    Map<String, double[]> draw = draw(chain, sample);
    float drift =
        (float) draw.get(detector.array(ArrayNames.DRIFT))[pid - detector.band().firstPid()];
    return draw.get(ArrayNames.MEAN_GAIN)[detector.number()] * (1.0 + drift);
  }

  private double g0(BandInfo band) {
    return description.detectors().stream()
        .filter(d -> d.band().equals(band) && !isDead(d))
        .mapToDouble(SyntheticRun::meanGain)
        .average()
        .orElseThrow();
  }

  private int jumpPid() {
    BandInfo band = description.bands().get(0);
    return band.firstPid() + band.gridLength() / 2;
  }

  private double drift(DetectorInfo d, int q) {
    double phase = (double) q / d.band().gridLength();
    double step = d.number() > 0 ? 0 : d.band().firstPid() + q < jumpPid() ? -0.005 : 0.005;
    return step + 0.02 * (phase - 0.5) * (phase - 0.1 * (d.number() % 10));
  }

  private static PidStatus status(DetectorInfo d, int q) {
    int pid = d.band().firstPid() + q;
    if (Arrays.binarySearch(d.band().pids(), pid) < 0) {
      return PidStatus.NOT_LISTED;
    }
    return isDead(d)
        ? PidStatus.NO_SIGNAL
        : pid % 17 == 0 ? PidStatus.CHI_SQUARE : PidStatus.ACCEPTED;
  }

  private static double meanGain(DetectorInfo d) {
    return 0.05 + 0.01 * d.number();
  }

  private static boolean isDead(DetectorInfo d) {
    return d.name().equals("dead");
  }

  private static double[] onGrid(DetectorInfo d, IntToDoubleFunction value) {
    double[] values = new double[d.band().gridLength()];
    Arrays.setAll(values, value);
    return values;
  }
}
