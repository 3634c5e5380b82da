package org.gainsmith.sampler.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Healpix;

/**
 * The ways in which a map may move from its start. In each pixel those are the combinations of I, Q
 * and U that the scan determines. Over the sky, the modes that belong to other parameters are held:
 * the monopole to the offsets, and perhaps the dipole and the EE quadrupole to their templates.
 */
public final class MapSpace {

  private final String band;
  private final PixelSolver pixels;
  private final int[] solved;

  private final List<double[]> heldModes = new ArrayList<>();

  public MapSpace(MapSpec spec, PixelSums hits) {
    band = spec.name();
    pixels = new PixelSolver(hits);
    solved = pixels.solved();
    holdModes(spec);
  }

  private void holdModes(MapSpec spec) {
    double[][] intensity = new double[spec.holdsDipole() ? 4 : 1][3 * solved.length];
    new Healpix(spec.nside())
        .forEachCentre(
            (pixel, x, y, z) -> {
              double[] values = {1, x, y, z};
              for (int k = 0; k < intensity.length; k++) {
                intensity[k][3 * pixel] = values[k];
              }
            });
    heldModes.addAll(List.of(intensity));
    for (double[] mode : spec.quadrupoleMaps()) {
      for (int i = 0; i < mode.length; i++) {
        mode[i] = solved[i / 3] == 3 ? mode[i] : 0;
      }
      heldModes.add(mode);
    }
  }

  /** For each pixel, how many combinations of I, Q and U are free. */
  public int[] solved() {
    return solved;
  }

  public PixelSolver pixels() {
    return pixels;
  }

  /** Maps whose dot product with any change of the map is zero. */
  public List<double[]> heldModes() {
    return heldModes;
  }

  /** Refuses hits that cannot tell the held modes apart. */
  public void requireSeparable(PixelSums hits) {
    overlaps(responses(hits));
  }

  private double[][] responses(PixelSums precision) {
    return heldModes.stream().map(mode -> pixels.solve(precision, mode)).toArray(double[][]::new);
  }

  private Cholesky overlaps(double[][] responses) {
    return Cholesky.of(Arrays.stream(responses).map(this::onHeldModes).toArray(double[][]::new))
        .orElseThrow(
            () ->
                new BadInputException(
                    "band "
                        + band
                        + ": too few pixels are solved to tell the map from the dipole and"
                        + " quadrupole; raise sky.nside, or use more data and detectors"));
  }

  private double[] onHeldModes(double[] map) {
    return heldModes.stream().mapToDouble(mode -> Vectors.dot(mode, map)).toArray();
  }

  /** The inverse of a precision within this space. */
  final class Inverse {
    private final PixelSums precision;
    private final double[][] responses;
    private final Cholesky overlaps;

    Inverse(PixelSums precision) {
      this.precision = precision;
      responses = responses(precision);
      overlaps = overlaps(responses);
    }

    /**
     * Solves for {@code map} with the held modes at zero. It also changes {@code rightHandSide}, by
     * subtracting the part that the constraints' Lagrange multipliers absorb.
     */
    void apply(double[] rightHandSide, double[] map) {
      System.arraycopy(pixels.solve(precision, rightHandSide), 0, map, 0, rightHandSide.length);
      double[] multipliers = overlaps.solve(onHeldModes(map));
      for (int k = 0; k < multipliers.length; k++) {
        Vectors.addScaled(map, -multipliers[k], responses[k]);
        Vectors.addScaled(rightHandSide, -multipliers[k], heldModes.get(k));
      }
    }
  }
}
