package org.gainsmith.sampler.linearmap;

import static org.gainsmith.reduction.DetectorGrams.index;
import static org.gainsmith.reduction.DetectorGrams.packedSize;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Workers;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.map.MapScan;

/**
 * Gathers H, b, B and C (see the package's comment) from this rank's scans of one band. Threads
 * work on scans side by side, and their results are added in order, so that the sums do not depend
 * on how many there are.
 */
public final class MapAccumulator {

  /**
   * A scan to add.
   *
   * @param detector its index within the band
   * @param position the PID's place on the band's grid
   * @param fineSignal in each block, the signal of a map finer than Û, in data units; may be empty
   */
  public record Input(int detector, int position, MapScan scan, double[] fineSignal) {}

  /** One scan's terms, over its own pixels. */
  private record Terms(
      ScanProducts products,
      double[] hits,
      double[] projection,
      double[][] templates,
      Optional<ScanPrecision> precision) {}

  private final MapPoint point;
  private final Optional<MapPoint> inMatrix;
  private final BlockGrid blocks;

  private final Workers workers;
  private final ThreadLocal<NoiseFilter> filters = ThreadLocal.withInitial(NoiseFilter::new);
  private final ThreadLocal<ScanPrecision.Room> rooms =
      ThreadLocal.withInitial(ScanPrecision.Room::new);
  private final MapSums sums;
  private final NormalMatrix matrixChange;

  /**
   * Starts from zero.
   *
   * @param inMatrix the point of an earlier normal matrix, to which only the change is then summed
   */
  public MapAccumulator(
      MapPoint point, Optional<MapPoint> inMatrix, BlockGrid blocks, int threads) {
    this.point = point;
    this.inMatrix = inMatrix;
    this.blocks = blocks;

    workers = new Workers(threads);
    int pixels = point.map().length / 3;
    int templates = point.detectors().get(0).coefficients().length;
    sums = MapSums.zero(pixels, point.detectors().size(), templates);
    matrixChange = NormalMatrix.zero(pixels);
  }

  /** Whether a scan is accepted, or has to be taken out of the earlier matrix. */
  public boolean needs(int detector, int position) {
    return point.detectors().get(detector).gains()[position] != 0
        || weightChange(detector, position) != 0;
  }

  private double weightChange(int detector, int position) {
    double now = point.detectors().get(detector).matrixGains()[position];
    double before =
        inMatrix.map(p -> p.detectors().get(detector).matrixGains()[position]).orElse(0.0);
    return now * now - before * before;
  }

  /** Adds scans, and returns what the chain keeps of each, in the same order. */
  public List<ScanProducts> add(List<Input> scans) {
    List<Terms> all = workers.map(scans, this::terms);
    for (int i = 0; i < all.size(); i++) {
      Terms terms = all.get(i);
      MapScan scan = scans.get(i).scan();
      scan.addTo(sums.hits().values(), 1, terms.hits);
      scan.addTo(sums.projection(), 1, terms.projection);
      for (int k = 0; k < terms.templates.length; k++) {
        scan.addTo(sums.templates()[scans.get(i).detector()][k], 1, terms.templates[k]);
      }
    }
    addToMatrix(all.stream().flatMap(terms -> terms.precision.stream()).toList());
    return all.stream().map(Terms::products).toList();
  }

  /** A scan that covers much of the sky has many large strips, so a thread holds one at a time. */
  private void addToMatrix(List<ScanPrecision> scans) {
    record Task(ScanPrecision scan, int strip) {}
    List<Task> tasks = new ArrayList<>();
    for (ScanPrecision scan : scans) {
      for (int strip = 0; strip < scan.strips(); strip++) {
        tasks.add(new Task(scan, strip));
      }
    }
    workers.inOrder(tasks, task -> task.scan.strip(task.strip, rooms.get()), matrixChange::add);
  }

  private Terms terms(Input input) {
    MapScan scan = input.scan;
    DetectorPoint detector = point.detectors().get(input.detector);
    double gain = detector.gains()[input.position];
    double matrixGain = detector.matrixGains()[input.position];
    NoiseFilter filter = filters.get();
    scan.setNoise(filter, blocks);

    double[][] columns = columns(input);
    int templates = columns.length - 2;
    double[] gram = new double[packedSize(columns.length)];
    double[][] binned = new double[columns.length][];
    double[] weighted = new double[scan.blocks()];
    for (int k = 0; k < columns.length; k++) {
      filter.solve(columns[k], weighted);
      binned[k] = scan.bin(matrixGain, weighted);
      for (int m = 0; m <= k; m++) {
        gram[index(k, m)] = Vectors.dot(weighted, columns[m]);
      }
    }
    double[] coupling = binned[templates];
    double[][] byTemplate = new double[templates][];
    for (int k = 0; k < templates; k++) {
      Vectors.addScaled(coupling, detector.coefficients()[k], binned[k]);
      byTemplate[k] = Vectors.scaled(gain, binned[k]);
    }
    double weight = weightChange(input.detector, input.position);
    return new Terms(
        new ScanProducts(
            input.position, gram, scan.degreesOfFreedom(), scan.pixels(), floats(coupling)),
        scan.hits(matrixGain),
        Vectors.plusScaled(binned[templates + 1], -gain, coupling),
        byTemplate,
        weight == 0
            ? Optional.empty()
            : Optional.of(new ScanPrecision(scan, filter.inverse(), weight)));
  }

  /** The templates, PÛ and the data. */
  private double[][] columns(Input input) {
    MapScan scan = input.scan;
    int templates = scan.dataColumn();
    double[][] columns = new double[templates + 2][scan.blocks()];
    for (int k = 0; k < templates; k++) {
      scan.addColumn(columns[k], 1, k);
    }
    scan.project(point.map(), columns[templates]);
    Vectors.addScaled(columns[templates], 1, input.fineSignal);
    scan.addColumn(columns[templates + 1], 1, templates);
    return columns;
  }

  private static float[] floats(double[] values) {
    float[] rounded = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      rounded[i] = (float) values[i];
    }
    return rounded;
  }

  /** This rank's part of the sums. */
  public MapSums sums() {
    return sums;
  }

  /** This rank's part of H, or of its change since the earlier matrix. */
  public NormalMatrix matrixChange() {
    return matrixChange;
  }
}
