package org.gainsmith.sampler.map;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.sky.Quadrupole;

/** Turns one band's sampled map into what a draw stores of it. */
public final class SkyInKelvin {
  private final int quadrupoleColumn;
  private final double[][] quadrupoleMaps;
  private final int[] solved;

  public SkyInKelvin(MapSpec spec, int[] solved) {
    this.solved = solved;
    quadrupoleColumn = spec.quadrupoleColumn();
    quadrupoleMaps = spec.quadrupoleMaps();
  }

  /** The sky in K: the map in data units, with the quadrupole if that has templates of its own. */
  public double[] of(double[] map, double[] coefficients, double g0) {
    double[] kelvin = Vectors.scaled(1 / g0, map);
    for (int k = 0; k < quadrupoleMaps.length; k++) {
      Vectors.addScaled(kelvin, coefficients[quadrupoleColumn + k] / g0, quadrupoleMaps[k]);
    }
    return kelvin;
  }

  /** The EE ℓ = 2 coefficients that fit a sky's solved pixels best. */
  public double[] quadrupole(double[] skyKelvin) {
    return Quadrupole.fit(Stokes.marked(skyKelvin, solved));
  }

  /** A draw's quantities, with the fitted {@link #quadrupole} unless they hold a sampled one. */
  public static List<Quantity> withQuadrupole(List<Quantity> quantities) {
    if (quantities.stream().anyMatch(quantity -> quantity.name().equals(ArrayNames.QUADRUPOLE))) {
      return quantities;
    }
    List<String> labels =
        IntStream.range(0, Quadrupole.MODES).mapToObj(k -> "quadrupole_" + k).toList();
    // Its place in exports is the one that release 0.1.0 gave it, before any newer quantities.
    int place =
        quantities.stream().map(Quantity::name).toList().indexOf(ArrayNames.CG_ITERATIONS) + 1;
    List<Quantity> all = new ArrayList<>(quantities);
    all.add(place, new Quantity(ArrayNames.QUADRUPOLE, "K", labels));
    return all;
  }
}
