package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.SideTables;
import io.temperedot.internal.read.table.Remarks;
import java.sql.Date;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Columns and rows whose role is easily mistaken, and what is said of them. */
class ColumnGuessesTest extends WithStock {
  private static final String ROUTES = "source,target,cost\na,x,1\na,y,4\nb,x,4\nb,y,1";

  @ParameterizedTest
  @EnumSource
  void aFeatureHasNoOtherRoleByItsName(Form form) {
    Origin patients =
        stock.table(form, "age int, weight int, target int", row(60, 78, 1), row(37, 69, 1));
    Found named = itself(patients).columns(null, null, "weight", "target").read();
    assertThat(named.sourceRows())
        .containsExactly(List.of(0L, 0.5, 78.0, 1.0), List.of(1L, 0.5, 69.0, 1.0));
    assertThat(named.targets()).containsExactly(0L, 1L);
    assertThat(itself(patients).columns(null, "weight", "weight", "target").read().sourceWeights())
        .containsExactly(78, 69);
  }

  @Test
  void noneTurnsWeightsOff() {
    Origin patients = stock.csv("age,weight\n60,78\n37,69");
    Found off = itself(patients).columns(null, "none").read();
    assertThat(off.sourceRows())
        .containsExactly(List.of(0L, 0.5, 60.0, 78.0), List.of(1L, 0.5, 37.0, 69.0));
    assertThat(off.notes()).contains("'weight' gives no weights");
    assertThat(off.warnings()).isEmpty();
    Found oneSide = itself(patients).columns(null, "none,weight", "age").read();
    assertThat(oneSide.sourceWeights()).containsExactly(0.5, 0.5);
    assertThat(oneSide.targetWeights()).containsExactly(78, 69);
    assertThat(itself(stock.csv("x,none\n1,3\n2,4")).columns(null, "none").read().sourceWeights())
        .containsExactly(3, 4);
  }

  @ParameterizedTest
  @EnumSource
  void aColumnThatOnlyTellsTwoTablesApartIsLeftOut(Form form) {
    Origin treated =
        stock.table(form, "treat int, age int, site int", row(1, 30, 4), row(1, 40, 4));
    Origin controls =
        stock.table(form, "age int, treat int, site int", row(31, 0, 4), row(42, 0, 4));
    Found found = Given.points(treated, controls).read();
    assertThat(found.points().sources()).isEqualTo(new double[][] {{30, 4}, {40, 4}});
    assertThat(found.points().targets()).isEqualTo(new double[][] {{31, 4}, {42, 4}});
    assertThat(found.notes()).contains("'treat' has one value", "--features");
    assertThat(found.warnings()).isEmpty();
  }

  @Test
  void otherConstantCoordinatesStay() {
    Map<String, String> tables =
        Map.of(
            "x,y\n3,1\n4,1", "x,y\n5,0\n6,0",
            "age,smokes\n3,1", "age,smokes\n5,0\n6,0",
            "age,floor\n3,2\n4,2", "age,floor\n5,7\n6,7",
            "age,treat\n3,1\n4,1", "age,treat\n" + "5,0\n".repeat(1500) + "6,1");
    tables.forEach(
        (from, to) ->
            assertThat(
                    Stock.splitAt(4000, Given.points(stock.csv(from), stock.csv(to))::read)
                        .points()
                        .sources()[0])
                .as(from)
                .hasSize(2));
  }

  @Test
  void aLargeTableIsNotReadAgainToFindThatItsColumnsVary() {
    LongAccumulator seen = LocalSpark.session().sparkContext().longAccumulator();
    Dataset<Row> rows =
        LocalSpark.session()
            .range(0, 1000, 1, 4)
            .filter(
                (FilterFunction<Long>)
                    id -> {
                      seen.add(1);
                      return true;
                    })
            .selectExpr("id % 2 AS treat", "id AS age");
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      SideTables.open(workers, itself(Stock.frame(rows)).inputs(), Optional.empty(), new Remarks());
    }
    assertThat(seen.value()).isBetween(2L, 10L);
  }

  @ParameterizedTest
  @EnumSource
  void anEdgeListsOtherColumnsAreNoted(Form form) {
    Origin lanes =
        stock.table(
            form,
            "source string, target string, cost int, capacity int, time_min int",
            row("a", "x", 1, 2, 9));
    Found found = Given.cost(lanes).read();
    assertThat(found.notes()).contains("not used: 'capacity', 'time_min'");
    assertThat(found.warnings())
        .contains("'capacity'", "--cost-columns source,target,cost")
        .doesNotContain("time_min");
    Found named = Given.cost(lanes).costColumns("target", "1", "time_min").read();
    assertThat(named.pairs()).isEqualTo(Map.of("x>a", 9.0));
    assertThat(named.warnings()).isEmpty();
  }

  @Test
  void numbersThatWereProbablyMeantAsWeightsAreWarnedOf() {
    Given routes =
        Given.cost(stock.csv(ROUTES))
            .source(stock.csv("id,crates\na,9\nb,1"))
            .target(stock.csv("id,region_id,lat,lon\nx,1,5,6\ny,1,7,8"));
    assertThat(routes.read().loaded().warnings())
        .singleElement()
        .asString()
        .contains("'crates'", "--weight-column");
    assertThat(routes.columns(null, "none").read().warnings()).isEmpty();
    Given shops =
        Given.points(
                stock.csv("id,demand,staff,lat,lon\na,9,1,5,6"),
                stock.csv("id,capacity,lat,lon\nx,20,5,6"))
            .metric(Metric.HAVERSINE)
            .bound(Role.TARGET, "capacity");
    assertThat(shops.read().loaded().warnings())
        .singleElement()
        .asString()
        .contains("'demand'")
        .doesNotContain("staff");
    assertThat(shops.columns(null, "demand,").read().warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "70"})
  void theMarginsOfATableauAreTheWeights(String corner) {
    String rows = "North,4,6,9,30\nSouth,7,3,5,40\n";
    Origin tableau =
        stock.csv("plant,Leeds,York,Hull,Supply\n" + rows + "Demand,20,25,25," + corner);
    Found found = Stock.splitAt(20, Given.cost(tableau)::read);
    assertThat(found.costs()).isEqualTo(new double[][] {{4, 6, 9}, {7, 3, 5}});
    assertThat(found.sourceRows()).containsExactly(List.of("North", 30.0), List.of("South", 40.0));
    assertThat(found.targetWeights()).containsExactly(20, 25, 25);
    assertThat(Given.cost(tableau).source(stock.csv("id\nSouth\nNorth")).read().sourceWeights())
        .containsExactly(30, 40);
    Found tall = Given.cost(stock.csv(",x,Demand (t)\na,1,2\nb,3,4\nCapacity,6," + corner)).read();
    assertThat(tall.pairs()).isEqualTo(Map.of("a>x", 1.0, "b>x", 3.0));
    assertThat(tall.targetWeights()).containsExactly(6);
  }

  @Test
  void onlyMarginsAreWeights() {
    assertThat(Given.cost(stock.csv(",price,demand\nprice,0,2\ndemand,2,0")).read().costs())
        .hasDimensions(2, 2);
    Given.cost(stock.csv(",price,demand\nprice,0,2\ndemand,2,"))
        .isRefused("from 'demand' to 'demand'");
    Given.cost(stock.csv(",x,Supply\na,1,-2\nDemand,2,")).isRefused("'Supply'", "-2", "'a'");
  }

  @Test
  void aMatrixThatLooksLikeAnEdgeListIsWarnedOf() {
    Origin triples = stock.csv("1,101,9\n1,102,2\n2,101,8\n2,102,6");
    assertThat(Given.cost(triples).read().warnings()).contains("--cost-columns 1,2,3");
    Found pairs = Given.cost(triples).costColumns("1", "2", "3").read();
    assertThat(pairs.pairs())
        .isEqualTo(Map.of("1>101", 9.0, "1>102", 2.0, "2>101", 8.0, "2>102", 6.0));
    assertThat(pairs.warnings()).isEmpty();
    assertThat(Given.cost(stock.csv("4,6,9\n7,3,5\n4,3,8\n2,1,1")).read().warnings()).isEmpty();
    assertThat(Given.cost(stock.csv("user,offer_id,uplift\na,7,0.5")).read().warnings())
        .contains("edge list");
    Given.cost(triples).costColumns("1", "1", "3").isRefused("three different");
    Given.cost(triples).costColumns("1", "2", "4").isRefused("no column '4'", "--cost-columns");
    itself(triples).costColumns("1", "2", "3").isRefused("Give --cost");
  }

  @Test
  void anEdgeListOfTextIdsNeedsNoHeader() {
    assertThat(Given.cost(stock.csv("a,x,1\na,y,4\nb,x,3")).read().pairs())
        .isEqualTo(Map.of("a>x", 1.0, "a>y", 4.0, "b>x", 3.0));
    Given.cost(stock.csv("a,x,1\nb,y,4")).isRefused("--header false");
  }

  @ParameterizedTest
  @EnumSource
  void rowsThatMeetNeitherConditionAreCounted(Form form) {
    Origin trial =
        stock.table(
            form,
            "arm string, age int",
            row("treated", 1),
            row("control", 2),
            row("CONTROL", 3),
            row(null, 4));
    Found found =
        Given.points(where(trial, "arm = 'treated'"), where(trial, "arm = 'control'")).read();
    assertThat(found.notes()).contains("2 row(s) meet neither");
    assertThat(found.warnings()).contains("'CONTROL'", "lower(trim(");
    Found settled =
        Given.points(where(trial, "arm = 'treated'"), where(trial, "lower(arm) = 'control'"))
            .read();
    assertThat(settled.notes()).contains("1 row(s) meet neither");
    assertThat(settled.warnings()).isEmpty();
  }

  @Test
  void aConditionSeesWholeNumbersAsWhole() {
    Origin days =
        stock.csv("id,day,x\n101,20260115,0\n102,20260116,1\n103,20260201,2\n104,20260202,3");
    for (String condition :
        List.of(
            "day NOT LIKE '202601%'",
            "id NOT IN ('101','102')", "day div 100 = 202602", "id > 102")) {
      assertThat(itself(where(days, condition)).read().sources())
          .as(condition)
          .containsExactly("103", "104");
    }
    Origin lateFraction = stock.csv("x\n" + "1\n".repeat(1500) + "2.5");
    assertThat(
            itself(where(lateFraction, "abs(x) > 2"))
                .columns(null, null, "x")
                .read()
                .points()
                .sources())
        .isEqualTo(new double[][] {{2.5}});
  }

  @Test
  void aCalendarNumberWithMostOfTheVarianceIsWarnedOf() {
    assertThat(itself(stock.csv("x,y,year\n1,2,2015\n4,6,2024")).read().warnings())
        .contains("'year'", "calendar", "--features x,y");
    assertThat(itself(stock.csv("x,y,year\n1,2,2023\n4,6,2024")).read().warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void datesCountInDaysIfTheyAreNamed(Form form) {
    Origin visits =
        stock.table(
            form,
            "id string, age int, admitted date, seen timestamp_ntz",
            row("a", 40, Date.valueOf("1970-02-01"), LocalDateTime.parse("1970-01-03T18:00")));
    assertThat(itself(visits).columns(null, null, "admitted", "seen").read().points().sources()[0])
        .containsExactly(31, 2.75);
    Found unnamed = itself(visits).read();
    assertThat(unnamed.points().sources()[0]).containsExactly(40);
    assertThat(unnamed.notes()).contains("Dates", "--features age,admitted,seen");
  }

  @Test
  void aDayThatDoesNotExistIsRefused() {
    itself(stock.csv("id,day\na,2023-02-28\nb,2023-02-29"))
        .columns(null, null, "day")
        .isRefused("line 3", "'2023-02-29' is not a date");
  }

  @ParameterizedTest
  @ValueSource(strings = {" ", "\t", ";"})
  void theRowNamesOfRAreIds(String separator) {
    Origin table =
        stock.csv(
            "\"age\"_\"home town\"_\"x\"\n\"p 1\"_37_\"a b\"_1.5\n\"p 2\"_22_NA_2\n"
                .replace("_", separator));
    assertThat(itself(table).read().sourceRows())
        .containsExactly(List.of("p 1", 0.5, 37.0, 1.5), List.of("p 2", 0.5, 22.0, 2.0));
  }

  @Test
  void aNoteHidesNoCoordinate() {
    String pixels =
        IntStream.range(0, 20).mapToObj(k -> "pixel" + k).collect(Collectors.joining(","));
    Origin table = stock.csv("a,b,c,d,e,f,g,h," + pixels + ",outcome\n" + "1,".repeat(28) + "1");
    assertThat(itself(table).read().notes()).contains("'h', 'pixel0' to 'pixel19', 'outcome'");
  }

  @Test
  void idsThatAClientAddedAreNotCalledAColumn() {
    Dataset<Row> rows =
        Stock.rows("id int, x int", row(0, 5))
            .withMetadata("id", new MetadataBuilder().putString("ids", "positions").build());
    assertThat(itself(Stock.frame(rows)).read().notes())
        .contains("no id column")
        .doesNotContain("'id'");
    assertThat(itself(Stock.fixture("index-unnamed-range")).read().notes())
        .contains("ids from the index");
  }

  private static Origin where(Origin table, String condition) {
    return new Origin.Filtered(table, "--source-where", condition);
  }
}
