package io.temperedot.internal.read.format;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.store.Connectors;
import io.temperedot.internal.store.Listing;
import io.temperedot.internal.store.ReadFailures;
import io.temperedot.internal.store.TableLog;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.sources.DataSourceRegister;
import scala.util.Properties;

/** Tables that Spark opens without help: DataFrames, catalog tables and table formats. */
public final class SparkTables {
  /** No type or place is known beyond the DataFrame's. */
  private record Opened(String name, Dataset<Row> rows, Optional<String> fileFormat)
      implements Storage {
    @Override
    public Table open() {
      return Table.of(name, rows, this);
    }

    @Override
    public String addedIds(String column) {
      return Stream.of(rows.schema().fields())
          .filter(field -> field.name().equals(column) && field.metadata().contains("ids"))
          .map(field -> field.metadata().getString("ids"))
          .findFirst()
          .orElse("");
    }
  }

  private SparkTables() {}

  /** A caller's DataFrame, whose rows keep their order. */
  public static Storage frame(String name, Dataset<Row> rows) {
    return new Opened(name, rows, Optional.empty());
  }

  /** A table or a view of the session's catalogs. */
  public static Storage catalog(SparkWorkers workers, String name, String identifier) {
    String remedy =
        "Check the name, and that Spark is set up for its catalog: spark.sql.catalog.NAME, or"
            + " spark.sql.catalogImplementation=hive.";
    return new Opened(
        name,
        load(name, remedy, () -> workers.session().table(identifier)),
        Optional.of("a table's data"));
  }

  /** The current version of a Delta, Iceberg or Hudi table, through the user's connector. */
  static Storage logged(SparkWorkers workers, Listing listing) {
    TableLog log = listing.log().orElseThrow();
    SparkSession session = workers.session();
    String format = log.name().toLowerCase(Locale.ROOT);
    String scala = Properties.versionNumberString().replaceFirst("\\.\\d+$", "");
    String spark = session.version().replaceFirst("^(\\d+\\.\\d+).*", "$1");
    String connector =
        switch (log) {
          case DELTA ->
              "--packages io.delta:delta-spark_"
                  + scala
                  + ":VERSION --conf"
                  + " spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension --conf"
                  + " spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog";
          case ICEBERG ->
              "--packages org.apache.iceberg:iceberg-spark-runtime-%s_%s:VERSION"
                  .formatted(spark, scala);
          default ->
              "--packages org.apache.hudi:hudi-spark%s-bundle_%s:VERSION".formatted(spark, scala);
        };
    if (ServiceLoader.load(DataSourceRegister.class).stream()
        .noneMatch(source -> source.get().shortName().equals(format))) {
      throw new InvalidInput(
          "%s is %s, and this Spark has no connector for it. Before the command, give %s.",
          listing.name(), log, connector);
    }
    String remedy =
        log == TableLog.ICEBERG
            ? "If a catalog keeps this table, only the catalog knows its current version: give table:CATALOG.DB.NAME."
            : "Check that Spark is started with " + connector + ".";
    Supplier<Dataset<Row>> opening =
        () -> session.read().format(format).load(listing.root().toString());
    Map<String, String> settings =
        log == TableLog.ICEBERG ? icebergWithoutHive(session, listing) : Map.of();
    Dataset<Row> rows =
        SessionSettings.under(session, settings, () -> load(listing.name(), remedy, opening));
    return new Opened(listing.name(), rows, Optional.of("part of " + log));
  }

  /** Iceberg opens even a path through a catalog, and its default one needs Hive's classes. */
  private static Map<String, String> icebergWithoutHive(SparkSession session, Listing listing) {
    String catalog = "spark.sql.catalog.default_iceberg";
    return Connectors.hasHive() || session.conf().contains(catalog)
        ? Map.of()
        : Map.of(
            catalog,
            "org.apache.iceberg.spark.SparkCatalog",
            catalog + ".type",
            "hadoop",
            catalog + ".warehouse",
            listing.root().toString(),
            catalog + ".cache-enabled",
            "false");
  }

  /** Spark's refusal to open a table is the user's to mend, unless a store failed. */
  static Dataset<Row> load(String name, String remedy, Supplier<Dataset<Row>> opening) {
    try {
      return opening.get();
    } catch (Exception thrown) { // Scala throws AnalysisException without declaring it.
      boolean refused =
          thrown instanceof AnalysisException
              || ExceptionUtils.indexOfType(thrown, ClassNotFoundException.class) >= 0
              || thrown.getClass().getSimpleName().equals("NoSuchTableException");
      if (refused && !ReadFailures.isOfStore(thrown)) {
        throw new InvalidInput(
            "Spark cannot open %s (%s). %s", name, ReadFailures.reason(thrown), remedy);
      }
      throw thrown;
    }
  }
}
