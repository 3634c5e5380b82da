package org.gainsmith.signal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.gainsmith.sky.OrbitalDipole;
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

  /**
   * A detector's sidelobes, which turn with the focal plane and not with its polarisation axis. The
   * template is {@link #kelvin} + {@link #orbitalKelvin}.
   *
   * @param dipoleResponse ∫ B n dΩ over them, in the frame of ψ; zero if the beam's moments carry
   *     the dipoles through the sidelobes
   */
  public record Pickup(
      Sidelobes sidelobes, double polarisationAngleRadians, double[] dipoleResponse) {
    /** Sidelobes that do not carry the orbital dipole. */
    public Pickup(Sidelobes sidelobes, double polarisationAngleRadians) {
      this(sidelobes, polarisationAngleRadians, new double[3]);
    }

    /** The orbital dipole's share, to first order in the velocity. (x, y, z) is not a pole. */
    double orbitalKelvin(
        OrbitalDipole orbit, double x, double y, double z, double cosPsi, double sinPsi) {
      double sinTheta = Math.sqrt(x * x + y * y);
      double south = (dipoleResponse[0] * cosPsi - dipoleResponse[1] * sinPsi) / sinTheta;
      double east = (dipoleResponse[0] * sinPsi + dipoleResponse[1] * cosPsi) / sinTheta;
      double outward = south * z + dipoleResponse[2];
      double up = dipoleResponse[2] * z - south * sinTheta * sinTheta;
      return orbit.linearKelvin(outward * x - east * y, outward * y + east * x, up)
          - orbit.linearKelvin(0, 0, 0);
    }

    /** The share of the sky, which is the same in every PID. */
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

  /** The same templates and one more, after the other extra maps. */
  public SignalModel withExtraMap(SkyMap map) {
    List<SkyMap> maps = Stream.concat(extraMaps.stream(), Stream.of(map)).toList();
    return new SignalModel(
        nside, quadrupoleFactor, mask, sky, quadrupole, beams, sidelobes, maps, timeLag);
  }

  public TemplateLayout layout() {
    return new TemplateLayout(sky.isPresent(), quadrupole, !sidelobes.isEmpty(), extraMaps.size());
  }

  /** The templates that single samples have, and then the data. The time lag is not among them. */
  public int columns() {
    return layout().columns();
  }
}
