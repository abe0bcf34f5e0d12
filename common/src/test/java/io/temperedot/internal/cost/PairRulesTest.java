package io.temperedot.internal.cost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.PackedPoints;
import io.temperedot.internal.cost.point.SpatialOrder;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PairRulesTest {
  private static final Threads THREADS = new Threads(2);
  private static final int PICKS = 4;

  @ParameterizedTest
  @CsvSource({
    "200,  150,  2, tree",
    "1700, 105,  2, tree",
    "30,   1010, 9, screen",
    "60,   50,   2, scan"
  })
  void aPassFindsTheCheapestPairsOfThePlainFormula(int n, int m, int dimensions, String pricer) {
    Random random = new Random(n + m);
    for (int mix : new int[] {1, 2, 4, 12, 16, 20, 32, 63}) {
      RuledPairs ruled = RuledPairs.of(random, n, m, dimensions, mix);
      Cloud sources = ruled.points().cloud(false, ruled.rule());
      Cloud targets = ruled.points().cloud(true, ruled.rule());
      int[] rows = SpatialOrder.of(sources, IntStream.range(0, n).toArray());
      int[] columns = SpatialOrder.of(targets, IntStream.range(0, m).toArray());
      double[][] costs = new double[n][];
      Arrays.setAll(costs, i -> Vectors.pick(ruled.costs()[rows[i]], columns));
      Geometry resident =
          PointGeometry.sparse(sources.select(rows), targets.select(columns), THREADS);
      PackedPoints shard =
          PackedPoints.of(
              ruled.points().sources(),
              ruled.points().traits().sources(),
              THREADS.resident(targets.select(columns)));
      Geometry sharded =
          ShardGeometry.points(
              THREADS.of(List.<CostStrip>of(shard.select(rows))), n, targets.select(columns));

      for (Geometry geometry : List.of(resident, sharded)) {
        assertThat(geometry.pricer(new double[m]).search()).isEqualTo(pricer);
        assertThat(geometry.isComplete()).isEqualTo((mix & ~(4 | 16)) == 0);
      }
      checkPass(resident, costs, random, PICKS);
      checkPass(sharded, costs, random, 0);
    }
  }

  private static void checkPass(Geometry geometry, double[][] costs, Random random, int perColumn) {
    double[] f = random.ints(costs.length, -30, 30).asDoubleStream().toArray();
    double[] g = random.ints(costs[0].length, -30, 30).asDoubleStream().toArray();
    Pricing found =
        Pricing.of(geometry, new Pricing.Query(f, g, 1e9, PICKS, new int[0], perColumn, 2, 0));
    double[][] kept = new double[f.length][];
    for (SparseCosts strip : found.byRows()) {
      for (RowCursor row = strip.cursor(); row.next(); ) {
        RowCursor at = row;
        kept[row.row()] = lowest(Vectors.of(row.length(), k -> at.costs()[k] - g[at.columns()[k]]));
      }
    }
    double[][] cheapest = new double[f.length][];
    Arrays.setAll(cheapest, i -> lowest(Vectors.of(g.length, j -> costs[i][j] - g[j])));
    assertThat(kept).isEqualTo(cheapest);
    DoubleStream.Builder errors = DoubleStream.builder();
    for (SparseCosts strip : found.pairs().toList()) {
      for (RowCursor row = strip.cursor(); row.next(); ) {
        for (int k = 0; k < row.length(); k++) {
          errors.add(row.costs()[k] - costs[row.row()][row.columns()[k]]);
        }
      }
    }
    assertThat(errors.build().distinct()).containsExactly(0.0);
    if (perColumn > 0) {
      double[] minima = Vectors.filled(g.length, Double.POSITIVE_INFINITY);
      for (int i = 0; i < f.length; i++) {
        for (int j = 0; j < g.length; j++) {
          minima[j] = Math.min(minima[j], costs[i][j] - f[i]);
        }
      }
      assertThat(found.columnMinima()).isEqualTo(minima);
    }
    Pricer pricer = geometry.pricer(g);
    assertThat(geometry.strips().byRow("count", strip -> allowed(strip, pricer)))
        .isEqualTo(
            Vectors.of(f.length, i -> Arrays.stream(costs[i]).filter(Double::isFinite).count()));
  }

  private static double[] lowest(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).sorted().limit(PICKS).toArray();
  }

  private static double[] allowed(CostStrip strip, Pricer pricer) {
    Pricer.Cursor cursor = pricer.open(strip);
    double[] counts = new double[strip.rows()];
    for (int k = 0; k < counts.length; k++) {
      cursor.next();
      counts[k] = cursor.allowed();
    }
    return counts;
  }

  @Test
  void wholeRowsOfEveryFormFollowThePlainFormula() {
    Random random = new Random(1);
    for (int mix = 0; mix < RuledPairs.MIXES; mix++) {
      RuledPairs ruled = RuledPairs.of(random, 12, 9, 2, mix);
      Costs.Traits traits = ruled.points().traits();
      CostStrip values = new DenseCosts(0, ruled.values());
      Strips<CostStrip> two =
          THREADS.of(
              List.<CostStrip>of(
                  new DenseCosts(0, Arrays.copyOf(ruled.values(), 5)),
                  new DenseCosts(5, Arrays.copyOfRange(ruled.values(), 5, 12))));
      Costs.Traits swapped = new Costs.Traits(traits.targets(), traits.sources());
      CostStrip shard = ruled.rule().on(values, traits.sources(), traits.residentOn(THREADS, true));

      assertThat(
              Stream.of(
                      ruled.points().under(ruled.rule(), THREADS),
                      new Costs.Stored(two, false, 108, traits).under(ruled.rule(), THREADS),
                      new Costs.Stored(two, true, 108, swapped).under(ruled.rule(), THREADS),
                      THREADS.of(List.of(shard)))
                  .map(PairRulesTest::read))
          .containsOnly(Vectors.joined(List.of(ruled.costs()), row -> row));
    }
  }

  private static double[] read(Strips<CostStrip> strips) {
    Pass.Reader<CostStrip, double[]> reader =
        strip -> {
          double[] all = new double[9 * strip.rows()];
          for (RowCursor row = strip.cursor(); row.next(); ) {
            System.arraycopy(row.costs(), 0, all, 9 * (row.row() - strip.firstRow()), 9);
          }
          return all;
        };
    return strips.byRow("read", reader);
  }

  @Test
  void chargesAreCostsBesideScoresAndDoNotCountTowardsTheLimit() {
    CostRule rule = new CostRule(true, -5, new PairRules(new double[0], 100));
    double[] source = PairRules.traits(1, new double[0], new int[0]);
    double[] target = PairRules.traits(20, new double[0], new int[0]);
    assertThat(rule.costOf(7, source, target)).isEqualTo(114);
    assertThat(rule.costOf(4, source, target)).isInfinite();
  }

  @Test
  void rulesAndTraitsAreRefusedWithoutEachOther() {
    RuledPairs ruled = RuledPairs.of(new Random(2), 4, 3, 2, 63);
    Costs.Points points = ruled.points();
    Costs.Points bare = new Costs.Points(points.sources(), points.targets(), points.metric());
    Strips<CostStrip> values = THREADS.of(List.<CostStrip>of(new DenseCosts(0, ruled.values())));
    for (Costs costs : List.of(bare, new Costs.Stored(values, false))) {
      assertThatIllegalArgumentException().isThrownBy(() -> costs.under(ruled.rule(), THREADS));
    }
    for (Costs costs : List.of(points, new Costs.Stored(values, false, 12, points.traits()))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> costs.under(CostRule.AS_GIVEN, THREADS));
    }
  }
}
