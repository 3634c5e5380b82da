package org.gainsmith.signal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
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
 * @param timeLag whether block averages get {@link TimeLag}'s column after those of the layout
 */
public record SignalModel(
    int nside,
    double quadrupoleFactor,
    Optional<SkyMask> mask,
    Optional<SkyMap> sky,
    boolean quadrupole,
    Map<Integer, BeamMoments> beams,
    Map<Integer, Pickup> sidelobes,
    List<SkyMap> extraMaps,
    boolean timeLag) {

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

  /** A model without a time lag. */
  public SignalModel(
      int nside,
      double quadrupoleFactor,
      Optional<SkyMask> mask,
      Optional<SkyMap> sky,
      boolean quadrupole,
      Map<Integer, BeamMoments> beams,
      Map<Integer, Pickup> sidelobes,
      List<SkyMap> extraMaps) {
    this(nside, quadrupoleFactor, mask, sky, quadrupole, beams, sidelobes, extraMaps, false);
  }

  /** The same templates on the whole sky, for making maps. */
  public SignalModel withoutMask() {
    return new SignalModel(
        nside, quadrupoleFactor, Optional.empty(), sky, quadrupole, beams, sidelobes, extraMaps);
  }

  public TemplateLayout layout() {
    return new TemplateLayout(sky.isPresent(), quadrupole, !sidelobes.isEmpty(), extraMaps.size());
  }

  /** The templates that single samples have, and then the data. The time lag is not among them. */
  public int columns() {
    return layout().columns();
  }
}
