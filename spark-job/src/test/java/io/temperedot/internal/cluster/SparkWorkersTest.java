package io.temperedot.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.spark.api.java.JavaRDD;
import org.junit.jupiter.api.Test;

/** The tasks run on two threads of this JVM, so latches can fix the order in which they end. */
class SparkWorkersTest {
  private static final CountDownLatch TWO_SEEN = new CountDownLatch(2);
  private static final CountDownLatch THIRD_BEGUN = new CountDownLatch(1);
  private static final CountDownLatch ONE_SEEN = new CountDownLatch(1);

  private static boolean passes(CountDownLatch gate) throws InterruptedException {
    return gate.await(1, TimeUnit.MINUTES);
  }

  @Test
  void aResultIsHandedOverWhileAnEarlierTaskStillRuns() {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      JavaRDD<Integer> firstIsLast =
          workers.numbers(3).map(k -> k > 0 || passes(TWO_SEEN) ? k : -1);
      List<Integer> seen = new ArrayList<>();
      workers.forEach(
          "any order",
          firstIsLast,
          k -> {
            seen.add(k);
            TWO_SEEN.countDown();
          });
      assertThat(seen).containsExactlyInAnyOrder(0, 1, 2).endsWith(0);
    }
  }

  @Test
  void orderedResultsWaitForEarlierOnesButNotForLaterOnes() {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      // Task 0 ends once task 2 has begun, which is after task 1. Task 3 waits for the consumer.
      JavaRDD<Integer> numbers =
          workers
              .numbers(4)
              .map(
                  k -> {
                    if (k == 2) {
                      THIRD_BEGUN.countDown();
                    }
                    return (k != 0 || passes(THIRD_BEGUN)) && (k != 3 || passes(ONE_SEEN)) ? k : -1;
                  });
      List<Integer> seen = new ArrayList<>();
      workers.forEachOrdered(
          "in order",
          numbers,
          k -> {
            seen.add(k);
            ONE_SEEN.countDown();
          });
      assertThat(seen).containsExactly(0, 1, 2, 3);
    }
  }
}
