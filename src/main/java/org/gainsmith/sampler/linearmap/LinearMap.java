package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.sampler.map.ExternalTerm;
import org.gainsmith.sampler.map.MapSpace;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Quadratic;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;

/**
 * One band's linearised model, spread over a team: each rank has the terms of its own PIDs, and one
 * rank has the factor of H. Every rank of the team calls every method.
 */
final class LinearMap {
  /** The data must outnumber the map's unknowns this many times. */
  private static final int MIN_DATA_PER_UNKNOWN = 2;

  /** If the map can mimic more than this share of a template, it holds that mode still. */
  private static final double MAX_MIMICKED_SHARE = 0.99;

  private final int number;
  private final LinearBand band;
  private final DetectorPool pool;
  private final Communicator ranks;
  private final MapSpace space;
  private final Optional<ExternalRows> external;
  private final Optional<MapFactor> factor;

  /** The number of the detector whose leader carries the terms that belong to the whole band. */
  private final int carrier;

  /** By detector number, for those that this rank holds. */
  private final LinearDetector[] detectors;

  /** b, with the external map's part. */
  private final double[] projection;

  LinearMap(int number, LinearBand band, DetectorPool pool, Communicator ranks) {
    this.number = number;
    this.band = band;
    this.pool = pool;
    this.ranks = ranks;
    space = new MapSpace(band.spec(), band.sums().hits());
    double[] firstGains = pool.firstGains();
    carrier =
        pool.roster().detectorsOf(number).filter(i -> firstGains[i] != 0).findFirst().orElseThrow();
    Optional<ExternalTerm> term = ExternalTerm.of(spec(), space.solved(), band.point().firstG0());
    double[] coefficients = band.point().detectors().get(indexOf(carrier)).coefficients();
    external = term.map(t -> ExternalRows.of(t, spec(), band.point().map(), coefficients));
    projection = band.sums().projection().clone();
    external.ifPresent(rows -> rows.term().addTransposed(rows.residual(), projection));

    detectors = new LinearDetector[pool.roster().size()];
    pool.heldOf(number).forEach(detector -> detectors[detector.number()] = load(detector));
    requireEnoughData();
    boolean owns = LinearBand.owner(number, ranks.size()) == ranks.rank();
    factor = owns ? Optional.of(new MapFactor(band, space, term)) : Optional.empty();

    holdMimickedTemplates();
  }

  private int indexOf(int detector) {
    return pool.roster().entries().get(detector).index();
  }

  private LinearDetector load(DetectorShare detector) {
    int index = indexOf(detector.number());
    var slice = detector.grid().slice();
    double[][] coupling = band.sums().templates()[index];
    return LinearDetector.of(
        band.point().detectors().get(index),
        slice,
        band.products().load(index, slice.from(), slice.to()),
        carriesBand(detector) && external.isPresent()
            ? external.get().addedTo(coupling)
            : coupling);
  }

  private double totalDegreesOfFreedom() {
    return ranks.sum(sumOverHeld(detector -> Vectors.sum(detector.degreesOfFreedom())));
  }

  /** χ²/ν at the point, with each PID at the gain that fits it best. */
  double reducedChiSquare() {
    double chiSquare = ranks.sum(sumOverHeld(detector -> Vectors.sum(detector.leastChiSquares())));
    return chiSquare / (totalDegreesOfFreedom() - point().acceptedScans());
  }

  private void requireEnoughData() {
    double data = totalDegreesOfFreedom();
    int unknowns = IntStream.of(space.solved()).sum();
    if (data < MIN_DATA_PER_UNKNOWN * unknowns) {
      throw new BadInputException(
          ("band %s: %s averaged samples are too few for a map with %s unknowns; lower sky.nside,"
                  + " or use more data")
              .formatted(spec().name(), (long) data, unknowns));
    }
    space.requireSeparable(band.sums().hits());
  }

  private double sumOverHeld(ToDoubleFunction<LinearDetector> value) {
    return pool.heldOf(number).stream().map(this::of).mapToDouble(value).sum();
  }

  /** A user's template with no structure finer than the map would otherwise have no amplitude. */
  private void holdMimickedTemplates() {
    for (int k = 0; k < spec().templates().size(); k++) {
      if (spec().templates().get(k).kind() == Template.Kind.EXTRA_MAP) {
        double weight = weight(k);
        double[] mode = coupling(k);
        factor.ifPresent(
            own -> {
              double[] mimicked = own.whiten(mode)[0];
              if (Vectors.dot(mimicked, mimicked) > MAX_MIMICKED_SHARE * weight) {
                own.hold(mode);
              }
            });
      }
    }
  }

  /** A template's YᵀN⁻¹Y, over all detectors. */
  private double weight(int template) {
    return ranks.sum(sumOverHeld(d -> d.ofCoefficients().hessian()[template][template]));
  }

  /** A template's column of B, over all detectors. */
  private double[] coupling(int template) {
    double[] sum = new double[length()];
    Arrays.stream(band.sums().templates()).forEach(b -> Vectors.addScaled(sum, 1, b[template]));
    return sum;
  }

  /**
   * The share of the orbital dipole's weight that the map cannot mimic. It is about the share of
   * the data whose pixels are seen again in another season.
   */
  double orbitalShare() {
    double mimicked = factor.map(own -> own.freeFit(coupling(TemplateLayout.ORBITAL))).orElse(0.0);
    return 1 - ranks.sum(mimicked) / weight(TemplateLayout.ORBITAL);
  }

  int number() {
    return number;
  }

  MapSpec spec() {
    return band.spec();
  }

  FineMap fine() {
    return band.fine();
  }

  MapPoint point() {
    return band.point();
  }

  /** For each pixel, how many combinations of I, Q and U are sampled. */
  int[] solved() {
    return space.solved();
  }

  /** The numbers in a map. */
  int length() {
    return projection.length;
  }

  LinearDetector of(DetectorShare detector) {
    return detectors[detector.number()];
  }

  boolean carriesBand(DetectorShare detector) {
    return detector.number() == carrier && detector.leads();
  }

  /** The degrees of freedom of all the detector's data, with those of an external map. */
  double degreesOfFreedom(DetectorShare detector) {
    int rows = carriesBand(detector) ? external.map(e -> e.residual().length).orElse(0) : 0;
    return detector.grid().slice().group().sum(Vectors.sum(of(detector).degreesOfFreedom()) + rows);
  }

  /** b. */
  double[] projection() {
    return projection;
  }

  /** What an external map adds to −ln L as a function of w − ŵ, at Û. */
  Quadratic externalTerms() {
    return external.map(ExternalRows::ofCoefficients).orElse(Quadratic.zero(0));
  }

  /** Sums a map of each of the band's detectors over all ranks. */
  double[] sum(Function<DetectorShare, double[]> part) {
    var parts =
        pool.map(d -> pool.roster().bandOf(d.number()) == number ? part.apply(d) : new double[0]);
    double[] total = new double[length()];
    pool.held().forEach(detector -> Vectors.addScaled(total, 1, parts.get(detector)));
    ranks.sum(total);
    return total;
  }

  /** Present on the one rank that holds it. */
  Optional<MapFactor> factor() {
    return factor;
  }

  /** Does work on the rank that holds the factor, and gives all ranks its result. */
  double[][] onOwner(Function<MapFactor, double[][]> work) {
    return share(factor.map(work));
  }

  /** Gives all ranks the rows that the factor's rank has. */
  double[][] share(Optional<double[][]> rows) {
    if (ranks.size() == 1) {
      return rows.orElseThrow();
    }
    int owner = LinearBand.owner(number, ranks.size());
    double[][] own = rows.orElse(new double[0][]);
    double[] lengths =
        ranks.allGather(Arrays.stream(own).mapToDouble(row -> row.length).toArray())[owner];
    double[] flat = Arrays.copyOf(Vectors.concatenate(own), (int) Vectors.sum(lengths));
    // A sum with zeros takes fewer messages than sending to each rank in turn.
    ranks.sum(flat);
    double[][] shared = new double[lengths.length][];
    for (int i = 0, at = 0; i < shared.length; at += shared[i++].length) {
      shared[i] = Arrays.copyOfRange(flat, at, at + (int) lengths[i]);
    }
    return shared;
  }

  /** Lays out each band's model on a pool whose PIDs are those that the points accept. */
  static List<LinearMap> all(List<LinearBand> bands, DetectorPool pool, Communicator ranks) {
    List<LinearMap> maps = new ArrayList<>();
    for (LinearBand band : bands) {
      maps.add(new LinearMap(maps.size(), band, pool, ranks));
    }
    return maps;
  }
}
