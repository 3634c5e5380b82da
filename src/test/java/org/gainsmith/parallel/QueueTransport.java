package org.gainsmith.parallel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import org.gainsmith.testing.ThreadRanks;

/**
 * A transport between threads. A send ends only once it has been received, as MPI allows, so an
 * algorithm that counts on buffering hangs here too.
 */
record QueueTransport(int rank, int size, Map<Integer, BlockingQueue<Piece>> queues)
    implements Transport {
  record Piece(byte[] bytes, CompletableFuture<Boolean> received) {}

  static <T> List<T> run(int ranks, Function<Communicator, T> work) {
    Map<Integer, BlockingQueue<Piece>> queues = new ConcurrentHashMap<>();
    return ThreadRanks.run(
        ranks,
        thread -> work.apply(new Collectives(new QueueTransport(thread.rank(), ranks, queues))));
  }

  @Override
  public byte[] transfer(int to, byte[] message, int offset, int length, int from) {
    Piece sent =
        new Piece(Arrays.copyOfRange(message, offset, offset + length), new CompletableFuture<>());
    if (to != NOBODY) {
      queue(rank, to).add(sent);
    }
    byte[] bytes = {};
    if (from != NOBODY) {
      try {
        Piece piece = queue(from, rank).take();
        piece.received().complete(true);
        bytes = piece.bytes();
      } catch (InterruptedException e) {
        throw new IllegalStateException("another rank failed", e);
      }
    }
    if (to != NOBODY) {
      sent.received().join();
    }
    return bytes;
  }

  private BlockingQueue<Piece> queue(int from, int to) {
    return queues.computeIfAbsent(from * size + to, pair -> new LinkedBlockingQueue<>());
  }

  @Override
  public double latencySeconds() {
    return 1e-5;
  }

  @Override
  public void close() {}
}
