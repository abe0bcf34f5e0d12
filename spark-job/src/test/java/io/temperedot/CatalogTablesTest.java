package io.temperedot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.delta.sql.DeltaSparkSessionExtension;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.write.PlanTable;
import java.nio.file.Path;
import java.util.List;
import org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import scala.runtime.BoxedUnit;

/** Tables of Spark's own catalog, and Delta and Iceberg tables that their own libraries write. */
class CatalogTablesTest {
  private static final String ROWS =
      "VALUES ('a', 1D, 'n'), ('b', 2D, 'n'), ('c', 3D, 's'), ('d', 4D, 's')";

  private static final String EDGE = "SELECT 'a' source, 'x' target, 3 cost";

  /** The columns of a plan, in an order of their own. */
  private static final String PLAN =
      "SELECT 'plan' target, 'old' source, 9D cost, 1D mass, 1D tempered_mass";

  @TempDir static Path folder;
  private static SparkSession session;

  /** A session with the connectors, on the context that all tests share. */
  @BeforeAll
  static void connect() {
    LocalSpark.session();
    SparkSession.clearActiveSession();
    SparkSession shared = SparkSession.getDefaultSession().get();
    SparkSession.clearDefaultSession();
    session =
        SparkSession.builder()
            .withExtensions(
                extensions -> {
                  new DeltaSparkSessionExtension().apply(extensions);
                  new IcebergSparkSessionExtensions().apply(extensions);
                  return BoxedUnit.UNIT;
                })
            .config(
                "spark.sql.catalog.spark_catalog",
                "org.apache.spark.sql.delta.catalog.DeltaCatalog")
            .config("spark.databricks.delta.snapshotPartitions", "1")
            .config("spark.sql.catalog.ice", "org.apache.iceberg.spark.SparkCatalog")
            .config("spark.sql.catalog.ice.type", "hadoop")
            .config("spark.sql.catalog.ice.warehouse", folder.resolve("ice").toString())
            .getOrCreate();
    SparkSession.setDefaultSession(shared);
    SparkSession.setActiveSession(session);
    session.sql("CREATE DATABASE lake LOCATION '" + folder.resolve("lake") + "'");
    session.sql("CREATE NAMESPACE ice.lake");
  }

  @AfterAll
  static void disconnect() {
    SparkSession.clearActiveSession();
  }

  @ParameterizedTest
  @CsvSource({
    "delta, lake.by_delta, lake/by_delta, region=n",
    "iceberg, ice.lake.by_iceberg, ice/lake/by_iceberg, data"
  })
  void aPartitionedTableIsItsCurrentVersionByNameAndByPath(
      String format, String name, String place, String inside) {
    Path path = folder.resolve(place);
    // A row is then deleted by a mark beside its file, where the format can do so.
    String marks =
        format.equals("delta")
            ? "'delta.enableDeletionVectors' = true"
            : "'write.delete.mode' = 'merge-on-read'";
    session.sql(
        "CREATE TABLE %s (id string, x double, region string) USING %s PARTITIONED BY (region) TBLPROPERTIES (%s)"
            .formatted(name, format, marks));
    session.sql("INSERT INTO " + name + " VALUES ('old', 9D, 'n'), ('a', 8D, 'w')");
    session.sql("INSERT OVERWRITE " + name + " SELECT /*+ COALESCE(1) */ * FROM " + ROWS);
    assertThat(sourceIds(among(path))).containsExactlyInAnyOrder("a", "b", "c", "d");

    session.sql("DELETE FROM " + name + " WHERE id = 'b'");
    for (Object location : List.of(path, "table:" + name)) {
      TemperedOt regions =
          among(location)
              .option("source-where", "region = 'n'")
              .option("target-where", "region = 's'");
      try (TransportResult result = regions.solve()) {
        assertThat(Samples.masses(result.plan())).containsOnlyKeys("a>c", "a>d");
        assertThat(result.summary().number("expected_cost")).isCloseTo((4 + 9) / 2.0, within(1e-5));
      }
    }
    for (Object part :
        List.of(path.resolve(inside), path + "/" + inside + "/*", path.getParent())) {
      assertThat(refusal(among(part))).contains("only its log");
    }
  }

  @Test
  void costsComeFromTheCatalogToo() {
    session.sql("CREATE TABLE lake.pairs USING orc AS SELECT 'a' source, 'x' target, 3 cost");
    session.sql(
        "CREATE TABLE ice.lake.blocks AS SELECT 0 block_row, 0 block_col, 1 n_rows, 1 n_cols, array(3D) values");
    for (String costs : List.of("table:lake.pairs", "table:ice.lake.blocks")) {
      try (TransportResult result = TemperedOt.on(session).cost(costs).t(1).lambda(1).solve()) {
        assertThat(result.summary().number("expected_cost")).isCloseTo(3, within(1e-9));
      }
    }
    assertThat(refusal(among("table:lake.absent")))
        .contains("table:lake.absent", "cannot be found");
    assertThat(refusal(among("table:no such"))).contains("table:no such");
  }

  @ParameterizedTest
  @CsvSource({"parquet, lake.plan", "delta, lake.delta_plan", "iceberg, ice.lake.plan"})
  void anOutputTableIsReplacedOnlyOnSuccess(String format, String name) {
    session.sql("CREATE TABLE %s USING %s AS SELECT 'precious' note".formatted(name, format));
    TemperedOt one = saving(name, EDGE);
    assertThat(refusal(one)).contains("holds no plan", "--overwrite");
    one.option("overwrite", true).solve().close();
    assertThat(Samples.masses(session.table(name))).containsOnlyKeys("a>x");

    Assertions.assertThrows(
        TransportException.class,
        saving(name, "SELECT 'b' source, 'x' target, double('inf') cost")::solve);
    try (SparkWorkers workers = new SparkWorkers(session)) {
      Dataset<Row> torn =
          session.range(1).selectExpr("string(raise_error(concat('torn', id))) source");
      assertThatThrownBy(() -> new PlanTable(workers, name).replace(torn))
          .hasStackTraceContaining("torn0");
    }
    assertThat(Samples.masses(session.table(name))).containsOnlyKeys("a>x");

    saving(name, "SELECT 7 source, 'y' target, 3 cost").solve().close();
    assertThat(Samples.masses(session.table(name))).containsOnlyKeys("7>y");
    assertThat(
            session
                .sql("DESCRIBE EXTENDED " + name)
                .where("col_name = 'Provider'")
                .first()
                .getString(1))
        .isEqualTo(format);
    assertThat(session.sql("SHOW TABLES IN lake LIKE '*_new_*|*_old_*'").count()).isZero();
    assertThat(refusal(one.cost("table:" + name))).contains("is also --cost");
  }

  @Test
  void anOutputTableIsCreatedIfItsDatabaseIsThere() {
    for (String name : List.of("lake.fresh", "ice.lake.fresh")) {
      saving(name, EDGE).solve().close();
      assertThat(session.table(name).first().toString()).isEqualTo("[a,x,1.0,1.0,3.0]");
    }
    assertThat(refusal(saving("nowhere.plan", EDGE))).contains("database");
    assertThat(refusal(saving("lake.a b", EDGE))).contains("--output-table");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "history | , 'monday' day | PARTITIONED BY (day) | \"\"",
        "noted   | , 'kept' note  | \"\"                 | \"\"",
        "by_day  | , 'monday' day | PARTITIONED BY (day) | day"
      },
      quoteCharacter = '"')
  void onlyATableOfExactlyOnePlanIsReplacedUnasked(
      String table, String more, String partitions, String by) {
    String name = "lake." + table;
    session.sql("CREATE TABLE %s USING parquet %s AS %s%s".formatted(name, partitions, PLAN, more));
    TemperedOt saving = saving(name, EDGE + ", 'tuesday' day");
    assertThat(refusal(by.isEmpty() ? saving : saving.by(by)))
        .contains("holds no plan", "--overwrite");
    assertThat(Samples.masses(session.table(name))).containsOnlyKeys("old>plan");
  }

  @Test
  void aPlanWithGroupsReplacesItsLike() {
    session.sql("CREATE TABLE lake.grouped USING parquet AS " + PLAN + ", 'n' Region");
    saving("lake.grouped", EDGE + ", 's' region").by("region").solve().close();
    assertThat(session.table("lake.grouped").first().toString()).isEqualTo("[s,a,x,1.0,1.0,3.0]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"orc", "delta"})
  void anExternalTableKeepsItsLocationAndFormat(String format) {
    String name = "lake.external_" + format;
    String location = folder.resolve("outside " + format).toString();
    session.sql(
        "CREATE TABLE %s USING %s LOCATION '%s' AS %s".formatted(name, format, location, PLAN));
    try (SparkWorkers workers = new SparkWorkers(session)) {
      Dataset<Row> torn =
          session
              .range(1)
              .selectExpr(
                  "string(raise_error(concat('torn', id))) source",
                  "'x' target",
                  "1D mass",
                  "1D tempered_mass",
                  "3D cost");
      assertThatThrownBy(() -> new PlanTable(workers, name).replace(torn))
          .hasStackTraceContaining("torn0");
    }
    assertThat(Samples.masses(session.table(name))).containsOnlyKeys("old>plan");

    saving(name, EDGE).solve().close();
    assertThat(Samples.masses(session.table(name))).containsOnlyKeys("a>x");
    assertThat(session.sql("SHOW TABLES IN lake LIKE '*_old_*'").count()).isZero();
    session.sql("DROP TABLE " + name);
    Row link =
        session.read().format(format).load(location).select("source", "target", "cost").first();
    assertThat(link.toString()).isEqualTo("[a,x,3.0]");
  }

  @Test
  void aCatalogThatCannotRenameHasItsTableRefilledOrRefused() {
    String client = "hive.metastore.client.factory.class";
    session.sql("CREATE TABLE lake.glued USING parquet TBLPROPERTIES (team = 'ours') AS " + PLAN);
    session.sql("CREATE TABLE lake.glued_notes USING parquet AS SELECT 'precious' note");
    session.conf().set(client, "AWSGlueDataCatalogHiveClientFactory");
    try {
      saving("lake.glued", EDGE).solve().close();
      assertThat(refusal(saving("lake.glued_notes", EDGE).overwrite(true))).contains("Drop it");
    } finally {
      session.conf().unset(client);
    }
    assertThat(Samples.masses(session.table("lake.glued"))).containsOnlyKeys("a>x");
    assertThat(session.sql("SHOW TBLPROPERTIES lake.glued ('team')").first().getString(1))
        .isEqualTo("ours");
  }

  @Test
  void aTableThatTheCatalogHasForgottenIsRefusedBeforeSolving() {
    Path left = folder.resolve("lake/forgotten");
    session.sql(PLAN).write().parquet(left.toString());
    Path output = folder.resolve("forgotten-output");
    TemperedOt saving =
        saving("lake.Forgotten", EDGE)
            .output(output.toString())
            .progress((phase, iteration, error) -> Assertions.fail("It began to " + phase));
    assertThat(refusal(saving)).contains(left.toString(), "metastore");
    assertThat(output.resolve("_FAILED.json")).exists();
    assertThat(output.resolve("_SUCCESS")).doesNotExist();
  }

  private static TemperedOt among(Object location) {
    return TemperedOt.on(session)
        .source(location.toString())
        .target(location.toString())
        .t(1)
        .lambda(0.1);
  }

  private static TemperedOt saving(String table, String edges) {
    return TemperedOt.on(session)
        .cost(session.sql(edges))
        .t(1)
        .lambda(1)
        .option("output-table", table);
  }

  private static List<Object> sourceIds(TemperedOt transport) {
    try (TransportResult result = transport.solve()) {
      return result.sources().collectAsList().stream().map(row -> row.get(0)).toList();
    }
  }

  private static String refusal(TemperedOt transport) {
    Summary summary = Assertions.assertThrows(TransportException.class, transport::solve).summary();
    assertThat(summary.status()).as(summary.message()).isEqualTo("invalid_input");
    return summary.message();
  }
}
