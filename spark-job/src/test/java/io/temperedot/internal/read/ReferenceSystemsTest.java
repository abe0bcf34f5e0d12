package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.fixture;
import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.input.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.types.MetadataBuilder;
import org.junit.jupiter.api.Test;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.PrecisionModel;
import org.locationtech.jts.io.WKBWriter;

/** Points are compared only within one coordinate reference system. */
class ReferenceSystemsTest extends WithStock {
  private static final String GEOGRAPHIC = "{\"type\": \"GeographicCRS\", \"name\": \"NAD83\"}";

  @Test
  void pointsOfDifferentSystemsAreRefused() {
    Given.points(text(25832, 500_000), text(3857, 500_000)).isRefused("EPSG:25832", "EPSG:3857");
    Given.points(binary(25832), described("EPSG:25833")).isRefused("EPSG:25832", "EPSG:25833");
    Given.points(described(zone("A", 9)), described(zone("B", 15))).isRefused("'A'", "'B'");
    Given.points(described(zone("A", 9)), described(GEOGRAPHIC)).isRefused("'A'", "'NAD83'");
    itself(stock.csv("id,geom\na,SRID=25832;POINT (1 2)\nb,SRID=25833;POINT (1 2)"))
        .isRefused("line 3", "25833", "EPSG:25832");
  }

  @Test
  void theFilesOfAFolderMustAgree() throws IOException {
    Path folder = Files.createDirectories(stock.fresh());
    for (String name : List.of("geo-projected", "geo-wkb")) {
      Files.copy(Path.of(fixture(name).name()), folder.resolve(name + ".parquet"));
    }
    itself(Stock.at(folder)).isRefused("geo-wkb.parquet", "EPSG:4326", "EPSG:3857");
    itself(Stock.at(folder)).metric(Metric.HAVERSINE).isRefused("one reference system");
  }

  @Test
  void whatCannotBeToldIsWarnedOf() {
    for (Origin other :
        List.of(described(zone("A", 9)), text(0, 500_000), stock.csv("lon,lat\n9,50"))) {
      assertThat(Given.points(binary(25832), other).read().warnings())
          .contains("EPSG:25832", "may not be comparable");
    }
    for (Origin other :
        List.of(text(25832, 500_000), described("epsg:25832"), stock.csv("x,y\n9,50"))) {
      assertThat(Given.points(binary(25832), other).read().warnings()).isEmpty();
    }
    assertThat(itself(described(zone("A", 9))).read().warnings()).isEmpty();
  }

  @Test
  void anySystemInDegreesIsWarnedOf() {
    for (Origin table : List.of(text(4269, -70), described(GEOGRAPHIC))) {
      assertThat(itself(table).read().warnings()).contains("differences of degrees");
    }
  }

  @Test
  void parquetsOwnGeometriesAreReadOrRefusedByName() {
    Given geometries = itself(fixture("geo-type"));
    if (LocalSpark.session().version().matches("(3|4\\.0)\\..*")) {
      geometries.isRefused("'place'", "GEOMETRY", "WKB");
    } else {
      assertThat(geometries.read().points().sources())
          .isEqualTo(new double[][] {{1.5, 4}, {2.5, 6}, {3.5, 5}});
      Given.points(fixture("geo-type"), fixture("geo-wkb")).isRefused("EPSG:3857", "EPSG:4326");
    }
  }

  private static String zone(String name, int meridian) {
    return "{\"type\": \"ProjectedCRS\", \"name\": \"%s\", \"conversion\": {\"parameters\": [{\"value\": %d}, {\"value\": 0.9996}]}}"
        .formatted(name, meridian);
  }

  private Origin text(int srid, int x) {
    return stock.csv("id,geom\na,SRID=%d;POINT (%d 40)".formatted(srid, x));
  }

  private Origin binary(int srid) {
    GeometryFactory factory = new GeometryFactory(new PrecisionModel(), srid);
    byte[] point = new WKBWriter(2, true).write(factory.createPoint(new Coordinate(500_000, 40)));
    return stock.table(Form.PARQUET, "id string, geom binary", row("a", point));
  }

  private static Origin described(String system) {
    return Stock.frame(
        Stock.rows("id string, site string", row("a", "POINT (500000 40)"))
            .withMetadata("site", new MetadataBuilder().putString("crs", system).build()));
  }
}
