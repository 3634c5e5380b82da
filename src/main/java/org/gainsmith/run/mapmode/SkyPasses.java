package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.linearmap.MapAccumulator;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.linearmap.ScanProducts;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.PixelSums;
import org.gainsmith.sampler.map.ScanSupply.Wanted;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.sampler.refine.Grids;
import org.gainsmith.sampler.refine.Refinement;
import org.gainsmith.sampler.refine.ResidualBinner;
import org.gainsmith.sampler.refine.Visits;
import org.gainsmith.signal.SampleModel;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Samples;

/**
 * The two passes over one band's data that find its map. Each rank reads an equal stretch of PIDs.
 *
 * @param reduced gives each scan's noise
 */
record SkyPasses(
    MappedBand band, ReducedBand reduced, BlockGrid blocks, Communicator world, int threads) {

  /**
   * Gathers this rank's part of the linearised model.
   *
   * @param keep is given each accepted scan's detector and products
   */
  void linearise(
      MapAccumulator accumulator,
      MapPoint point,
      FineMap fine,
      BiConsumer<Integer, ScanProducts> keep,
      DoubleConsumer progress) {
    new ScanStream(band.input(), world, threads, progress)
        .<MapAccumulator.Input>read(
            share(accumulator::needs),
            model -> packing(model, fine),
            (scans, inputs) -> {
              List<ScanProducts> products = accumulator.add(inputs);
              for (int i = 0; i < scans.size(); i++) {
                if (gain(point, scans.get(i)) != 0) {
                  keep.accept(scans.get(i).detector(), products.get(i));
                }
              }
            });
  }

  private ScanStream.Work<MapAccumulator.Input> packing(SignalModel model, FineMap fine) {
    ScanPacker packer = band.packer(model, band.spec().nside(), blocks);
    Optional<PointingRows> fineRows =
        fine.isEmpty()
            ? Optional.empty()
            : Optional.of(new PointingRows(model.nside(), fine.nside()));
    return (scan, samples, velocity) -> {
      MapScan packed = packer.pack(scan, samples, velocity);
      double[] fineSignal = new double[fine.isEmpty() ? 0 : packed.blocks()];
      fineRows.ifPresent(
          rows -> packer.repointed(packed, samples, rows).project(fine.values(), fineSignal));
      return new MapAccumulator.Input(
          scan.detector(), position(scan.pid()), band.withSpecTemplates(packed), fineSignal);
    };
  }

  /**
   * Bins the residual at a point, and takes the search for the fine map a step further. Collective.
   *
   * @param before empty at first, when the grid is chosen from the hits
   */
  Refinement refine(MapPoint point, Optional<Refinement> before, DoubleConsumer progress) {
    int sampled = band.spec().nside();
    int finest = Math.min(Visits.MAX_NSIDE, Integer.highestOneBit(band.input().source().nside()));
    FineMap fine = before.map(Refinement::map).orElse(FineMap.NONE);
    int nside = fine.isEmpty() ? finest : fine.nside();
    double[] map = band.wholeMap(point, fine, nside);
    double[] sums = new double[PixelSums.WIDTH * map.length / 3];
    Visits visits = new Visits(fine.isEmpty() ? nside : sampled, sampled);
    int[] groupOf = groupOfEachDetector();
    new ScanStream(band.input(), world, threads, progress)
        .<Binned>read(
            share((detector, position) -> point.detectors().get(detector).gains()[position] != 0),
            model -> new Binning(this, model, point, map, nside),
            (scans, binned) -> {
              for (int i = 0; i < scans.size(); i++) {
                MapScan.addTo(sums, binned.get(i).pixels, 1, binned.get(i).sums);
                long group = groupOf[scans.get(i).detector()];
                visits.add(
                    (group << Integer.SIZE) + position(scans.get(i).pid()), binned.get(i).pixels);
              }
            });
    world.sum(sums);
    int chosen =
        fine.isEmpty() ? visits.supportedNside(band.input().skyGroups().size(), world) : nside;
    return before
        .orElseGet(() -> Refinement.startingAt(chosen))
        .next(new PixelSums(Grids.summed(sums, nside, chosen)), sampled);
  }

  private int[] groupOfEachDetector() {
    int[] groupOf = new int[reduced.detectors().size()];
    List<int[]> groups = band.input().skyGroups();
    IntStream.range(0, groups.size())
        .forEach(g -> Arrays.stream(groups.get(g)).forEach(detector -> groupOf[detector] = g));
    return groupOf;
  }

  /** A scan's {@link PixelSums}, over its own pixels. */
  private record Binned(int[] pixels, double[] sums) {}

  /** Bins scans' residuals on one thread. */
  private static final class Binning implements ScanStream.Work<Binned> {
    private final SkyPasses passes;
    private final MapPoint point;
    private final double[] map;
    private final ScanPacker packer;
    private final SampleModel templates;
    private final int templateCount;
    private final ResidualBinner binner;
    private final double[] batch = new double[SampleModel.BATCH];

    Binning(SkyPasses passes, SignalModel model, MapPoint point, double[] map, int nside) {
      this.passes = passes;
      this.point = point;
      this.map = map;
      packer = passes.band.packer(model, nside, passes.blocks);
      templates = new SampleModel(model, passes.band.input().flagMask());
      templateCount = model.columns() - 1;
      binner = new ResidualBinner(passes.blocks);
    }

    @Override
    public Binned apply(Wanted scan, Samples samples, double[] velocityMetresPerSecond) {
      MapScan packed = packer.pack(scan, samples, velocityMetresPerSecond);
      DetectorPoint detector = point.detectors().get(scan.detector());
      double[] coefficients = passes.band.inputCoefficients(detector.coefficients());
      double gain = passes.gain(point, scan);
      double[] signal = samples.signal();
      double[] residuals = new double[samples.count()];
      templates.start(samples, scan.detector(), velocityMetresPerSecond);
      for (int first = 0; first < residuals.length; first += batch.length) {
        int length = Math.min(batch.length, residuals.length - first);
        templates.moveTo(first, length);
        templates.sum(Arrays.copyOf(coefficients, templateCount), batch);
        for (int k = 0; k < length; k++) {
          residuals[first + k] = signal[first + k] - gain * batch[k];
        }
      }
      return new Binned(
          packed.pixels(),
          binner.bin(packed, gain, coefficients, map, packer.segmentMeans(packed, residuals)));
    }
  }

  private double gain(MapPoint point, Wanted scan) {
    return point.detectors().get(scan.detector()).gains()[position(scan.pid())];
  }

  private int position(int pid) {
    return reduced.grid().position(pid);
  }

  /** This rank's share of the scans that are needed, by detector and position. */
  private List<Wanted> share(BiPredicate<Integer, Integer> needed) {
    int[] pids = reduced.pids();
    int detectors = reduced.detectors().size();
    int[] used =
        IntStream.range(0, pids.length)
            .filter(
                i -> IntStream.range(0, detectors).anyMatch(d -> needed.test(d, position(pids[i]))))
            .toArray();
    int from = (int) ((long) used.length * world.rank() / world.size());
    int to = (int) ((long) used.length * (world.rank() + 1) / world.size());
    List<Wanted> wanted = new ArrayList<>();
    for (int detector = 0; detector < detectors && from < to; detector++) {
      DetectorGrams grams = reduced.loader().apply(detector);
      for (int i : Arrays.copyOfRange(used, from, to)) {
        if (needed.test(detector, position(pids[i]))) {
          wanted.add(new Wanted(detector, pids[i], grams.noise(i)));
        }
      }
    }
    return wanted;
  }
}
