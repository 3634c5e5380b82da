package org.gainsmith.run.maps;

import java.util.List;
import java.util.Optional;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.Template.Kind;
import org.gainsmith.sky.SkyMap;

/**
 * The signal of detectors that share a sky map, as a solution has it.
 *
 * @param templates what each column of the model stands for
 * @param amplitudes by column
 */
record MapSignal(
    int[] detectors, SignalModel model, List<Template> templates, double[] amplitudes) {

  /** Loads the maps and beams of one of the band's sky groups. */
  static MapSignal load(BandInput band, int[] group, BandSolution solution) {
    SignalModel given = band.signalModel(group);
    SignalModel model = withSky(given, solution.sky(given.sky()));
    List<String> extraNames =
        band.templates().stream()
            .filter(t -> t.kind() == Kind.EXTRA_MAP)
            .map(Template::name)
            .toList();
    List<Template> templates = model.layout().templates(extraNames);
    double[] amplitudes = templates.stream().mapToDouble(solution::amplitude).toArray();
    return new MapSignal(group, model, templates, amplitudes);
  }

  /** The amplitudes of templates of these kinds, and zero for the others. */
  double[] amplitudesOf(Kind... kinds) {
    double[] chosen = new double[amplitudes.length];
    for (int k = 0; k < chosen.length; k++) {
      chosen[k] = List.of(kinds).contains(templates.get(k).kind()) ? amplitudes[k] : 0;
    }
    return chosen;
  }

  private static SignalModel withSky(SignalModel model, Optional<SkyMap> sky) {
    return new SignalModel(
        model.nside(),
        model.quadrupoleFactor(),
        model.mask(),
        sky,
        model.quadrupole(),
        model.beams(),
        model.sidelobes(),
        model.extraMaps());
  }
}
