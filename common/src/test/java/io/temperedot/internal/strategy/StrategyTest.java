package io.temperedot.internal.strategy;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;

class StrategyTest {
  /** A choice is made at one value of a size, and not at the next. */
  private record Edge(String choice, LongPredicate isMade, long made, long notMade) {}

  static final List<Edge> EDGES =
      List.of(
          new Edge("keepsSharded", n -> Strategy.keepsSharded(n, 5), 250_000, 249_999),
          new Edge("keepsSharded", n -> Strategy.keepsSharded(300_000, n), 30_000, 30_001),
          new Edge("solvesInTask", n -> Strategy.solvesInTask(5, n, -1, true), 249_999, 250_000),
          new Edge("solvesInTask", n -> Strategy.solvesInTask(n, 10_000, -1, true), 10_000, 10_001),
          new Edge("solvesInTask", n -> Strategy.solvesInTask(n, 1000, -1, false), 1000, 1001),
          new Edge(
              "solvesInTask", n -> Strategy.solvesInTask(9000, 900, n, true), 1_000_000, 1_000_001),
          new Edge("sortsOnDriver", Strategy::sortsOnDriver, 1_500_000, 1_500_001),
          new Edge("solvesLevelOnDriver", Strategy::solvesLevelOnDriver, 50_000, 50_001),
          new Edge("passesOnOneThread", Strategy::passesOnOneThread, 262_143, 262_144),
          new Edge("readsParquetDirectly", n -> Strategy.readsParquetDirectly((int) n, 9), 16, 17),
          new Edge(
              "readsParquetDirectly",
              n -> Strategy.readsParquetDirectly(1, n),
              67_108_864,
              67_108_865),
          new Edge(
              "readsBlocksInPlace",
              n -> Strategy.readsBlocksInPlace((double) n, 9),
              33_554_432,
              33_554_433),
          new Edge(
              "readsBlocksInPlace",
              n -> Strategy.readsBlocksInPlace((double) n, 1e8),
              500_000_000,
              500_000_001),
          new Edge("searchesTree", n -> Strategy.searchesTree((int) n, 5000), 6, 7),
          new Edge("searchesTree", n -> Strategy.searchesTree(2, (int) n), 101, 100),
          new Edge("sharesSearches", n -> Strategy.sharesSearches(n, 200), 3200, 3199),
          new Edge("screensPairs", n -> Strategy.screensPairs((int) n, 5000), 7, 6),
          new Edge("screensPairs", n -> Strategy.screensPairs(50, (int) n), 1001, 1000),
          new Edge("remembersProducts", n -> Strategy.remembersProducts((int) n), 96, 95),
          new Edge("pivotsInCells", Strategy::pivotsInCells, 1025, 1024),
          new Edge("coarsens", Strategy::coarsens, 401, 400),
          new Edge("coarsensColumns", n -> Strategy.coarsensColumns(n, 200), 3200, 3201),
          new Edge("scalesCosts", Strategy::scalesCosts, 3001, 3000),
          new Edge(
              "samplesOptionalRows", n -> Strategy.samplesOptionalRows(10, (double) n), 240, 241),
          new Edge("exchangesInRounds", n -> Strategy.exchangesInRounds((int) n, 5, 2), 1000, 999),
          new Edge(
              "exchangesInRounds", n -> Strategy.exchangesInRounds(5000, (int) n, 2), 500, 501),
          new Edge("triesNewtonFirst", Strategy::triesNewtonFirst, 40_001, 40_000),
          new Edge("startsLevelByNewton", Strategy::startsLevelByNewton, 4001, 4000),
          new Edge(
              "isSimplexSlowOnStoredCosts", Strategy::isSimplexSlowOnStoredCosts, 200_001, 200_000),
          new Edge(
              "searchesLambdaFromOptimum",
              n -> Strategy.searchesLambdaFromOptimum(8, (int) n),
              320,
              319),
          new Edge("iteratesOnFloats", Strategy::iteratesOnFloats, 4_194_305, 4_194_304),
          new Edge("needsOptimumForLinks", n -> Strategy.needsOptimumForLinks(n / 100.0), 199, 200),
          new Edge("boundsBySimplex", n -> Strategy.boundsBySimplex(n, 9), 100_000, 100_001),
          new Edge(
              "boundsBySimplex",
              n -> Strategy.boundsBySimplex(9, (double) n),
              99_999_999,
              100_000_000));

  @ParameterizedTest
  @FieldSource("EDGES")
  void aChoiceChangesAtItsThreshold(Edge edge) {
    assertThat(edge.isMade().test(edge.made())).isTrue();
    assertThat(edge.isMade().test(edge.notMade())).isFalse();
  }

  @Test
  void everyChoiceIsInTheTable() {
    assertThat(
            Stream.of(Strategy.class.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .filter(method -> method.getReturnType() == boolean.class)
                .map(Method::getName))
        .hasSameElementsAs(EDGES.stream().map(Edge::choice).toList());
  }

  @ParameterizedTest
  @CsvSource({
    "10500, 5, -1, true",
    "200000, 5, -1, true",
    "200000, 5, 1000000, true",
    "50000, 50000, -1, false",
    "50000, 50000, 400000, false",
    "10000000, 5, -1, false"
  })
  void aGroupIsSizedByItsWork(long sources, long targets, long pairs, boolean inTask) {
    assertThat(Strategy.solvesInTask(sources, targets, pairs, true)).isEqualTo(inTask);
    assertThat(Strategy.solvesInTask(targets, sources, pairs, false)).isEqualTo(inTask);
  }

  @Test
  void onlyALongRowIsCut() {
    assertThat(Strategy.mostEntriesOfCutRow(256)).isZero();
    assertThat(Strategy.mostEntriesOfCutRow(10_000)).isEqualTo(2436);
  }

  @ParameterizedTest
  @CsvSource({"79999, 10, 1", "80000, 10, 4", "1000000, 2000, 12", "1000000, 10000, 1"})
  void pricesStartFromASampleWithRowsForEachLimit(long rows, int limits, int stride) {
    assertThat(Strategy.samplesEvery(rows, limits)).isEqualTo(stride);
  }

  @Test
  void theDriverGathersAShareOfItsHeap() {
    assertThat(Strategy.gatherLimit(10_000_000_000L, true)).isEqualTo(4_000_000_000L);
    assertThat(Strategy.gatherLimit(800_000_000, false)).isEqualTo(100_000_000);
    assertThat(Strategy.gatherLimit(10_000_000_000L, false)).isEqualTo(536_870_912);
  }
}
