package org.gainsmith.sampler.map;

import static org.gainsmith.reduction.DetectorGrams.index;
import static org.gainsmith.reduction.DetectorGrams.packedSize;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.numerics.ConjugateGradient;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;

/**
 * The data that bear on one band's map U = g0·m, and its Gibbs step. Every rank of a team holds the
 * whole map and some of the scans, and calls every method.
 */
public final class MapConditional {
  private static final double TOLERANCE_SIGMAS = 1e-3;
  private static final int MAX_ITERATIONS = 5000;

  // Keys of the random streams.
  private static final int SCANS = 0;
  private static final int EXTERNAL = 1;

  private final MapSpec band;
  private final Scans scans;
  private final MapSpace space;
  private final Optional<ExternalTerm> external;

  private final SkyInKelvin sky;

  /** What the external map sees of each template. */
  private final double[][] externalTemplates;

  /** Takes this rank's scans, and the first estimates of the gains and of g0. */
  public MapConditional(
      MapSpec band,
      BlockGrid blocks,
      List<HeldScan> held,
      Gains firstGains,
      double firstG0,
      Communicator ranks,
      int threads) {
    this.band = band;
    scans = new Scans(held, blocks, ranks, threads);
    space = new MapSpace(band, scans.precision(pixels(), firstGains));
    external = ExternalTerm.of(band, space.solved(), firstG0);
    externalTemplates =
        external
            .map(term -> term.observeTemplates(band))
            .orElse(new double[band.templates().size()][0]);
    sky = new SkyInKelvin(band, space.solved());
  }

  public MapSpec band() {
    return band;
  }

  /** For each pixel, how many combinations of I, Q and U are sampled. */
  public int[] solved() {
    return space.solved();
  }

  /** The degrees of freedom of a detector's scans, at each of its positions on this rank. */
  public double[] degreesOfFreedom(int detector, int positions) {
    double[] degreesOfFreedom = new double[positions];
    scans.held().stream()
        .filter(held -> held.detector() == detector)
        .forEach(held -> degreesOfFreedom[held.position()] = held.scan().degreesOfFreedom());
    return degreesOfFreedom;
  }

  /**
   * Writes each scan's Gram matrix of the templates, these maps and the data.
   *
   * @param grams by detector number, packed matrices by position
   */
  public void fillGrams(List<double[]> maps, double[][] grams) {
    int size = packedSize(band.templates().size() + maps.size() + 1);
    scans.pass(
        (work, held) -> {
          work.gram(held.scan(), maps, grams[held.detector()], size * held.position());
          return held;
        },
        (held, same) -> {});
  }

  /** Brings the matrices of {@link #fillGrams} up to date when only the last map has changed. */
  public void updateGrams(List<double[]> maps, double[][] grams) {
    int column = band.templates().size() + maps.size() - 1;
    int size = packedSize(column + 2);
    scans.pass(
        (work, held) -> work.gramRow(held.scan(), maps),
        (held, row) -> {
          for (int k = 0; k < row.length; k++) {
            grams[held.detector()][size * held.position() + index(column, k)] = row[k];
          }
        });
  }

  /**
   * The Gram matrix of the external map, with the same columns as a scan's and a gain of 1; all
   * zero if there is no external map.
   */
  public double[] externalGram(List<double[]> maps) {
    int templates = externalTemplates.length;
    double[][] columns = Arrays.copyOf(externalTemplates, templates + maps.size() + 1);
    double[] gram = new double[packedSize(columns.length)];
    if (external.isPresent()) {
      for (int k = 0; k < maps.size(); k++) {
        columns[templates + k] = external.get().observe(maps.get(k));
      }
      columns[columns.length - 1] = external.get().data();
      for (int i = 0; i < columns.length; i++) {
        for (int j = 0; j <= i; j++) {
          gram[index(i, j)] = Vectors.dot(columns[i], columns[j]);
        }
      }
    }
    return gram;
  }

  /** Draws the correlated noise given the gains and this map, and then a new map. */
  public double[] draw(double[] map, Gains gains, RandomStream random) {
    double[] values = new double[PixelSums.WIDTH * pixels()];
    RandomStream ofScans = random.child(SCANS);
    scans.pass(
        (work, held) ->
            work.drawSums(held, gains, map, ofScans.child(held.detector()).child(held.pid())),
        (held, scanPixels) -> held.scan().addTo(values, 1, scanPixels));
    scans.ranks().sum(values);
    PixelSums sums = new PixelSums(values);
    double[] rightHandSide = sums.rightHandSide();
    external.ifPresent(
        term -> {
          double[] noise = random.child(EXTERNAL).gaussians(term.data().length);
          term.addTransposed(
              Vectors.plusScaled(externalResidual(term, map, gains), 1, noise), rightHandSide);
        });
    double[] next = map.clone();
    if (ConjugateGradient.solve(
            equations(sums), next, rightHandSide, TOLERANCE_SIGMAS, 0, MAX_ITERATIONS)
        .isEmpty()) {
      throw new RunFailedException("the map of band " + band.name() + " could not be solved for");
    }
    return next;
  }

  /** Without an external map the preconditioner is the inverse, and one iteration solves them. */
  private ConjugateGradient.Equations equations(PixelSums sums) {
    MapSpace.Inverse inverse = space.new Inverse(sums);
    return new ConjugateGradient.Equations() {
      @Override
      public void multiply(double[] x, double[] product) {
        System.arraycopy(sums.times(x), 0, product, 0, x.length);
        external.ifPresent(term -> term.addTransposed(term.observe(x), product));
      }

      @Override
      public void precondition(double[] residual, double[] result) {
        inverse.apply(residual, result);
      }

      @Override
      public double dot(double[] x, double[] y) {
        return Vectors.dot(x, y);
      }
    };
  }

  public SkyInKelvin sky() {
    return sky;
  }

  double[] externalResidual(ExternalTerm term, double[] map, Gains gains) {
    double[] residual = Vectors.plusScaled(term.data(), -1, term.observe(map));
    for (int k = 0; k < externalTemplates.length; k++) {
      Vectors.addScaled(residual, -gains.coefficients()[k], externalTemplates[k]);
    }
    return residual;
  }

  double[] externalTemplate(int column) {
    return externalTemplates[column];
  }

  Optional<ExternalTerm> external() {
    return external;
  }

  Scans scans() {
    return scans;
  }

  MapSpace space() {
    return space;
  }

  int pixels() {
    return band.startKelvin().length / 3;
  }
}
