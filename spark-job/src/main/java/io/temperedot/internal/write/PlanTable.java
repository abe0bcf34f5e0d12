package io.temperedot.internal.write;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.store.ReadFailures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalog.Column;

/**
 * A table of a catalog that a plan is saved as. An earlier one stays until the new one is whole.
 */
public record PlanTable(SparkWorkers workers, String name) {
  private static final List<String> ENDS = List.of("source", "target");
  private static final List<String> AMOUNTS = List.of("mass", "tempered_mass", "cost");

  /**
   * The table that the options name, if any. Refuses one that could not or should not be replaced.
   */
  public static Optional<PlanTable> of(
      SparkWorkers workers, Options options, Consumer<String> notes) {
    Optional<PlanTable> table =
        options
            .text(Option.OUTPUT_TABLE)
            .map(
                given ->
                    new PlanTable(workers, given.replaceFirst("^" + Origin.CATALOG_PREFIX, "")));
    table.ifPresent(chosen -> chosen.check(options, notes));
    return table;
  }

  /** Saves the plan, in the format and at the location of the table that it replaces. */
  public void replace(Dataset<Row> plan) {
    workers.job(
        "save " + name,
        () -> {
          if (!workers.session().catalog().tableExists(name)) {
            plan.write().saveAsTable(name);
          } else if (staysInPlace()) {
            refill(plan);
          } else if (!replacedAtomically(plan)) {
            replaceByRenaming(plan);
          }
          return name;
        });
  }

  private void check(Options options, Consumer<String> notes) {
    SparkSession session = workers.session();
    try {
      List<String> parts = parts(name);
      String namespace = quoted(parts.subList(0, parts.size() - 1));
      String catalog = parts.size() > 2 ? parts.get(0) : session.catalog().currentCatalog();
      if (session.catalog().tableExists(name)) {
        checkReplaceable(options);
      } else if (!namespace.isEmpty() && !session.catalog().databaseExists(namespace)) {
        throw new InvalidInput(
            "%s %s is in a database that does not exist. Create it, or give another.",
            Option.OUTPUT_TABLE, name);
      } else if (catalog.equals("spark_catalog")) {
        checkFolderIsFree(
            namespace.isEmpty() ? quoted(List.of(session.catalog().currentDatabase())) : namespace,
            parts.get(parts.size() - 1));
      }
      if (session.conf().get("spark.sql.catalogImplementation").equals("in-memory")
          && session
              .conf()
              .get("spark.sql.catalog." + catalog, "builtin")
              .matches("builtin|.*DeltaCatalog")) {
        notes.accept(
            "This Spark has no metastore, so only this session will know the table " + name + ".");
      }
    } catch (AnalysisException | IOException thrown) {
      if (ReadFailures.isOfStore(thrown)) {
        throw new IllegalStateException("Could not look for the table " + name, thrown);
      }
      throw new InvalidInput(
          "%s %s is no table that can be written (%s). Give DB.NAME.",
          Option.OUTPUT_TABLE, name, ReadFailures.reason(thrown));
    }
  }

  /** Spark creates no table over files, such as a session without a metastore leaves behind. */
  private void checkFolderIsFree(String database, String table)
      throws AnalysisException, IOException {
    String home = workers.session().catalog().getDatabase(database).locationUri();
    if (home == null) {
      return;
    }
    Folder folder =
        Folder.at(Option.OUTPUT_TABLE.toString(), home, workers.hadoop())
            .child(table.toLowerCase(Locale.ROOT));
    if (!folder.entries().isEmpty()) {
      throw new InvalidInput(
          "%s %s is not in the catalog, but its folder %s holds files, as after a run without a"
              + " metastore. Give Spark a metastore, remove that folder, or give another table.",
          Option.OUTPUT_TABLE, name, folder);
    }
  }

  private void checkReplaceable(Options options) throws AnalysisException {
    String own = fullName(name);
    for (Option input : List.of(Option.COST, Option.SOURCE, Option.TARGET)) {
      if (options.text(input).map(Origin::at).orElse(null) instanceof Origin.Catalog table
          && workers.session().catalog().tableExists(table.identifier())
          && fullName(table.identifier()).equals(own)) {
        throw new InvalidInput(
            "%s %s is also %s. Give another table.", Option.OUTPUT_TABLE, name, input);
      }
    }
    if (workers.session().catalog().getTable(name).tableType().matches("VIEW|TEMPORARY")) {
      throw new InvalidInput("%s %s is a view. Give a table.", Option.OUTPUT_TABLE, name);
    }
    if (holdsOnePlan(options.list(Option.BY).stream().distinct().toList())) {
      return;
    }
    if (staysInPlace()) {
      throw new InvalidInput(
          "%s %s holds no plan: it has other columns, or partitions. As an external, Hive or Glue"
              + " table it can only be refilled. Drop it, or give another table.",
          Option.OUTPUT_TABLE, name);
    }
    if (!options.isOn(Option.OVERWRITE)) {
      throw new InvalidInput(
          "%s %s holds no plan: it has other columns, or partitions. Add %s to replace all of it,"
              + " or give another table.",
          Option.OUTPUT_TABLE, name, Option.OVERWRITE);
    }
  }

  /** Whether it is a table such as a run would save. A table of many plans has more to it. */
  private boolean holdsOnePlan(List<String> groups) throws AnalysisException {
    List<Column> columns = workers.session().catalog().listColumns(name).collectAsList();
    return columns.stream().noneMatch(Column::isPartition)
        && columns.stream()
            .filter(column -> AMOUNTS.contains(column.name()))
            .allMatch(column -> column.dataType().equals("double"))
        && sorted(columns.stream().map(Column::name))
            .equals(sorted(Stream.of(groups, ENDS, AMOUNTS).flatMap(List::stream)));
  }

  private static List<String> sorted(Stream<String> columns) {
    return columns.map(Names::plain).sorted().toList();
  }

  /**
   * Whether no new table can take this one's place. It would lose an external location or Hive's
   * format, and Glue's catalog cannot rename it.
   */
  private boolean staysInPlace() {
    String provider = provider().toLowerCase(Locale.ROOT);
    return !provider.matches("delta|iceberg")
        && (provider.equals("hive")
            || detail("Type").filter("EXTERNAL"::equals).isPresent()
            || workers.hadoop().getValByRegex("^hive\\..*factory\\.class$").values().stream()
                .anyMatch(client -> client.contains("Glue")));
  }

  /** Spark empties a table before it writes the new rows, so a copy is kept until they are in. */
  private void refill(Dataset<Row> plan) {
    SparkSession session = workers.session();
    String earlier = sibling("_old_");
    session.table(name).write().format("parquet").saveAsTable(earlier);
    try {
      insert(plan);
    } catch (Exception failure) { // Scala throws checked exceptions without declaring them.
      insert(session.table(earlier));
      session.sql("DROP TABLE " + earlier);
      throw failure;
    }
    session.sql("DROP TABLE " + earlier);
  }

  /** Spark inserts by position, and the table may have its columns in any order. */
  private void insert(Dataset<Row> rows) {
    List<String> given = List.of(rows.columns());
    Stream<String> ordered =
        Stream.of(workers.session().table(name).columns())
            .flatMap(own -> given.stream().filter(any -> Names.plain(any).equals(Names.plain(own))))
            .map(column -> quoted(List.of(column)));
    rows.selectExpr(ordered.toArray(String[]::new)).write().mode("overwrite").insertInto(name);
  }

  /** Delta and Iceberg swap a table in one commit. Spark's own formats refuse before they write. */
  private boolean replacedAtomically(Dataset<Row> plan) {
    try {
      plan.writeTo(name).using(provider()).createOrReplace();
      return true;
    } catch (Exception thrown) { // Scala throws AnalysisException without declaring it.
      String refusal =
          thrown instanceof AnalysisException ? String.valueOf(thrown.getMessage()) : "";
      // Some releases of Delta and Spark disagree on replacing a table by its name, but not by its
      // path.
      if (provider().equals("delta") && refusal.contains("does not support truncate")) {
        plan.write()
            .format("delta")
            .mode("overwrite")
            .option("overwriteSchema", true)
            .save(detail("Location").orElseThrow());
        workers.session().catalog().refreshTable(name);
        return true;
      }
      if (refusal.contains("REPLACE TABLE")) {
        return false;
      }
      throw thrown;
    }
  }

  /** Spark's own overwrite would drop the earlier table before it writes the new one. */
  private void replaceByRenaming(Dataset<Row> plan) {
    SparkSession session = workers.session();
    String staged = sibling("_new_");
    String earlier = sibling("_old_");
    try {
      plan.write().format(provider()).saveAsTable(staged);
      rename(name, earlier);
      try {
        rename(staged, name);
      } catch (Exception failure) { // Scala throws checked exceptions without declaring them.
        rename(earlier, name);
        throw failure;
      }
      session.sql("DROP TABLE " + earlier);
    } finally {
      session.sql("DROP TABLE IF EXISTS " + staged);
    }
  }

  private void rename(String from, String to) {
    List<String> parts = parts(to);
    // The new name must not have the catalog's.
    workers
        .session()
        .sql(
            "ALTER TABLE "
                + from
                + " RENAME TO "
                + quoted(parts.subList(Math.max(0, parts.size() - 2), parts.size())));
  }

  private String provider() {
    return detail("Provider")
        .orElseGet(() -> workers.session().conf().get("spark.sql.sources.default"));
  }

  /** Details follow the columns, of which one may have the same name. */
  private Optional<String> detail(String key) {
    return workers.session().sql("DESCRIBE TABLE EXTENDED " + name).collectAsList().stream()
        .filter(row -> row.getString(0).equals(key))
        .map(row -> row.getString(1))
        .reduce((column, detail) -> detail);
  }

  /** A name beside this one that no other run has. */
  private String sibling(String infix) {
    String suffix = infix + UUID.randomUUID().toString().substring(0, 8);
    List<String> parts = new ArrayList<>(parts(name));
    parts.set(parts.size() - 1, parts.get(parts.size() - 1) + suffix);
    return quoted(parts);
  }

  private String fullName(String identifier) throws AnalysisException {
    var table = workers.session().catalog().getTable(identifier);
    return (table.catalog() + Arrays.toString(table.namespace()) + table.name())
        .toLowerCase(Locale.ROOT);
  }

  /** The parts of a name that Spark has parsed, between the dots that are outside backticks. */
  private static List<String> parts(String identifier) {
    return List.of(identifier.split("\\.(?=([^`]*`[^`]*`)*[^`]*$)")).stream()
        .map(part -> part.strip().replaceFirst("^`(.*)`$", "$1"))
        .toList();
  }

  private static String quoted(List<String> parts) {
    return parts.stream().map(part -> "`" + part + "`").collect(Collectors.joining("."));
  }
}
