package org.gainsmith.sampler.drift;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.gainsmith.benchmark.CpuTime;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.parallel.sliced.Slice;

/**
 * Times one draw of a drift, and solves the baseline's very equations so that both can be judged.
 * The draw is to the close tolerance, as the judged solve is, though a chain this long stops
 * sooner.
 */
public final class DriftTiming {
  /** Scaling the right-hand side tightens the solver's absolute tolerance by as much. */
  private static final double TIGHTER = 1e3;

  private DriftTiming() {}

  /**
   * Takes a file, σ0, α and a number of rounds; prints the processor seconds of a draw and its
   * iterations. The file holds three vectors of little-endian doubles: A, b, and one draw's whole
   * right-hand side. They are replaced by the previous draw, which is the solver's start, and the
   * solutions at the usual and at a far tighter tolerance.
   */
  public static void main(String[] arguments) throws IOException {
    Path file = Path.of(arguments[0]);
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
    DoubleBuffer vectors = bytes.asDoubleBuffer();
    int length = vectors.remaining() / 3;
    double[] weights = new double[length];
    double[] projections = new double[length];
    double[] rhs = new double[length];
    vectors.get(weights).get(projections).get(rhs);
    boolean[] accepted = new boolean[length];
    for (int q = 0; q < length; q++) {
      accepted[q] = weights[q] > 0;
    }
    DriftGrid grid = new DriftGrid(new Slice(new SingleRank(), length), accepted);
    DriftPrior prior =
        new DriftPrior(grid, Double.parseDouble(arguments[1]), Double.parseDouble(arguments[2]));
    int[] noJumps = {};
    DriftData data = new DriftData(weights, projections);
    Drift start =
        new WienerSystem(grid, data, prior, noJumps)
            .draw(Drift.zero(grid, noJumps), RandomStream.of(0));

    RandomStream seeds = RandomStream.of(1);
    double seconds =
        CpuTime.fastest(
            Integer.parseInt(arguments[3]),
            () ->
                new WienerSystem(grid, data, prior, noJumps)
                    .drawClosely(start, RandomStream.of(seeds.nextLong())));

    WienerSystem usual = new WienerSystem(grid, new DriftData(weights, rhs), prior, noJumps);
    DriftData scaled = new DriftData(weights, Vectors.scaled(TIGHTER, rhs));
    Drift solution = usual.mean(start);
    Drift exact = new WienerSystem(grid, scaled, prior, noJumps).mean(solution.scaled(TIGHTER));
    vectors
        .clear()
        .put(start.values())
        .put(solution.values())
        .put(exact.scaled(1 / TIGHTER).values());
    Files.write(file, bytes.array());
    System.out.println(seconds + " " + usual.iterations());
  }
}
