package org.gainsmith.reduction;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.gainsmith.parallel.Workers;
import org.gainsmith.reduction.PidReducer.Result;
import org.gainsmith.signal.SignalModel;

/** One rank's batches of PIDs, which threads reduce in the background until done or closed. */
final class BatchQueue implements AutoCloseable {
  /** Neighbouring PIDs share pixels and a file, so a thread takes several batches at a time. */
  private static final int MAX_BATCHES_AT_ONCE = 32;

  private final List<int[]> batches;
  private final int threads;
  private final CountDownLatch running;
  private final AtomicInteger nextBatch = new AtomicInteger();
  private final BlockingQueue<List<Result>> finished = new LinkedBlockingQueue<>();
  private final AtomicReference<Throwable> failure = new AtomicReference<>();
  private volatile boolean closed;

  BatchQueue(ReductionTask task, List<int[]> batches, int maxThreads) {
    this.batches = batches;
    threads = Math.min(maxThreads, batches.size());
    running = new CountDownLatch(threads);
    if (threads > 0) {
      SignalModel model = task.model().get();
      Workers workers = new Workers(threads);
      for (int i = 0; i < threads; i++) {
        workers.start(() -> work(task, model));
      }
    }
  }

  private void work(ReductionTask task, SignalModel model) {
    try (PidReducer reducer = new PidReducer(task, model)) {
      // One batch is always finished, so that a job that is stopped again and again advances.
      boolean begun = false;
      while (!(closed && begun) && nextBatch.get() < batches.size()) {
        int share = (batches.size() - nextBatch.get()) / (2 * threads);
        int count = Math.max(1, Math.min(share, MAX_BATCHES_AT_ONCE));
        int first = nextBatch.getAndAdd(count);
        for (int i = first;
            i < Math.min(first + count, batches.size()) && !(closed && begun);
            i++) {
          finished.add(reducer.reduce(batches.get(i)));
          begun = true;
        }
      }
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
      closed = true;
    } finally {
      running.countDown();
    }
  }

  /** Waits at most this long for the threads to end, and says whether they have. */
  boolean await(Duration time) {
    try {
      return running.await(time.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the reduction was interrupted", e);
    }
  }

  /** The whole batches finished since the last call; throws what a thread has thrown. */
  List<Result> take() {
    if (failure.get() instanceof RuntimeException e) {
      throw e;
    }
    if (failure.get() instanceof Error e) {
      throw e;
    }
    List<List<Result>> taken = new ArrayList<>();
    finished.drainTo(taken);
    return taken.stream().flatMap(List::stream).toList();
  }

  /** Gives the threads a moment to finish their current batches. */
  void stop() {
    closed = true;
    await(Duration.ofSeconds(5));
  }

  @Override
  public void close() {
    closed = true;
  }
}
