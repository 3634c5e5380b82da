package org.gainsmith.signal;

import java.util.ArrayList;
import java.util.List;
import org.gainsmith.signal.Template.Kind;
import org.gainsmith.sky.Quadrupole;

/**
 * The order of a band's columns, in its block averages and its Gram matrices: the orbital dipole,
 * the Solar dipole's x, y and z, then the sky, the five quadrupole modes, the sidelobes and the
 * extra maps as far as the band has them, and last the data. Caches and chains store this order.
 *
 * @param extraMaps how many further maps the user gives
 */
public record TemplateLayout(boolean sky, boolean quadrupole, boolean sidelobes, int extraMaps) {
  public static final int ORBITAL = 0;
  public static final int SOLAR_X = 1;
  public static final int SOLAR_Y = 2;
  public static final int SOLAR_Z = 3;

  /** The columns above, which every band has. */
  public static final int DIPOLE_COLUMNS = 4;

  /** The sky's column, if the band has one. */
  public static final int SKY = DIPOLE_COLUMNS;

  /** The name of the sky's template. */
  public static final String SKY_NAME = "sky";

  /** The first column of this kind, or −1. In map mode a band's list differs from any layout. */
  public static int columnOf(List<Template> templates, Kind kind) {
    return templates.stream().map(Template::kind).toList().indexOf(kind);
  }

  public int firstQuadrupoleColumn() {
    return DIPOLE_COLUMNS + (sky ? 1 : 0);
  }

  public int sidelobeColumn() {
    return firstQuadrupoleColumn() + (quadrupole ? Quadrupole.MODES : 0);
  }

  public int firstExtraMapColumn() {
    return sidelobeColumn() + (sidelobes ? 1 : 0);
  }

  /** The data's column, which is also the number of templates. */
  public int dataColumn() {
    return firstExtraMapColumn() + extraMaps;
  }

  /** The templates and the data. */
  public int columns() {
    return dataColumn() + 1;
  }

  /** The templates in the order of their columns, given a name for each extra map. */
  public List<Template> templates(List<String> extraMapNames) {
    List<Template> templates = new ArrayList<>();
    templates.add(new Template("orbital_dipole", Kind.ORBITAL, 0));
    for (int axis = 0; axis < 3; axis++) {
      templates.add(new Template("solar_dipole_" + "xyz".charAt(axis), Kind.SOLAR_DIPOLE, axis));
    }
    if (sky) {
      templates.add(new Template(SKY_NAME, Kind.SKY, 0));
    }
    for (int mode = 0; quadrupole && mode < Quadrupole.MODES; mode++) {
      templates.add(new Template("quadrupole_" + mode, Kind.QUADRUPOLE, mode));
    }
    if (sidelobes) {
      templates.add(new Template("sidelobes", Kind.SIDELOBE, 0));
    }
    for (int i = 0; i < extraMaps; i++) {
      templates.add(new Template(extraMapNames.get(i), Kind.EXTRA_MAP, i));
    }
    return List.copyOf(templates);
  }
}
