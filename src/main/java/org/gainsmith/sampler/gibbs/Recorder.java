package org.gainsmith.sampler.gibbs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Likelihood;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Roster;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;

/**
 * Turns a state into the draw that is stored: physical quantities under their {@link ArrayNames}.
 */
public final class Recorder {
  private static final List<String> PRIOR_NAMES =
      List.of(ArrayNames.PRIOR_SIGMA0, ArrayNames.PRIOR_ALPHA);

  /** All that the quantities are read from. */
  private record View(double[] theta, List<DetectorSummary> detectors, boolean ridgeAccepted) {}

  private record Element(String label, ToDoubleFunction<View> value) {}

  private record Column(Quantity quantity, List<Element> elements) {}

  @FunctionalInterface
  private interface DetectorValue {
    double of(View view, int detector);
  }

  private final DetectorPool pool;
  private final Roster roster;
  private final Parameters parameters;
  private final int[] jumpCounts;
  private final List<Column> columns = new ArrayList<>();

  public Recorder(Setup setup) {
    pool = setup.posterior().pool();
    roster = pool.roster();
    parameters = setup.posterior().parameters();
    jumpCounts =
        Arrays.stream(pool.share(detector -> setup.start().drift(detector).jumps().length))
            .mapToInt(count -> (int) count)
            .toArray();
    addGains();
    addAmplitudes();
    addTimeLags();
    if (setup.posterior().model().learnsPrior()) {
      for (String name : PRIOR_NAMES) {
        addByDetector(
            name, "1", (view, i) -> view.detectors().get(i).prior()[PRIOR_NAMES.indexOf(name)]);
      }
    }
    addJumps(ArrayNames.JUMP_SIZE, DetectorSummary::jumpSizes);
    addJumps(ArrayNames.JUMP_PID, DetectorSummary::jumpPids);
    addScalar(
        ArrayNames.REDUCED_CHI_SQUARE,
        view ->
            total(view, DetectorSummary::chiSquare)
                / total(view, DetectorSummary::degreesOfFreedom));
    if (setup.ridge().isPresent()) {
      addScalar(ArrayNames.RIDGE_ACCEPTED, view -> view.ridgeAccepted() ? 1 : 0);
    }
    addByDetector(ArrayNames.CG_ITERATIONS, "1", (view, i) -> view.detectors().get(i).iterations());
  }

  public List<Quantity> quantities() {
    return columns.stream().map(Column::quantity).toList();
  }

  public Map<String, double[]> record(ChainState state, Sweep.Outcome outcome) {
    int mostJumps = Arrays.stream(jumpCounts).max().orElse(0);
    List<DetectorSummary> summaries =
        pool.sum(
            DetectorSummary.packing(PRIOR_NAMES.size(), mostJumps),
            detector -> summary(detector, state, outcome));
    Map<String, double[]> draw = new HashMap<>();
    if (pool.leads()) {
      View view = new View(state.theta(), summaries, outcome.ridgeAccepted());
      for (Column column : columns) {
        draw.put(
            column.quantity().name(),
            column.elements().stream().mapToDouble(e -> e.value().applyAsDouble(view)).toArray());
      }
    }
    for (DetectorShare detector : pool.held()) {
      double mean = 1 + state.theta()[parameters.relative(detector.number())];
      double[] share = Vectors.scaled(1 / mean, state.drift(detector).values());
      double[] whole = detector.grid().slice().joinOnLeader(share);
      if (detector.leads()) {
        draw.put(detector.key(ArrayNames.DRIFT), whole);
      }
    }
    return draw;
  }

  private DetectorSummary summary(DetectorShare detector, ChainState state, Sweep.Outcome outcome) {
    Drift drift = state.drift(detector);
    LocalParameters local = parameters.local(state.theta(), detector.number());
    Likelihood likelihood = detector.likelihood();
    double chiSquare = likelihood.chiSquare(local, likelihood.ofDrift(local), drift.values());
    if (!detector.leads()) {
      return DetectorSummary.ofChiSquare(chiSquare);
    }
    DriftPrior prior = state.prior(detector);
    return new DetectorSummary(
        chiSquare,
        detector.degreesOfFreedom(),
        outcome.iterations().get(detector),
        new double[] {prior.sigma() / parameters.priorUnit(detector.number()), prior.alpha()},
        Arrays.stream(drift.steps()).map(step -> step / local.meanGainOverG0()).toArray(),
        detector.pidsAt(drift.jumps()));
  }

  private void addGains() {
    add(
        ArrayNames.G0,
        "data unit/K",
        IntStream.range(0, roster.bands().size())
            .mapToObj(
                b -> new Element(roster.bands().get(b).name(), v -> parameters.g0(v.theta(), b)))
            .toList());
    addByDetector(
        ArrayNames.MEAN_GAIN,
        "data unit/K",
        (view, i) ->
            parameters.g0(view.theta(), roster.bandOf(i))
                * (1 + view.theta()[parameters.relative(i)]));
  }

  private void addAmplitudes() {
    List<Element> dipole = new ArrayList<>();
    List<Element> quadrupole = new ArrayList<>();
    List<Element> others = new ArrayList<>();
    for (int b = 0; b < roster.bands().size(); b++) {
      ReducedBand band = roster.bands().get(b);
      boolean firstQuadrupole = quadrupole.isEmpty();
      for (int column = 0; column < band.templates().size(); column++) {
        Template template = band.templates().get(column);
        ToDoubleFunction<View> value = amplitude(b, column);
        switch (template.kind()) {
          case SOLAR_DIPOLE -> {
            if (b == 0) {
              dipole.add(new Element(List.of("x", "y", "z").get(template.component()), value));
            }
          }
          case QUADRUPOLE -> {
            if (firstQuadrupole) {
              quadrupole.add(new Element(template.name(), value));
            }
          }
          case SKY, SIDELOBE, EXTRA_MAP ->
              others.add(new Element(band.name() + "/" + template.name(), value));
          case ORBITAL, TIME_LAG, MAP_DIRECTION, SAMPLED_MAP -> {}
        }
      }
    }
    add(ArrayNames.SOLAR_DIPOLE, "K", dipole);
    add(ArrayNames.AMPLITUDE, "1", others);
    add(ArrayNames.QUADRUPOLE, "K", quadrupole);
  }

  private void addTimeLags() {
    int[] byBand =
        roster.bands().stream()
            .mapToInt(band -> TemplateLayout.columnOf(band.templates(), Template.Kind.TIME_LAG))
            .toArray();
    if (Arrays.stream(byBand).anyMatch(column -> column >= 0)) {
      addByDetector(
          ArrayNames.TIME_LAG,
          "s",
          (view, i) -> {
            int column = byBand[roster.bandOf(i)];
            return column < 0 ? Double.NaN : parameters.detectorAmplitude(view.theta(), i, column);
          });
    }
  }

  private ToDoubleFunction<View> amplitude(int band, int column) {
    return view -> parameters.amplitude(view.theta(), band, column);
  }

  private void addJumps(String name, Function<DetectorSummary, double[]> byJump) {
    List<Element> elements = new ArrayList<>();
    for (int i = 0; i < roster.size(); i++) {
      for (int j = 0; j < jumpCounts[i]; j++) {
        int detector = i;
        int jump = j;
        elements.add(
            new Element(
                roster.label(i) + "/" + (j + 1),
                v -> byJump.apply(v.detectors().get(detector))[jump]));
      }
    }
    add(name, "1", elements);
  }

  private void addByDetector(String name, String unit, DetectorValue value) {
    add(
        name,
        unit,
        IntStream.range(0, roster.size())
            .mapToObj(
                i ->
                    new Element(
                        roster.label(i), v -> parameters.isActive(i) ? value.of(v, i) : Double.NaN))
            .toList());
  }

  private void addScalar(String name, ToDoubleFunction<View> value) {
    add(name, "1", List.of(new Element("all", value)));
  }

  private void add(String name, String unit, List<Element> elements) {
    if (!elements.isEmpty()) {
      List<String> labels = elements.stream().map(Element::label).toList();
      columns.add(new Column(new Quantity(name, unit, labels), elements));
    }
  }

  private static double total(View view, ToDoubleFunction<DetectorSummary> value) {
    return view.detectors().stream().mapToDouble(value).sum();
  }
}
