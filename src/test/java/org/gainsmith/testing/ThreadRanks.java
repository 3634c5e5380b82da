package org.gainsmith.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.gainsmith.parallel.Communicator;

/** Ranks as threads of one process, for testing distributed algorithms without MPI. */
public final class ThreadRanks implements Communicator {
  private record Board(Object[] slots, Phaser barrier) {
    Board(int size) {
      this(new Object[size], new Phaser(size));
    }
  }

  private final Board board;
  private final int rank;

  private ThreadRanks(Board board, int rank) {
    this.board = board;
    this.rank = rank;
  }

  /** Runs {@code work} on each rank and returns the results, or throws the first failure. */
  public static <T> List<T> run(int ranks, Function<Communicator, T> work) {
    Board board = new Board(ranks);
    ExecutorService threads = Executors.newFixedThreadPool(ranks);
    CompletionService<T> finished = new ExecutorCompletionService<>(threads);
    try {
      List<Future<T>> futures =
          IntStream.range(0, ranks)
              .mapToObj(rank -> finished.submit(() -> work.apply(new ThreadRanks(board, rank))))
              .toList();
      for (int i = 0; i < ranks; i++) {
        finished.take().get();
      }
      List<T> results = new ArrayList<>();
      for (Future<T> future : futures) {
        results.add(future.get());
      }
      return results;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    } finally {
      end(threads);
    }
  }

  /** After a failure the other ranks may still hold a folder's lock, which the next run needs. */
  private static void end(ExecutorService threads) {
    threads.shutdownNow();
    try {
      threads.awaitTermination(20, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Object[] share(Object mine) {
    board.slots[rank] = mine;
    await();
    Object[] all = board.slots.clone();
    await();
    return all;
  }

  private void await() {
    try {
      board.barrier.awaitAdvanceInterruptibly(board.barrier.arrive());
    } catch (InterruptedException e) {
      throw new IllegalStateException("another rank failed", e);
    }
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return board.slots.length;
  }

  @Override
  public void sum(double[] values) {
    Object[] parts = share(values.clone());
    Arrays.fill(values, 0);
    for (Object part : parts) {
      Arrays.setAll(values, i -> values[i] + ((double[]) part)[i]);
    }
  }

  @Override
  public double[][] exchange(double[][] outgoing) {
    Object[] all = share(Arrays.stream(outgoing).map(double[]::clone).toArray(double[][]::new));
    return Arrays.stream(all).map(sent -> ((double[][]) sent)[rank]).toArray(double[][]::new);
  }

  @Override
  public byte[] broadcast(byte[] message, int root) {
    return ((byte[]) share(message.clone())[root]).clone();
  }

  @Override
  public byte[][] gather(byte[] message, int root) {
    Object[] all = share(message.clone());
    return rank == root ? Arrays.copyOf(all, all.length, byte[][].class) : new byte[0][];
  }

  @Override
  public Communicator split(int colour) {
    Object[] colours = share(colour);
    List<Integer> members =
        IntStream.range(0, size()).filter(r -> colours[r].equals(colour)).boxed().toList();
    Object[] boards = share(new Board(members.size()));
    return new ThreadRanks((Board) boards[members.get(0)], members.indexOf(rank));
  }

  @Override
  public double latencySeconds() {
    return 2e-5;
  }
}
