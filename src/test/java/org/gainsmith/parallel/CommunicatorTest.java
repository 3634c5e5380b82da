package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.gainsmith.parallel.CountingCommunicator.Count;
import org.gainsmith.parallel.CountingCommunicator.Operation;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class CommunicatorTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 7})
  void collectivesKeepTheContract(int ranks) {
    List<Integer> digests = QueueTransport.run(ranks, Contract::check);

    assertThat(digests).hasSize(ranks).containsOnly(digests.get(0));
  }

  @Test
  void standInsKeepTheContract() {
    int alone = QueueTransport.run(1, Contract::check).get(0);
    int pair = QueueTransport.run(2, w -> Contract.check(new CountingCommunicator(w))).get(0);

    assertThat(Contract.check(new SingleRank())).isEqualTo(alone);
    assertThat(ThreadRanks.run(2, Contract::check)).containsOnly(pair);
  }

  @Test
  void ranksOutOfStepAreAnError() {
    assertThatThrownBy(
            () ->
                QueueTransport.run(
                    2,
                    world -> {
                      world.sum(new double[1 + world.rank()]);
                      return 0;
                    }))
        .hasMessageContaining("out of step");
  }

  @Test
  void countsWhatGoesToTheTransport() {
    List<Map<Operation, Count>> counts =
        QueueTransport.run(
            4,
            world -> {
              CountingCommunicator counting = new CountingCommunicator(world);
              counting.sum(new double[10]);
              counting.split(world.rank() / 2).allGather(new double[40_000]);
              return counting.take();
            });

    for (Map<Operation, Count> rank : counts) {
      // Two rounds of doubling; and one partner, to whom 320,000 bytes go in two pieces.
      assertThat(numbers(rank.get(Operation.SUM))).containsExactly(1, 2, 160);
      assertThat(numbers(rank.get(Operation.EXCHANGE))).containsExactly(1, 2, 320_000);
    }
  }

  private static long[] numbers(Count count) {
    return new long[] {count.calls(), count.messages(), count.bytes()};
  }
}
