package io.temperedot.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparkStripsTest {
  private static final int STRIPS = 41;

  private record Numbered(int number) implements Strip {
    @Override
    public long bytes() {
      return 1;
    }
  }

  /** More than 16 tasks merge through a shuffle. No cores stand for a cluster of unknown size. */
  @ParameterizedTest
  @CsvSource({"1,1", "3,3", "20,20", "100,41", ",41"})
  void eachCoreTakesARunOfStripsAndTheirOrderIsKept(Integer cores, int tasks) {
    OptionalInt stated = cores == null ? OptionalInt.empty() : OptionalInt.of(cores);
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session(), 0, stated)) {
      Strips<Numbered> kept =
          workers.generate(STRIPS, Numbered::new).map("double", s -> new Numbered(2 * s.number));
      List<int[]> seen =
          kept.reduce(
              "list",
              Pass.<Numbered, int[]>listing(
                  s -> new int[] {s.number, TaskContext.getPartitionId()}));
      assertThat(seen.stream().map(pair -> pair[0]))
          .containsExactlyElementsOf(IntStream.range(0, STRIPS).mapToObj(k -> 2 * k).toList());
      assertThat(seen.stream().map(pair -> pair[1])).isSorted();
      Map<Integer, Long> loads =
          seen.stream().collect(Collectors.groupingBy(pair -> pair[1], Collectors.counting()));
      assertThat(loads).hasSize(tasks);
      assertThat(loads.values()).allMatch(load -> Math.abs(load * tasks - STRIPS) < tasks);
    }
  }

  @ParameterizedTest
  @CsvSource({"1,1", "3,3", "20,20", "100,41", ",41"})
  void smallStripsAreKeptByTaskAndStillMeetTheirOwnLargeOnes(Integer cores, int tasks) {
    OptionalInt stated = cores == null ? OptionalInt.empty() : OptionalInt.of(cores);
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session(), 0, stated)) {
      Strips<Numbered> large = workers.generate(STRIPS, Numbered::new);
      Strips<Numbered> small = large.mapToSmall("shrink", s -> new Numbered(100 * s.number));
      Strips.Zipper<Numbered, Numbered, Numbered> add = (a, b) -> new Numbered(a.number + b.number);
      List<Integer> sums = IntStream.range(0, STRIPS).mapToObj(k -> 101 * k).toList();

      for (Strips<Numbered> zipped :
          List.of(small.zip("small first", large, add), large.zip("large first", small, add))) {
        assertThat(zipped.reduce("list", Pass.<Numbered, Integer>listing(s -> s.number)))
            .isEqualTo(sums);
        assertThat(workers.rdd(zipped).glom().map(List::size).collect())
            .hasSize(STRIPS)
            .containsOnly(1);
      }
      assertThat(
              workers.context().getPersistentRDDs().values().stream()
                  .map(rdd -> rdd.name() + " " + rdd.getNumPartitions()))
          .contains("shrink " + tasks, "small first " + tasks, "large first " + STRIPS);
    }
  }

  /** Each round of the sharded simplex zips the rows with the last round's strips. */
  @Test
  void aLongChainOfRoundsKeepsAShortLineageAndLittleCache() {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session(), 0, OptionalInt.of(2))) {
      int cachedBefore = workers.context().getPersistentRDDs().size();
      Strips<Numbered> rows = workers.generate(2, Numbered::new);
      Strips<Numbered> state = rows.map("round", s -> new Numbered(0));
      for (int round = 0; round < 150; round++) {
        Strips<Numbered> earlier = state;
        state = rows.zip("round", earlier, (row, sum) -> new Numbered(sum.number + row.number + 1));
        earlier.close();
      }
      assertThat(state.reduce("list", Pass.<Numbered, Integer>listing(s -> s.number)))
          .containsExactly(150, 300);
      assertThat(workers.rdd(state).toDebugString().lines().filter(line -> line.contains("Zipped")))
          .hasSizeLessThan(40);
      // The last round, and the one at which its lineage was cut.
      assertThat(workers.context().getPersistentRDDs()).hasSize(cachedBefore + 2);
    }
  }
}
