package org.gainsmith.sampler.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Quadrupole;

/**
 * The global parameters θ, and how each detector's local ones follow from them.
 *
 * <p>In order, θ holds g, the first band's g0; the ratio ρ_b = g0_b/g of each further band; each
 * detector's Δ = Δg/g0; and the free amplitudes. An amplitude with a flat prior is held as u = g·a:
 * flat priors on a would bias g0 through the Jacobian. The quadrupole, whose prior is proper, is
 * held as a. So every coefficient w = g0_b·a is a product in which g, a ratio and an amplitude each
 * appear at most once, and the conditional of each of these three blocks is Gaussian.
 */
public final class Parameters {
  /** Index of g. */
  public static final int SCALE = 0;

  private final Roster roster;
  private final GainModel model;
  private final double[] firstGains;
  private final boolean skyFixed;
  private final List<Double> start = new ArrayList<>();
  private final Monomial[][] locals;
  private final int firstAmplitude;
  private int firstDipole = -1;
  private int firstQuadrupole = -1;

  /**
   * Lays out θ.
   *
   * @param firstGains each detector's first estimate; zero if it is left out
   * @param skyFixed whether the Solar dipole, the sky and the sidelobes keep their nominal
   *     amplitudes
   */
  public Parameters(Roster roster, GainModel model, double[] firstGains, boolean skyFixed) {
    this.roster = roster;
    this.model = model;
    this.firstGains = firstGains;
    this.skyFixed = skyFixed;
    int bands = roster.bands().size();
    double[] firstG0 = IntStream.range(0, bands).mapToDouble(this::firstG0).toArray();
    for (int band = 0; band < bands; band++) {
      add(band == 0 ? firstG0[0] : firstG0[band] / firstG0[0]);
    }
    for (int detector = 0; detector < roster.size(); detector++) {
      add(isActive(detector) ? firstGains[detector] / firstG0[roster.bandOf(detector)] - 1 : 0);
    }
    firstAmplitude = size();
    locals = new Monomial[roster.size()][];
    for (int band = 0; band < bands; band++) {
      List<Monomial> coefficients = new ArrayList<>();
      for (Template template : roster.bands().get(band).templates()) {
        coefficients.add(coefficient(ratio(band), template));
      }
      int lag =
          TemplateLayout.columnOf(roster.bands().get(band).templates(), Template.Kind.TIME_LAG);
      for (int detector : roster.detectorsOf(band).toArray()) {
        if (lag >= 0 && isActive(detector)) {
          // Unlike the other amplitudes, a lag is the detector's own.
          coefficients.set(lag, ratio(band).times(add(0)));
        }
        locals[detector] = coefficients.toArray(new Monomial[coefficients.size() + 1]);
        locals[detector][coefficients.size()] = new Monomial(1, relative(detector));
      }
    }
  }

  /** The amplitude that a template is expected to have. */
  static double nominal(Template template, GainModel model) {
    return switch (template.kind()) {
      case ORBITAL, SKY, SIDELOBE, SAMPLED_MAP -> 1;
      case SOLAR_DIPOLE -> nominalDipole(model)[template.component()];
      case QUADRUPOLE, EXTRA_MAP, TIME_LAG, MAP_DIRECTION -> 0;
    };
  }

  private static double[] nominalDipole(GainModel model) {
    return model.dipolePrior().map(GainModel.DipolePrior::meanKelvin).orElse(Dipole.solarKelvin());
  }

  private Monomial coefficient(Monomial ratio, Template template) {
    double nominal = nominal(template, model);
    Monomial fixed = ratio.times(SCALE).scaled(nominal);
    return switch (template.kind()) {
      case ORBITAL -> fixed;
      case SKY, SIDELOBE -> skyFixed ? fixed : ratio.times(add(start.get(SCALE) * nominal));
      case EXTRA_MAP -> ratio.times(add(0));
      case TIME_LAG -> new Monomial(0);
      case MAP_DIRECTION -> new Monomial(1, add(0));
      case SAMPLED_MAP -> new Monomial(1);
      case SOLAR_DIPOLE -> skyFixed ? fixed : ratio.times(dipole() + template.component());
      case QUADRUPOLE -> ratio.times(SCALE).times(quadrupole() + template.component());
    };
  }

  private int dipole() {
    if (firstDipole < 0) {
      firstDipole = size();
      Arrays.stream(nominalDipole(model)).forEach(kelvin -> add(start.get(SCALE) * kelvin));
    }
    return firstDipole;
  }

  private int quadrupole() {
    if (firstQuadrupole < 0) {
      firstQuadrupole = size();
      IntStream.range(0, Quadrupole.MODES).forEach(mode -> add(0));
    }
    return firstQuadrupole;
  }

  private int add(double initial) {
    start.add(initial);
    return start.size() - 1;
  }

  private static Monomial ratio(int band) {
    return band == 0 ? new Monomial(1) : new Monomial(1, band);
  }

  /** The mean of the band's first estimates. */
  public double firstG0(int band) {
    return Arrays.stream(activeDetectors(band))
        .mapToDouble(detector -> firstGains[detector])
        .average()
        .orElseThrow(
            () ->
                new BadInputException(
                    "band "
                        + roster.bands().get(band).name()
                        + ": no detector has usable data; check the mask, flag_mask, the noise parameters and the selection. "
                        + roster.whyUnusable(band)));
  }

  public double[] firstGains() {
    return firstGains;
  }

  /** A detector's first gain over its band's first g0, as a size: the unit of its prior's σ0. */
  public double priorUnit(int detector) {
    return Math.abs(1 + start.get(relative(detector)));
  }

  /** Whether a detector has usable data; if not, it is left out of the model. */
  public boolean isActive(int detector) {
    return firstGains[detector] != 0;
  }

  public int[] activeDetectors(int band) {
    return roster.detectorsOf(band).filter(this::isActive).toArray();
  }

  public boolean skyFixed() {
    return skyFixed;
  }

  public int size() {
    return start.size();
  }

  /** θ at the first estimates. */
  public double[] initial() {
    return start.stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Index of a detector's Δ. */
  public int relative(int detector) {
    return roster.bands().size() + detector;
  }

  /** Indices of the ratios ρ. */
  public int[] ratios() {
    return IntStream.range(1, roster.bands().size()).toArray();
  }

  /** Indices of the amplitudes that answer to the data. */
  public int[] amplitudes() {
    int[] ignored = model.quadrupoleFromPrior() ? quadrupoleModes() : new int[0];
    return IntStream.range(firstAmplitude, size())
        .filter(index -> Arrays.binarySearch(ignored, index) < 0)
        .toArray();
  }

  /** Indices of the Solar dipole's u; none if it is fixed. */
  int[] dipoleComponents() {
    return IntStream.range(firstDipole, firstDipole + (firstDipole < 0 ? 0 : 3)).toArray();
  }

  /** Indices of the quadrupole's modes; none if it is not modelled. */
  public int[] quadrupoleModes() {
    int count = firstQuadrupole < 0 ? 0 : Quadrupole.MODES;
    return IntStream.range(firstQuadrupole, firstQuadrupole + count).toArray();
  }

  public double g0(double[] theta, int band) {
    return theta[SCALE] * ratio(band).value(theta);
  }

  /** Returns θ with these g0, by band, and with the same physical amplitudes a. */
  public double[] withG0(double[] before, double[] g0) {
    double[] theta = before.clone();
    for (int index = firstAmplitude; index < size(); index++) {
      if (Arrays.binarySearch(quadrupoleModes(), index) < 0) {
        theta[index] *= g0[0] / theta[SCALE];
      }
    }
    for (int band = 0; band < g0.length; band++) {
      theta[band] = band == 0 ? g0[0] : g0[band] / g0[0];
    }
    return theta;
  }

  /** A detector's local parameters as functions of θ: each w, and then Δ. */
  public Monomial[] localForms(int detector) {
    return locals[detector];
  }

  /** A detector's local parameters at θ. */
  public LocalParameters local(double[] theta, int detector) {
    Monomial[] forms = locals[detector];
    double[] coefficients = new double[forms.length - 1];
    Arrays.setAll(coefficients, k -> forms[k].value(theta));
    return new LocalParameters(coefficients, theta[relative(detector)]);
  }

  /** The physical amplitude a of one of a band's templates. */
  public double amplitude(double[] theta, int band, int column) {
    return detectorAmplitude(theta, activeDetectors(band)[0], column);
  }

  /** The same for one detector, which matters for the time lag alone. */
  public double detectorAmplitude(double[] theta, int detector, int column) {
    return locals[detector][column].value(theta) / g0(theta, roster.bandOf(detector));
  }
}
