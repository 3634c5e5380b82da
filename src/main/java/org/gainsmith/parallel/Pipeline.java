package org.gainsmith.parallel;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.function.Function;

/**
 * Gives the results of tasks in order, while threads work a little ahead. So they wait neither for
 * each other nor for what the caller does with a result. Each worker does one task at a time, and
 * may keep buffers between them. A lone worker does its tasks on the caller's thread, until it is
 * told to {@link #workAhead}.
 */
public final class Pipeline<T, R> implements AutoCloseable {
  /** Tasks for each worker that may be under way or wait to be taken, which bounds the memory. */
  private static final int AHEAD = 2;

  private final Iterator<T> tasks;
  private final int workerCount;
  private final Queue<Function<T, R>> idle;
  private final Workers threads;
  private final Queue<Future<R>> started = new ArrayDeque<>();

  /** One permit for each worker that is not in use. */
  private final Semaphore unused;

  /**
   * The tasks that may be started and not yet taken; none if a lone worker does them when asked.
   */
  private int mostStarted;

  private volatile boolean closed;

  /** The tasks are drawn on the caller's thread, as they are needed. */
  public Pipeline(Iterator<T> tasks, List<? extends Function<T, R>> workers) {
    this.tasks = tasks;
    workerCount = workers.size();
    mostStarted = workerCount == 1 ? 0 : AHEAD * workerCount;
    idle = new ConcurrentLinkedQueue<>(workers);
    unused = new Semaphore(workerCount);
    threads = new Workers(Math.max(1, workerCount));
  }

  public boolean hasNext() {
    return !started.isEmpty() || tasks.hasNext();
  }

  /**
   * Lets the workers run this many tasks ahead, if that is more than usual, while the caller waits.
   */
  public void workAhead(int taskCount) {
    mostStarted = Math.max(taskCount, AHEAD * workerCount);
    startMore();
  }

  /** The next task's result; its failure is thrown as it is. */
  public R next() {
    if (mostStarted == 0) {
      return idle.element().apply(tasks.next());
    }
    startMore();
    R result = Workers.resultOf(started.remove());
    startMore();
    return result;
  }

  private void startMore() {
    while (started.size() < mostStarted && tasks.hasNext()) {
      T task = tasks.next();
      started.add(CompletableFuture.supplyAsync(() -> work(task), threads::start));
    }
  }

  private R work(T task) {
    Function<T, R> worker = idle.remove();
    unused.acquireUninterruptibly();
    try {
      if (closed) {
        throw new CancellationException();
      }
      return worker.apply(task);
    } finally {
      unused.release();
      idle.add(worker);
    }
  }

  /** Drops the results not taken, and returns once no worker is in use. */
  @Override
  public void close() {
    closed = true;
    unused.acquireUninterruptibly(workerCount);
    unused.release(workerCount);
  }
}
