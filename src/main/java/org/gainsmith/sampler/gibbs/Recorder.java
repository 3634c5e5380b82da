package org.gainsmith.sampler.gibbs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Likelihood;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Packing;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Roster;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;

/**
 * Turns a state into the draw that is stored: physical quantities under their {@link ArrayNames}.
 */
public final class Recorder {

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
  private final GlobalPosterior posterior;
  private final Packing<DetectorSummary> packing;
  private final List<Column> columns = new ArrayList<>();

  public Recorder(Setup setup) {
    pool = setup.posterior().pool();
    roster = pool.roster();
    parameters = setup.posterior().parameters();
    posterior = setup.posterior();
    addGains();
    addAmplitudes();
    addTimeLags();
    Map<DetectorQuantity, Integer> widths = new EnumMap<>(DetectorQuantity.class);
    DetectorQuantity.FIRST.forEach(q -> widths.put(q, addQuantity(q, setup.start())));
    addScalar(
        ArrayNames.REDUCED_CHI_SQUARE,
        view ->
            total(view, DetectorSummary::chiSquare)
                / total(view, DetectorSummary::degreesOfFreedom));
    if (setup.ridge().isPresent()) {
      addScalar(ArrayNames.RIDGE_ACCEPTED, view -> view.ridgeAccepted() ? 1 : 0);
    }
    addByDetector(ArrayNames.CG_ITERATIONS, "1", (view, i) -> view.detectors().get(i).iterations());
    DetectorQuantity.LAST.forEach(q -> widths.put(q, addQuantity(q, setup.start())));
    packing = DetectorSummary.packing(widths);
  }

  public List<Quantity> quantities() {
    return columns.stream().map(Column::quantity).toList();
  }

  public Map<String, double[]> record(ChainState state, Sweep.Outcome outcome) {
    List<DetectorSummary> summaries =
        pool.sum(packing, detector -> summary(detector, state, outcome));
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
    Map<DetectorQuantity, double[]> quantities = new EnumMap<>(DetectorQuantity.class);
    for (DetectorQuantity quantity : DetectorQuantity.values()) {
      quantities.put(quantity, quantity.of(posterior, state, detector));
    }
    return new DetectorSummary(
        chiSquare, detector.degreesOfFreedom(), outcome.iterations().get(detector), quantities);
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

  /** Returns the most values that any detector has of it. */
  private int addQuantity(DetectorQuantity quantity, ChainState start) {
    double[] counts = pool.share(detector -> quantity.of(posterior, start, detector).length);
    int width = (int) Arrays.stream(counts).max().orElse(0);
    if (quantity.isList) {
      addLists(quantity, counts);
    } else if (width > 0) {
      addByDetector(quantity.storedName, "1", (view, i) -> view.detectors().get(i).of(quantity)[0]);
    }
    return width;
  }

  /** Takes each detector's number of values. */
  private void addLists(DetectorQuantity quantity, double[] counts) {
    List<Element> elements = new ArrayList<>();
    for (int i = 0; i < roster.size(); i++) {
      for (int j = 0; j < (int) counts[i]; j++) {
        int detector = i;
        int index = j;
        elements.add(
            new Element(
                roster.label(i) + "/" + (j + 1),
                v -> v.detectors().get(detector).of(quantity)[index]));
      }
    }
    add(quantity.storedName, "1", elements);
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
