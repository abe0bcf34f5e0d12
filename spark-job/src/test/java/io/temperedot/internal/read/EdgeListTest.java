package io.temperedot.internal.read;

import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.input.Origin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class EdgeListTest extends WithStock {
  private static final String EDGES = "source string, target string, cost double";

  @ParameterizedTest
  @EnumSource
  void forbiddenPairsAreDroppedAndTheirIdsKept(Form form) {
    Found found =
        Given.cost(
                stock.table(
                    form,
                    EDGES,
                    row("b", "NA", 2400.0),
                    row("007", "x", -1.5),
                    row("007", "y", 1e32),
                    row("b", "x", Double.POSITIVE_INFINITY)))
            .read();
    assertThat(found.pairs()).isEqualTo(Map.of("b>NA", 2400.0, "007>x", -1.5));
    assertThat(found.targets()).containsExactly("NA", "x", "y");
    assertThat(found.sourceWeights()).containsExactly(0.5, 0.5);
    assertThat(found.transposed()).isTrue();
    assertThat(
            found.strips().stream().mapToInt(strip -> ((SparseCosts) strip).values().length).sum())
        .isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource
  void faultsNameThePair(Form form) {
    for (Double bad : Arrays.asList(Double.NaN, null, Double.NEGATIVE_INFINITY)) {
      Given.cost(stock.table(form, EDGES, row("a", "x", 1.0), row("b", "y", bad)))
          .isRefused("from 'b' to 'y'");
    }
    Given.cost(
            stock.table(form, EDGES, row("a", "x", 1.0), row("a", "y", 1.0), row("a", "x", 1e32)))
        .isRefused("from 'a' to 'x'", "more than once");
    Given.cost(stock.table(form, EDGES, row("a", null, 1.0))).isRefused("target is missing", "'a'");
    Given.cost(stock.table(form, EDGES)).isRefused("no rows");
    Given.cost(stock.table(form, "source int, target int, price int", row(1, 2, 3)))
        .isRefused("'price'", "'cost'");
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 60})
  void stripsDoNotDependOnOrderOrPartitions(int targets) {
    Random random = new Random(targets);
    Map<String, Double> expected = new TreeMap<>();
    List<Row> rows = new ArrayList<>();
    for (int k = 0; k < 300; k++) {
      Row edge = row("s" + random.nextInt(30), "t" + random.nextInt(targets), random.nextDouble());
      if (expected.putIfAbsent(edge.get(0) + ">" + edge.get(1), edge.getDouble(2)) == null) {
        rows.add(edge);
      }
    }
    Found first = Given.cost(stock.table(Form.CSV, EDGES, rows.toArray(Row[]::new))).read();
    assertThat(first.pairs()).isEqualTo(expected);
    for (RowCursor row = first.strips().get(0).cursor(); row.next(); ) {
      assertThat(Arrays.copyOf(row.columns(), row.length())).isSorted();
    }
    Collections.shuffle(rows, random);
    Row[] shuffled = rows.toArray(Row[]::new);
    Dataset<Row> spread = Stock.rows(EDGES, shuffled).repartition(5);
    for (Origin other :
        List.of(
            Stock.frame(spread), stock.parquet(spread), stock.table(Form.CSV, EDGES, shuffled))) {
      Found found = Stock.splitAt(500, Given.cost(other)::read);
      assertThat(found.sources()).isEqualTo(first.sources());
      assertThat(found.targets()).isEqualTo(first.targets());
      assertThat(found.strips()).usingRecursiveComparison().isEqualTo(first.strips());
    }
  }

  @Test
  void tablesGiveTheOrderAndMayHoldIdsOfAnotherType() {
    long large = (1L << 53) + 1;
    Origin edges =
        stock.table(
            Form.PARQUET,
            "Source bigint, TARGET bigint, cost int",
            row(large, large, 1),
            row(large - 1, large - 1, 2));
    Found found =
        Given.cost(edges)
            .source(stock.csv("id,weight\n%d,3\nidle,0\n%d,4".formatted(large, large - 1)))
            .read();
    assertThat(found.sources()).containsExactly("" + large, "idle", "" + (large - 1));
    assertThat(found.sourceWeights()).containsExactly(3, 0, 4);
    assertThat(found.targets()).containsExactly(large - 1, large);
    double never = Double.POSITIVE_INFINITY;
    assertThat(found.costs()).isEqualTo(new double[][] {{never, 1}, {never, never}, {2, never}});
  }

  @Test
  void unknownIdsAreNamedWithTheLikelyCause() {
    Origin edges = stock.csv("from,to,distance\n7,x,1");
    Origin sources = stock.csv("id,weight\n7,1");
    Origin targets = stock.csv("id,weight\nx,1");
    Given.cost(edges).source(stock.csv("id,weight\n007,1")).isRefused("source '7'", "It has '007'");
    Given.cost(edges).target(stock.csv("id,weight\ny,1")).isRefused("target 'x'", "lacks");
    Given.cost(edges).source(targets).target(sources).isRefused("swapped");
  }

  @Test
  void idsThatLookAlikeAreNotPassedOverInSilence() {
    Given.cost(stock.csv("source,target,cost\nZ\u00fcrich,x,1\nZu\u0308rich,y,1"))
        .isRefused("two ways");
    Found found = Given.cost(stock.csv("source,target,cost\na,north,1\nb,NORTH,1")).read();
    assertThat(found.targets()).hasSize(2);
    assertThat(found.warnings()).contains("'north' and 'NORTH' count as two ids");
  }

  @Test
  void nothingStaysCached() {
    int before = LocalSpark.session().sparkContext().getPersistentRDDs().size();
    Given.cost(stock.csv("source,target,cost\na,x,1")).read();
    Given.cost(stock.csv("source,target,cost\na,x,1\na,x,1")).isRefused("more than once");
    assertThat(LocalSpark.session().sparkContext().getPersistentRDDs().size()).isEqualTo(before);
  }
}
