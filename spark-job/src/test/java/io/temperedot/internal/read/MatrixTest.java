package io.temperedot.internal.read;

import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.read.block.Blocks;
import io.temperedot.internal.read.input.Origin;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** CSV matrices, and how tables are matched to a matrix. */
class MatrixTest extends WithStock {
  private static final String LABELLED = ",x,007\na,1,2\nb,3,inf\nc,1e32,6";
  private static final String BARE = "1,2\n3,4\n5,6";

  @ParameterizedTest
  @CsvSource({"1,1", "1,9", "9,1", "23,5", "5,23"})
  void anyShapeIsReadInParts(int n, int m) {
    Random random = new Random(n + m);
    double[][] costs =
        Stream.generate(() -> random.doubles(m).toArray()).limit(n).toArray(double[][]::new);
    String text =
        Arrays.stream(costs)
            .map(row -> Arrays.toString(row).replaceAll("[\\[\\]]", ""))
            .collect(Collectors.joining("\r\n"));
    Found found = Stock.splitAt(250, Given.cost(stock.csv(text))::read);
    assertThat(found.costs()).isEqualTo(costs);
    assertThat(found.transposed()).isEqualTo(m > n);
    assertThat(found.sources()).startsWith(0L).hasSize(n);
  }

  @Test
  void tablesAreMatchedToLabelsById() {
    Found found =
        Given.cost(stock.csv(LABELLED))
            .source(stock.csv("id,weight\nc,30\na,10\nb,20"))
            .target(stock.csv("weight\n25\n35"))
            .read();
    assertThat(found.pairs()).isEqualTo(Map.of("a>x", 1.0, "a>007", 2.0, "b>x", 3.0, "c>007", 6.0));
    assertThat(found.sourceRows())
        .containsExactly(List.of("a", 10.0), List.of("b", 20.0), List.of("c", 30.0));
    assertThat(found.targetWeights()).containsExactly(25, 35);
  }

  @Test
  void faultsInLabelsAndCellsAreNamed() {
    Origin matrix = stock.csv(LABELLED);
    Given.cost(matrix).source(stock.csv("id\na\nb\nd")).isRefused("source 'c'", "lacks");
    Given.cost(matrix).source(stock.csv("id\na\nb\nc\nd")).isRefused("source 'd'", "lacks");
    Given.cost(stock.csv(",x,x\na,1,2")).isRefused("'x'", "more than once");
    Given.cost(stock.csv(",x,y\na,1,2\na,3,4")).isRefused("'a'", "more than once");
    Given.cost(stock.csv(",x,y\na,1,2\nb,NaN,4")).isRefused("line 3", "from 'b' to 'x'");
    Given.cost(stock.csv(",x,y\na,1,\nb,3,4")).isRefused("line 2", "from 'a' to 'y'", "inf");
    Given.cost(stock.csv("1,2\n3\n5,6")).isRefused("line 2");
    Given.cost(stock.csv(",x,y\na,1,2\nb,3,4\nTotal,4,6")).isRefused("row", "'Total'");
    Given.cost(stock.csv(",x,y,Sum\na,1,2,3\nb,3,4,7")).isRefused("column", "'Sum'");
    Given.cost(stock.csv("id,lat,lon\na,1,2")).isRefused("--source");
  }

  @Test
  void aFirstRowOrColumnThatCouldBeDataIsNotGuessed() {
    Origin zips = stock.csv("zip,10,20\n1,5,6");
    Given.cost(zips).isRefused("--header");
    assertThat(Given.cost(zips).header(true).read().pairs())
        .isEqualTo(Map.of("1>10", 5.0, "1>20", 6.0));
    assertThat(Given.cost(stock.csv("a,1,2\nb,5,6")).header(false).read().sources())
        .containsExactly("a", "b");
    Given.cost(stock.csv("north,south\n1,2\n3,4")).isRefused("'north'", "ids or costs");
    Given.cost(stock.csv("0,1,2\n0.5,1.5,2.5")).isRefused("pandas");
    Given.cost(stock.csv(",2,3\n0.25,7,1\n4,12,5")).isRefused("header or data");
    Given.cost(stock.csv(",2,3\n5,7,1\n4,12,5")).isRefused("header or data");
    for (String labelled :
        List.of(",80,12\n80,0,1\n12,1,0", ",80,12\n7,0.5,1.5", ",80,12\na,1,2")) {
      assertThat(Given.cost(stock.csv(labelled)).read().targets()).containsExactly("80", "12");
    }
    Given.cost(stock.csv("1.5,oops,3\n4,5,6")).isRefused("'oops'");
    assertThat(Given.cost(stock.csv("0,1,2\n1,0,1")).read().costs()).hasDimensions(2, 3);
    assertThat(Given.cost(stock.csv(",0,1\n0,5,6")).read().pairs())
        .isEqualTo(Map.of("0>0", 5.0, "0>1", 6.0));
  }

  @Test
  void swappedSidesAreSuggestedForEveryMatrix() {
    Origin two = stock.csv("id,weight\n0,40\n1,60");
    Origin three = stock.csv("id,weight\n0,50\n1,30\n2,20");
    for (Origin costs : List.of(stock.csv(BARE), stock.csv(LABELLED), blocks())) {
      Given.cost(costs).source(two).target(three).isRefused("3 sources x 2 targets", "swapped");
    }
    Given.cost(blocks()).source(three).target(three).isRefused("3 rows", "2 targets");
  }

  @Test
  void idsOrAnIndexGivePositions() {
    for (Origin costs : List.of(stock.csv(BARE), blocks())) {
      Found found =
          Given.cost(costs)
              .source(stock.csv("id,index,weight\nc,2,30\na,0,10\nb,1,20"))
              .target(stock.csv("id,weight\n1,35\n0,25"))
              .read();
      assertThat(found.sources()).containsExactly("a", "b", "c");
      assertThat(found.sourceWeights()).containsExactly(10, 20, 30);
      assertThat(found.targetWeights()).containsExactly(25, 35);
      assertThat(found.pairs()).containsEntry("c>0", 5.0);

      Given.cost(costs)
          .target(stock.csv("id,index\na,0\nb,1000000000000"))
          .isRefused("'b'", "1000000000000", "limit");
      Given.cost(costs).target(stock.csv("id,index\na,1\nb,1")).isRefused("'a' and 'b'");
      Given.cost(costs).target(stock.csv("id\n2\n1")).isRefused("'2'", "'index'");
    }
  }

  @Test
  void namesGoByRowOrderBesideCsvButNeedAnIndexBesideBlocks() {
    Origin names = stock.csv("id,weight\nz,1\ny,2");
    Found found = Given.cost(stock.csv(BARE)).target(names).read();
    assertThat(found.targets()).containsExactly("z", "y");
    assertThat(found.warnings()).contains("order of its rows");
    Given.cost(blocks()).target(names).isRefused("'z'", "'index'");
  }

  @Test
  void convertedBlocksKeepIdsAndWeights() {
    Origin converted = stock.parquet(((Origin.Frame) blocks()).rows());
    String side = "index int, id string, weight double";
    Stock.rows(side, row(2, "c", 3.0), row(0, "a", 1.0), row(1, "b", 2.0))
        .write()
        .parquet(converted.name() + "/" + Blocks.SOURCES);
    Stock.rows(side, row(0, "x", 1.0), row(1, "007", 5.0))
        .write()
        .parquet(converted.name() + "/" + Blocks.TARGETS);
    Found found = Given.cost(converted).target(stock.csv("id,weight\n007,4\nx,2")).read();
    assertThat(found.pairs()).containsEntry("c>x", 5.0);
    assertThat(found.sourceWeights()).containsExactly(1, 2, 3);
    assertThat(found.targetWeights()).containsExactly(2, 4);
  }

  private static Origin blocks() {
    return Stock.frame(
        Stock.rows(
            "block_row int, block_col int, n_rows int, n_cols int, values array<double>",
            row(0, 0, 3, 2, List.of(1.0, 2.0, 3.0, 4.0, 5.0, 6.0))));
  }
}
