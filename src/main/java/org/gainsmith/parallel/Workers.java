package org.gainsmith.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Threads within a rank. They end by themselves when idle, so nothing needs closing. */
public final class Workers {
  private static final long IDLE_SECONDS = 2;

  private final int threads;
  private final ThreadPoolExecutor pool;

  public Workers(int threads) {
    this.threads = threads;
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> {
              Thread thread = new Thread(task, "gainsmith-worker");
              thread.setDaemon(true);
              return thread;
            });
    pool.allowCoreThreadTimeOut(true);
  }

  /** Runs {@code work} in the background; it must report its own failures. */
  public void start(Runnable work) {
    pool.execute(work);
  }

  /**
   * Works on items side by side, but finishes them one at a time and in order, each on the thread
   * that worked on it. So a result may lie in that thread's own buffer.
   */
  public <T, R> void inOrder(List<T> items, Function<T, R> work, Consumer<R> finish) {
    List<CompletableFuture<Boolean>> turns =
        Stream.generate(CompletableFuture<Boolean>::new).limit(items.size() + 1L).toList();
    turns.get(0).complete(true);
    map(
        IntStream.range(0, items.size()).boxed().toList(),
        i -> {
          try {
            R result = work.apply(items.get(i));
            // Items start in order, so the one before is under way. False says that one has failed.
            if (turns.get(i).join()) {
              finish.accept(result);
              turns.get(i + 1).complete(true);
            }
            return i;
          } finally {
            turns.get(i + 1).complete(false);
          }
        });
  }

  /** Applies {@code work} to every item; the first item's failure, if any, is thrown as it is. */
  public <T, R> List<R> map(List<T> items, Function<T, R> work) {
    if (threads == 1 || items.size() <= 1) {
      return items.stream().map(work).toList();
    }
    List<Future<R>> futures = new ArrayList<>();
    items.forEach(item -> futures.add(pool.submit(() -> work.apply(item))));
    try {
      return futures.stream().map(Workers::resultOf).toList();
    } finally {
      futures.forEach(future -> future.cancel(false));
    }
  }

  /** Waits for a result, and throws a failure as it is. */
  static <R> R resultOf(Future<R> future) {
    try {
      return future.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }
}
