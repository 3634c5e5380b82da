package org.gainsmith.sampler.refine;

import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.map.PixelSolver;
import org.gainsmith.sampler.map.PixelSums;
import org.gainsmith.sky.Healpix;

/**
 * The sums of a sky's signal and noise on a fine grid, and the maps that fit them at coarser
 * resolutions. I may be solved more finely than Q and U, which are far fainter. The maps are plain
 * least-squares ones: the gains would grow to make up for a map that a prior had shrunk.
 */
record BinnedSky(PixelSums sums) {
  /**
   * Detail is solved for only if its power exceeds the noise's. Below that, leaving it in the data
   * does the gains less harm than the noise of its map would.
   */
  private static final double MIN_CHI_SQUARE_PER_MODE = 2;

  /** The fall in χ² by a fit, and the number of its unknowns. */
  private record Gain(double chiSquare, long modes) {}

  private int nside() {
    return Healpix.ofPixels(sums.pixels()).nside();
  }

  private PixelSums at(int coarser) {
    return new PixelSums(Grids.summed(sums.values(), nside(), coarser));
  }

  /** What the sums say of Q and U at one nside, when I is free at a finer one. */
  private PixelSums polarisation(int intensityNside, int nside) {
    return new PixelSums(
        Grids.summed(at(intensityNside).withoutIntensity().values(), intensityNside, nside));
  }

  /** The finest nside, from {@code most} down to {@code least}, at which I has detail. */
  int intensityNside(int most, int least) {
    return finestWithDetail(most, least, nside -> gainOfIntensity(at(nside)));
  }

  /** The same for Q and U. */
  int polarisationNside(int intensityNside, int most, int least) {
    return finestWithDetail(
        most, least, nside -> gainOfPolarisation(polarisation(intensityNside, nside)));
  }

  private static int finestWithDetail(int most, int least, IntFunction<Gain> gains) {
    int nside = most;
    for (Gain fine = gains.apply(most); nside > least; nside /= 2) {
      Gain coarse = gains.apply(nside / 2);
      long modes = fine.modes - coarse.modes;
      if (modes > 0 && fine.chiSquare - coarse.chiSquare > MIN_CHI_SQUARE_PER_MODE * modes) {
        break;
      }
      fine = coarse;
    }
    return nside;
  }

  private static Gain gainOfIntensity(PixelSums sums) {
    double[] rightHandSide = sums.rightHandSide();
    double chiSquare = 0;
    long seen = 0;
    for (int pixel = 0; pixel < sums.pixels(); pixel++) {
      double weight = sums.angles(pixel).weight();
      chiSquare += weight > 0 ? rightHandSide[3 * pixel] * rightHandSide[3 * pixel] / weight : 0;
      seen += weight > 0 ? 1 : 0;
    }
    return new Gain(chiSquare, seen);
  }

  private static Gain gainOfPolarisation(PixelSums sums) {
    PixelSolver solver = new PixelSolver(sums);
    double[] rightHandSide = sums.rightHandSide();
    return new Gain(
        Vectors.dot(rightHandSide, solver.solve(sums, rightHandSide)),
        IntStream.of(solver.solved()).map(solved -> Math.max(0, solved - 1)).sum());
  }

  /**
   * The best map with I, and with Q and U, at these resolutions, less the best at {@code
   * sampledNside}. It is on the sums' own grid, and zero where they are empty.
   */
  double[] detail(int intensityNside, int polarisationNside, int sampledNside) {
    double[] map =
        Grids.repeated(
            solve(polarisation(intensityNside, polarisationNside)),
            polarisationNside,
            intensityNside);
    PixelSums byPixel = at(intensityNside);
    double[] rest = Vectors.plusScaled(byPixel.rightHandSide(), -1, byPixel.times(map));
    for (int pixel = 0; pixel < byPixel.pixels(); pixel++) {
      double weight = byPixel.angles(pixel).weight();
      map[3 * pixel] = weight > 0 ? rest[3 * pixel] / weight : 0;
    }
    double[] detail =
        Vectors.plusScaled(
            Grids.repeated(map, intensityNside, nside()),
            -1,
            Grids.repeated(solve(at(sampledNside)), sampledNside, nside()));
    for (int i = 0; i < detail.length; i++) {
      detail[i] = sums.angles(i / 3).weight() > 0 ? detail[i] : 0;
    }
    return detail;
  }

  private static double[] solve(PixelSums sums) {
    return new PixelSolver(sums).solve(sums, sums.rightHandSide());
  }
}
