package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.fixture;
import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.input.Origin;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Which column is taken for what, and what is said when that is a guess. */
class ColumnRolesTest extends WithStock {
  private static final double[][] POINTS = {{1.5, 4}, {2.5, 6}, {3.5, 5}};

  @Test
  void aWeightColumnIsBlamedOnTheTableThatLacksIt() {
    Origin depots = stock.csv("id,stock,lat,lon\na,5,52,13");
    Origin shops = stock.csv("id,demand,lat,lon\nb,5,48,2");
    Function<String, Given> weights =
        names -> Given.points(depots, shops).metric(Metric.HAVERSINE).columns(null, names);
    weights.apply("demand,stock").isRefused("look swapped", "--weight-column stock,demand");
    weights.apply("stock,demnd").isRefused(shops.name() + " has no column 'demnd'");
    weights.apply("stok,demand").isRefused(depots.name() + " has no column 'stok'");
    assertThat(weights.apply("stock").read().warnings())
        .contains(shops.name(), "equal", "--weight-column stock,");
    Found oneSided = weights.apply("stock,").read();
    assertThat(oneSided.targetWeights()).containsExactly(1);
    assertThat(oneSided.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "named-numbers, 1001 1007 1003",
    "named-text, a b c",
    "unnamed-numbers, 7 3 9",
    "named-range, 10 20 30",
    "unnamed-range, 5 4 3",
    "default, 0 1 2",
    "levels, n/1 n/2 s/1",
    "of-coordinates, 0 1 2"
  })
  void aPandasIndexIsTheId(String kind, String ids) {
    Found found = itself(fixture("index-" + kind)).read();
    assertThat(found.sources()).map(Object::toString).containsExactly(ids.split(" "));
    assertThat(found.points().sources()).isEqualTo(POINTS);
    assertThat(found.warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aKeyIsTheIdAndNoCoordinate(Form form) {
    for (String key : List.of("customer_id", "CustomerID", "store_no")) {
      Found found =
          itself(
                  stock.table(
                      form,
                      key + " int, x double, y double",
                      row(1001, 0.9, 0.2),
                      row(5002, 0.1, 0.8)))
              .read();
      assertThat(found.sources()).map(Object::toString).containsExactly("1001", "5002");
      assertThat(found.points().sources()).isEqualTo(new double[][] {{0.9, 0.2}, {0.1, 0.8}});
      assertThat(found.warnings()).isEmpty();
    }
    Origin repeated =
        stock.table(form, "x int, region_id int, paid int", row(1, 7, 1), row(2, 7, 0));
    Found found = itself(repeated).read();
    assertThat(found.sourceRows())
        .containsExactly(List.of(0L, 0.5, 1.0, 1.0), List.of(1L, 0.5, 2.0, 0.0));
    assertThat(found.warnings()).contains("'region_id'", "--features x,paid,region_id");
    assertThat(itself(repeated).columns(null, null, "region_id").read().points().sources()[0])
        .containsExactly(7);
  }

  @Test
  void costsThatDoNotKnowAKeyGoByTheOrderOfTheRows() {
    Origin keyed = stock.csv("store_id,weight\n70,1\n50,3");
    Found counted = Given.cost(stock.csv("source,target,cost\n0,x,5\n1,x,6")).source(keyed).read();
    assertThat(counted.sourceRows()).containsExactly(List.of(0L, 1.0), List.of(1L, 3.0));
    assertThat(counted.warnings()).contains("positions");
    Found bare = Given.cost(stock.csv("5,1\n6,2")).source(keyed).read();
    assertThat(bare.pairs()).containsEntry("70>0", 5.0);
    assertThat(bare.warnings()).contains("order of its rows");
    assertThat(Given.cost(stock.csv(",x\na,5\nb,6")).source(keyed).read().sourceRows())
        .containsExactly(List.of("a", 1.0), List.of("b", 3.0));
    for (String costs : List.of("source,target,cost\n50,x,5\n70,x,6", "id,x\n50,5\n70,6")) {
      Found known = Given.cost(stock.csv(costs)).source(keyed).read();
      assertThat(known.sourceRows())
          .containsExactlyInAnyOrder(List.of("50", 3.0), List.of("70", 1.0));
      assertThat(known.pairs()).containsEntry("50>x", 5.0);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "zip | 94110 | 10001 | looks like a code | --features x,y",
        "district | 02139 | 02140 | looks like a code | --features x,y",
        "population | 4 | 3 | looks like a weight | --weight-column population",
        "income | 52000 | 31000 | nearly all the cost | --features"
      })
  void aDoubtfulCoordinateGetsAWarningThatNamingSettles(
      String column, String first, String second, String doubt, String option) {
    Origin table =
        stock.csv("id,x,y,%s\na,0.9,0.2,%s\nb,0.1,0.8,%s".formatted(column, first, second));
    Found found = itself(table).read();
    assertThat(found.points().sources()[0]).containsExactly(0.9, 0.2, Double.parseDouble(first));
    assertThat(found.loaded().warnings())
        .singleElement()
        .asString()
        .contains("'" + column + "'", doubt, option);
    assertThat(itself(table).columns(null, null, "x", "y", column).read().warnings()).isEmpty();
  }

  @Test
  void aDistinctFirstColumnIsTheId() {
    Origin zips =
        stock.csv("zip_code,latitude,longitude,city\n00501,40.9,-72.6,Holt\n00544,40.9,-72.6,Holt");
    Origin airports =
        stock.csv("iata,name,latitude,longitude\n19A,Jackson,34.1,-83.5\n1A7,Jackson,36.3,-85.6");
    for (Metric metric : List.of(Metric.HAVERSINE, Metric.EUCLIDEAN)) {
      Found found = Given.points(zips, airports).metric(metric).read();
      assertThat(found.sources()).containsExactly("00501", "00544");
      assertThat(found.targets()).containsExactly("19A", "1A7");
      assertThat(found.points().sources()[0]).containsExactly(40.9, -72.6);
    }
    assertThat(itself(stock.csv("x,y\n007,012\n009,011")).read().points().sources()[0])
        .containsExactly(7, 12);
    assertThat(itself(stock.csv("iata,name,x\n19A,Jackson,1\n1A7,Sylva,2")).read().sources())
        .containsExactly("Jackson", "Sylva");
    itself(stock.csv("state,name,x\nGA,Jackson,1\nGA,Jackson,2"))
        .isRefused("'Jackson'", "more than once");
  }

  @ParameterizedTest
  @EnumSource
  void truthValuesAreZeroAndOneAndTextGetsAdvice(Form form) {
    Origin table =
        stock.table(
            form,
            "id string, x int, smoker boolean, sex string",
            row("a", 3, true, "F"),
            row("b", 4, false, "M"));
    assertThat(itself(table).columns(null, null, "x", "smoker").read().points().sources())
        .isEqualTo(new double[][] {{3, 1}, {4, 0}});
    assertThat(itself(table).read().warnings()).contains("'smoker'", "--features x,smoker");
    itself(table).columns(null, null, "x", "sex").isRefused("'sex'", "holds text", "0 and 1");
  }

  @Test
  void geometriesArePoints() {
    String hex = "0101000000" + "0000000000000440" + "0000000000001840";
    Origin text = stock.csv("id,place\na,POINT (1.5 4)\nb," + hex + "\nc,SRID=4326;point(3.5 5)");
    for (Origin table : List.of(text, fixture("geo-wkb"), fixture("geo-native"))) {
      assertThat(itself(table).read().points().sources()).isEqualTo(POINTS);
      assertThat(itself(table).metric(Metric.HAVERSINE).read().points().sources()[0])
          .containsExactly(4, 1.5);
    }
    Origin binary =
        stock.table(Form.FRAME, "site binary, n int", row(HexFormat.of().parseHex(hex), 1));
    Origin named = stock.table(Form.PARQUET, "site string, n int", row("POINT (2.5 6)", 1));
    assertThat(Given.points(binary, named).columns(null, null, "site").read().points())
        .satisfies(
            points ->
                assertThat(points.sources())
                    .isEqualTo(points.targets())
                    .isEqualTo(new double[][] {{2.5, 6}}));
    assertThat(Given.points(text, stock.csv("lat,lon\n4,1.5")).read().points().targets()[0])
        .containsExactly(1.5, 4);
    assertThat(itself(stock.csv("geometry,area\nPOINT (1 2),5")).read().warnings())
        .contains("--features geometry");
  }

  @Test
  void whatIsNoPointIsRefused() {
    String start = "id,geometry\na,POINT (1 2)\nb,POINT (2 3)\nc,";
    itself(stock.csv(start + "\"LINESTRING (0 0, 1 1)\""))
        .isRefused("line 4", "LineString", "centroid");
    itself(stock.csv(start + "POINT (1)")).isRefused("line 4", "'POINT (1)'");
    itself(stock.csv(start + "POINT EMPTY")).isRefused("line 4", "'c'", "empty");
    Given.points(fixture("geo-wkb"), fixture("geo-projected")).isRefused("EPSG:4326", "EPSG:3857");
    Given.points(fixture("geo-wkb"), stock.csv("age,income\n1,2")).isRefused("'age'", "'lon'");
  }

  @Test
  void messagesNameTheCause() {
    for (String totals : List.of("Total,3,105.5,23", "Total,3,,")) {
      itself(stock.csv("id,weight,lat,lon\na,1,52,13\nb,2,53.5,10\n" + totals))
          .metric(Metric.HAVERSINE)
          .isRefused("line 4", "row of totals");
    }
    itself(stock.csv("id,x,y\na,0.9,NA\nb,1,2")).isRefused("line 2", "'y' is missing");
    Given.cost(stock.csv("origin,destination,count\nABE,ATL,853"))
        .isRefused("without a cost column", "'count'");
  }

  @ParameterizedTest
  @EnumSource
  void bothSidesCanComeFromOneTable(Form form) {
    Origin people =
        stock.table(
            form,
            "id string, treated int, age double, `home town` string",
            row("a", 1, 30.5, "x"),
            row("b", 0, 30.25, "x"),
            row("c", 1, 30.0, "x"),
            row("d", 0, 61.0, "y"),
            row("e", 1, 40.0, "x"));
    Found found =
        Given.points(
                where(people, "Treated = 1 AND age > 30"),
                where(people, "treated = 0 AND `home town` = 'x' OR id = 'd'"))
            .read();
    assertThat(found.sourceRows())
        .containsExactly(List.of("a", 0.5, 30.5), List.of("e", 0.5, 40.0));
    assertThat(found.targets()).containsExactly("b", "d");
    assertThat(found.notes()).contains("not used: 'treated'");
    Given.points(where(people, "treatd = 1"), people)
        .isRefused("--source-where", "treatd", "'treated'");
    Given.points(where(people, "age >"), people).isRefused("--source-where 'age >'");
    Given.points(where(people, "age > 99"), people).isRefused("no rows", "condition");
  }

  @Test
  void aConditionSeesWhatCsvTextStandsFor() {
    Origin table =
        stock.csv(
            "id;x;zip;on\na;1,5;02139;TRUE\nb;1.000,5;02140;true\nc;2,5;94110;True\nd;7;02141;false\ne;?;1;false");
    Origin chosen = where(table, "zip LIKE '02%' AND `on`");
    assertThat(itself(chosen).columns(null, null, "x").read().sourceRows())
        .containsExactly(List.of("a", 0.5, 1.5), List.of("b", 0.5, 1000.5));
    itself(where(table, "x > 2")).isRefused("line 6", "'x'", "'?'");
  }

  private static Origin where(Origin table, String condition) {
    return new Origin.Filtered(table, "--source-where", condition);
  }
}
