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
 * @param masked the model where it is trusted, from which the correlated noise is found
 * @param wholeSky the model without the mask, and with zero where its maps are unseen
 * @param templates what each column of the models stands for
 * @param amplitudes by column
 */
record MapSignal(
    int[] detectors,
    SignalModel masked,
    SignalModel wholeSky,
    List<Template> templates,
    double[] amplitudes) {

  /** Loads the maps and beams of one of the band's sky groups. */
  static MapSignal load(BandInput band, int[] group, BandSolution solution) {
    SignalModel given = band.signalModel(group);
    Optional<SkyMap> sky = solution.sky(given.sky());
    SignalModel masked = withMaps(given, sky, given.extraMaps());
    SignalModel wholeSky =
        withMaps(
            given.withoutMask(),
            masked.sky().map(MapSignal::filled),
            masked.extraMaps().stream().map(MapSignal::filled).toList());
    List<String> extraNames =
        band.templates().stream()
            .filter(t -> t.kind() == Kind.EXTRA_MAP)
            .map(Template::name)
            .toList();
    List<Template> templates = masked.layout().templates(extraNames);
    double[] amplitudes = templates.stream().mapToDouble(solution::amplitude).toArray();
    return new MapSignal(group, masked, wholeSky, templates, amplitudes);
  }

  /** The amplitudes of templates of these kinds, and zero for the others. */
  double[] amplitudesOf(Kind... kinds) {
    double[] chosen = new double[amplitudes.length];
    for (int k = 0; k < chosen.length; k++) {
      chosen[k] = List.of(kinds).contains(templates.get(k).kind()) ? amplitudes[k] : 0;
    }
    return chosen;
  }

  private static SignalModel withMaps(SignalModel model, Optional<SkyMap> sky, List<SkyMap> extra) {
    return new SignalModel(
        model.nside(),
        model.quadrupoleFactor(),
        model.mask(),
        sky,
        model.quadrupole(),
        model.beams(),
        model.sidelobes(),
        extra);
  }

  private static SkyMap filled(SkyMap map) {
    return new SkyMap(map.nside(), filled(map.i()), filled(map.q()), filled(map.u()));
  }

  /** Copies only if it must. */
  private static float[] filled(float[] values) {
    int first = 0;
    while (first < values.length && !Float.isNaN(values[first])) {
      first++;
    }
    float[] result = first < values.length ? values.clone() : values;
    for (int pixel = first; pixel < values.length; pixel++) {
      result[pixel] = Float.isNaN(values[pixel]) ? 0 : values[pixel];
    }
    return result;
  }
}
