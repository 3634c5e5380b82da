package org.gainsmith.signal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.signal.Template.Kind;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.sky.beam.BeamMoments;
import org.gainsmith.sky.beam.Sidelobes;

/**
 * What the templates of detectors that share a sky map are made from. Maps and the mask may have
 * any nside; none is copied to a finer grid.
 *
 * @param nside of the pointing
 * @param quadrupoleFactor q in the relativistic dipole
 * @param sky without the Solar dipole
 * @param quadrupole whether the five EE ℓ = 2 modes are templates
 * @param beams by detector; empty for pencil beams
 * @param sidelobes by detector; empty if they are not modelled
 */
public record SignalModel(
    int nside,
    double quadrupoleFactor,
    Optional<SkyMask> mask,
    Optional<SkyMap> sky,
    boolean quadrupole,
    Map<Integer, BeamMoments> beams,
    Map<Integer, Pickup> sidelobes,
    List<SkyMap> extraMaps) {

  /** A detector's sidelobes, which turn with the focal plane and not with its polarisation axis. */
  public record Pickup(Sidelobes sidelobes, double polarisationAngleRadians) {
    double kelvin(double x, double y, double z, double psiRadians) {
      return sidelobes.kelvin(x, y, z, psiRadians - polarisationAngleRadians);
    }
  }

  public SignalModel {
    mask = mask.map(given -> given.atNside(Math.min(nside, given.nside())));
    sky = sky.map(map -> map.atNside(Math.min(nside, map.nside())));
    extraMaps = extraMaps.stream().map(map -> map.atNside(Math.min(nside, map.nside()))).toList();
  }

  /** The dipoles as a pencil beam sees them, and at most a sky map. */
  public static SignalModel of(
      int nside, double quadrupoleFactor, Optional<SkyMask> mask, Optional<SkyMap> sky) {
    return new SignalModel(
        nside, quadrupoleFactor, mask, sky, false, Map.of(), Map.of(), List.of());
  }

  /** The templates in the order of their columns, known before any map is loaded. */
  public static List<Template> templates(
      boolean sky, boolean quadrupole, boolean sidelobes, List<String> extraMaps) {
    List<Template> templates = new ArrayList<>();
    templates.add(new Template("orbital_dipole", Kind.ORBITAL, 0));
    for (int axis = 0; axis < 3; axis++) {
      templates.add(new Template("solar_dipole_" + "xyz".charAt(axis), Kind.SOLAR_DIPOLE, axis));
    }
    if (sky) {
      templates.add(new Template("sky", Kind.SKY, 0));
    }
    for (int mode = 0; quadrupole && mode < Quadrupole.MODES; mode++) {
      templates.add(new Template("quadrupole_" + mode, Kind.QUADRUPOLE, mode));
    }
    if (sidelobes) {
      templates.add(new Template("sidelobes", Kind.SIDELOBE, 0));
    }
    for (int i = 0; i < extraMaps.size(); i++) {
      templates.add(new Template(extraMaps.get(i), Kind.EXTRA_MAP, i));
    }
    return List.copyOf(templates);
  }

  /** The same templates on the whole sky, for making maps. */
  public SignalModel withoutMask() {
    return new SignalModel(
        nside, quadrupoleFactor, Optional.empty(), sky, quadrupole, beams, sidelobes, extraMaps);
  }

  /** The templates and then the data. */
  public int columns() {
    return extraMapColumn() + extraMaps.size() + 1;
  }

  boolean hasOnlyDipolesAndSky() {
    return !quadrupole && beams.isEmpty() && sidelobes.isEmpty() && extraMaps.isEmpty();
  }

  int quadrupoleColumn() {
    return sky.isPresent() ? 5 : 4;
  }

  int sidelobeColumn() {
    return quadrupoleColumn() + (quadrupole ? Quadrupole.MODES : 0);
  }

  int extraMapColumn() {
    return sidelobeColumn() + (sidelobes.isEmpty() ? 0 : 1);
  }
}
