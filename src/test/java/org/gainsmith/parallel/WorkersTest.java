package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkersTest {
  private static final List<Integer> ITEMS = IntStream.range(0, 60).boxed().toList();

  private final ThreadLocal<int[]> buffers = ThreadLocal.withInitial(() -> new int[1]);
  private final List<Integer> finished = new ArrayList<>();

  /** Every fifth item is slow, so that later ones overtake it. */
  private void run(int threads, int failing) {
    new Workers(threads)
        .inOrder(
            ITEMS,
            item -> {
              LockSupport.parkNanos(item % 5 == 0 ? 2_000_000 : 0);
              if (item == failing) {
                throw new IllegalStateException("item " + item);
              }
              buffers.get()[0] = item;
              return buffers.get();
            },
            buffer -> finished.add(buffer[0]));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void itemsAreFinishedInOrderFromTheirThreadsBuffers(int threads) {
    run(threads, -1);
    assertThat(finished).isEqualTo(ITEMS);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void aFailureIsThrownAndNothingAfterItIsFinished(int threads) {
    assertThatThrownBy(() -> run(threads, 21)).hasMessage("item 21");
    assertThat(finished).isEqualTo(ITEMS.subList(0, 21));
  }
}
