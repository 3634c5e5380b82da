package org.gainsmith.sampler.map;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.reduction.PidSelection;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Quadrupole;

/**
 * One band's sampled map. It is the same on every rank.
 *
 * @param templates what the scans' columns stand for, but for the last
 * @param startKelvin I, Q and U of each RING pixel in turn
 * @param holdsDipole whether the map keeps its start's dipole, which defines the Solar dipole
 * @param selection applied once more when there is a first map
 */
public record MapSpec(
    String name,
    int nside,
    List<Template> templates,
    double[] startKelvin,
    boolean holdsDipole,
    PidSelection selection,
    Optional<ExternalMap> external) {

  /** The first of the quadrupole's columns, or −1. */
  int quadrupoleColumn() {
    return TemplateLayout.columnOf(templates, Template.Kind.QUADRUPOLE);
  }

  /** The quadrupole's modes as maps; none unless they are templates. */
  double[][] quadrupoleMaps() {
    Healpix grid = new Healpix(nside);
    double[][] maps = new double[quadrupoleColumn() < 0 ? 0 : Quadrupole.MODES][3 * grid.pixels()];
    double[] q = new double[Quadrupole.MODES];
    double[] u = new double[Quadrupole.MODES];
    grid.forEachCentre(
        (pixel, x, y, z) -> {
          Quadrupole.stokes(x, y, z, q, u);
          for (int k = 0; k < maps.length; k++) {
            maps[k][3 * pixel + 1] = q[k];
            maps[k][3 * pixel + 2] = u[k];
          }
        });
    return maps;
  }

  /**
   * The positions of a detector's PIDs whose χ² under a map is too high.
   *
   * @param chiSquares at the gain that fits each PID best
   * @param degreesOfFreedom before that fit; zero where a PID is not accepted
   */
  public int[] outliers(double[] chiSquares, double[] degreesOfFreedom) {
    int[] judged =
        IntStream.range(0, chiSquares.length).filter(j -> degreesOfFreedom[j] > 1).toArray();
    int[] left = IntStream.of(judged).map(j -> (int) degreesOfFreedom[j] - 1).toArray();
    double[] levels =
        IntStream.of(judged).mapToDouble(j -> chiSquares[j] / (degreesOfFreedom[j] - 1)).toArray();
    return selection.outliers(levels, left, false).map(k -> judged[k]).toArray();
  }
}
