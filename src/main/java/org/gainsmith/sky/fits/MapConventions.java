package org.gainsmith.sky.fits;

import org.gainsmith.sky.Frame;

/** What a map's header says of its frame and of the sign of U. */
final class MapConventions {
  private MapConventions() {}

  static int signOfU(FitsHeader header) {
    String convention = header.word("POLCCONV", "POL_CONV", "POLCONV");
    return switch (convention) {
      case "IAU" -> -1;
      case "", "COSMO", "HEALPIX", "UNKNOWN" -> 1;
      default -> throw header.problem("POLCCONV must say COSMO or IAU, not '" + convention + "'");
    };
  }

  static Frame frame(FitsHeader header) {
    String name = header.word("COORDSYS", "COORD", "SKYCOORD");
    return switch (name) {
      case "", "UNKNOWN", "G", "GAL", "GALACTIC" -> Frame.GALACTIC;
      case "E", "ECL", "ECLIPTIC" -> Frame.ECLIPTIC;
      case "C", "Q", "CEL", "EQU", "CELESTIAL", "EQUATORIAL", "ICRS", "FK5", "J2000" ->
          Frame.EQUATORIAL;
      default -> throw header.problem("COORDSYS must say G, E or C, not '" + name + "'");
    };
  }
}
