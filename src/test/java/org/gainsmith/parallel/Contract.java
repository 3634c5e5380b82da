package org.gainsmith.parallel;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** What every communicator must do. It runs inside the ranks, where there is no test library. */
final class Contract {
  /** Lengths on both sides of the point where a message is cut into pieces, and far beyond. */
  private static final int[] BYTE_LENGTHS = {
    0,
    1,
    Transport.MAX_PIECE_BYTES - 1,
    Transport.MAX_PIECE_BYTES,
    Transport.MAX_PIECE_BYTES + 1,
    2 * Transport.MAX_PIECE_BYTES,
    5_000_003
  };

  private Contract() {}

  /** Throws if the contract is broken; returns a digest of the bits of a badly conditioned sum. */
  static int check(Communicator world) {
    int digest = checkOperations(world);
    // Sets of unequal size work at once, in between calls on the set they came from.
    Communicator part = world.split(world.rank() % 2 == 0 ? 7 : 0);
    require(part.rank() == world.rank() / 2, "split keeps the order");
    require(part.size() == (world.size() + 1 - world.rank() % 2) / 2, "split's size");
    for (int round = 0; round < 50; round++) {
      require(part.sum(world.rank() % 2) == world.rank() % 2 * part.size(), "split's members");
      require(world.sum(round) == round * world.size(), "sums stay in order");
    }
    checkOperations(part);
    require(part.split(part.rank()).sum(3) == 3, "a set of one");
    require(world.any(world.rank() == world.size() - 1) && !world.any(false), "any");
    return digest;
  }

  private static int checkOperations(Communicator ranks) {
    checkExchange(ranks);
    checkBroadcastAndGather(ranks);
    ranks.sum(new double[0]);
    checkSum(ranks, 3);
    return checkSum(ranks, 70_001);
  }

  private static int checkSum(Communicator ranks, int length) {
    double[] sums = numbers(ranks.rank(), length);
    ranks.sum(sums);
    double[] expected = new double[length];
    double[] scale = new double[length];
    for (int rank = 0; rank < ranks.size(); rank++) {
      double[] part = numbers(rank, length);
      Arrays.setAll(expected, i -> expected[i] + part[i]);
      Arrays.setAll(scale, i -> scale[i] + Math.abs(part[i]));
    }
    for (int i = 0; i < length; i++) {
      require(Math.abs(sums[i] - expected[i]) <= 1e-14 * scale[i], "the sum's value");
    }
    for (double[] theirs : ranks.allGather(sums)) {
      require(Arrays.equals(theirs, sums), "the same bits on every rank");
    }
    return Arrays.hashCode(sums);
  }

  private static void checkExchange(Communicator ranks) {
    int me = ranks.rank();
    double[][] incoming =
        ranks.exchange(
            IntStream.range(0, ranks.size())
                .mapToObj(to -> letter(me, to))
                .toArray(double[][]::new));
    require(incoming.length == ranks.size(), "one message from each rank");
    for (int from = 0; from < ranks.size(); from++) {
      require(Arrays.equals(incoming[from], letter(from, me)), "an uneven exchange");
    }
  }

  private static void checkBroadcastAndGather(Communicator ranks) {
    for (int turn = 0; turn < BYTE_LENGTHS.length; turn++) {
      int root = turn % ranks.size();
      byte[] heard = ranks.broadcast(ranks.rank() == root ? bytes(turn) : new byte[3], root);
      require(Arrays.equals(heard, bytes(turn)), "a broadcast");
      byte[][] all = ranks.gather(bytes(turn + ranks.rank()), root);
      require(all.length == (ranks.rank() == root ? ranks.size() : 0), "only the root gathers");
      for (int from = 0; from < all.length; from++) {
        require(Arrays.equals(all[from], bytes(turn + from)), "a gather");
      }
    }
  }

  private static double[] letter(int from, int to) {
    int length = BYTE_LENGTHS[(from + 6 * to) % BYTE_LENGTHS.length] / Double.BYTES;
    return numbers(100 * from + to, length);
  }

  /** Magnitudes differ widely, so the order of addition shows in the last bits. */
  private static double[] numbers(int seed, int length) {
    return new Random(seed)
        .doubles(length)
        .map(u -> Math.scalb(u - 0.5, (int) (u * 999) % 30))
        .toArray();
  }

  private static byte[] bytes(int seed) {
    byte[] bytes = new byte[BYTE_LENGTHS[seed % BYTE_LENGTHS.length]];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new AssertionError("broken: " + what);
    }
  }
}
