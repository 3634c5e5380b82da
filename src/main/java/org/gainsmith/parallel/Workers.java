package org.gainsmith.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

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

  /** Applies {@code work} to every item; the first item's failure, if any, is thrown as it is. */
  public <T, R> List<R> map(List<T> items, Function<T, R> work) {
    if (threads == 1 || items.size() <= 1) {
      return items.stream().map(work).toList();
    }
    List<Future<R>> futures = new ArrayList<>();
    items.forEach(item -> futures.add(pool.submit(() -> work.apply(item))));
    try {
      List<R> results = new ArrayList<>();
      for (Future<R> future : futures) {
        results.add(future.get());
      }
      return results;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    } finally {
      futures.forEach(future -> future.cancel(false));
    }
  }
}
