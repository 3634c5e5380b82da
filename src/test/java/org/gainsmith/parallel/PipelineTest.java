package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipelineTest {
  private static final List<Integer> TASKS = IntStream.range(0, 60).boxed().toList();

  private final AtomicInteger begun = new AtomicInteger();
  private final AtomicInteger ended = new AtomicInteger();

  private Pipeline<Integer, Integer> pipeline(int workers, IntConsumer work) {
    return new Pipeline<>(
        TASKS.iterator(), Stream.generate(() -> worker(work)).limit(workers).toList());
  }

  private Function<Integer, Integer> worker(IntConsumer work) {
    AtomicBoolean busy = new AtomicBoolean();
    return task -> {
      assertThat(busy.getAndSet(true)).isFalse();
      begun.incrementAndGet();
      try {
        work.accept(task);
        return task;
      } finally {
        ended.incrementAndGet();
        busy.set(false);
      }
    };
  }

  /** Every fifth task is slow, so that later ones overtake it. */
  private static void uneven(int task) {
    LockSupport.parkNanos(task % 5 == 0 ? 2_000_000 : 0);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void resultsComeInOrderAndFewWait(int workers) {
    List<Integer> results = new ArrayList<>();
    try (var pipeline = pipeline(workers, PipelineTest::uneven)) {
      while (pipeline.hasNext()) {
        results.add(pipeline.next());
        assertThat(begun.get()).isLessThanOrEqualTo(results.size() + 2 * workers);
      }
    }
    assertThat(results).isEqualTo(TASKS);
  }

  @Test
  void aLoneWorkerGoesOnByItselfOnceItIsToldTo() {
    CompletableFuture<Boolean> reached = new CompletableFuture<>();
    IntConsumer work =
        task -> {
          if (task == 5) {
            reached.complete(true);
          }
        };
    try (var pipeline = pipeline(1, work)) {
      assertThat(pipeline.next()).isZero();
      assertThat(begun).hasValue(1);
      pipeline.workAhead(5);
      reached.orTimeout(1, TimeUnit.MINUTES).join();
      assertThat(begun).hasValue(6);
      TASKS.subList(1, 60).forEach(task -> assertThat(pipeline.next()).isEqualTo(task));
    }
  }

  @Test
  void aSlowTaskDoesNotHoldTheOtherWorkerBack() {
    CompletableFuture<Boolean> overtaken = new CompletableFuture<>();
    IntConsumer work =
        task -> {
          if (task == 0) {
            overtaken.orTimeout(1, TimeUnit.MINUTES).join();
          } else if (task == 3) {
            overtaken.complete(true);
          }
        };
    try (var pipeline = pipeline(2, work)) {
      assertThat(pipeline.next()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void theFirstFailureIsThrownInItsTurn(int workers) {
    IntConsumer work =
        task -> {
          uneven(task);
          if (task >= 20) {
            throw new IllegalStateException("task " + task);
          }
        };
    try (var pipeline = pipeline(workers, work)) {
      TASKS.subList(0, 20).forEach(task -> assertThat(pipeline.next()).isEqualTo(task));
      assertThatThrownBy(pipeline::next).hasMessage("task 20");
    }
  }

  @Test
  void noWorkerIsInUseAfterClosing() {
    try (var pipeline = pipeline(3, task -> LockSupport.parkNanos(task * 20_000_000L))) {
      assertThat(pipeline.next()).isZero();
    }
    int atClosing = ended.get();
    LockSupport.parkNanos(200_000_000);
    assertThat(begun).hasValue(atClosing);
  }
}
