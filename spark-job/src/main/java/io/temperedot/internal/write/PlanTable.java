package io.temperedot.internal.write;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.store.ReadFailures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A table of a catalog that a plan is saved as. An earlier one stays until the new one is whole.
 */
public record PlanTable(SparkWorkers workers, String name) {
  private static final List<String> PLAN_COLUMNS =
      List.of("source", "target", "mass", "tempered_mass", "cost");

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

  /** Saves the plan, in the format of the table that it replaces. */
  public void replace(Dataset<Row> plan) {
    workers.job(
        "save " + name,
        () -> {
          if (!workers.session().catalog().tableExists(name)) {
            plan.write().saveAsTable(name);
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
      if (session.catalog().tableExists(name)) {
        checkReplaceable(options);
      } else if (!namespace.isEmpty() && !session.catalog().databaseExists(namespace)) {
        throw new InvalidInput(
            "%s %s is in a database that does not exist. Create it, or give another.",
            Option.OUTPUT_TABLE, name);
      }
      if (session.conf().get("spark.sql.catalogImplementation").equals("in-memory")
          && session
              .conf()
              .get(
                  "spark.sql.catalog."
                      + (parts.size() > 2 ? parts.get(0) : session.catalog().currentCatalog()),
                  "builtin")
              .matches("builtin|.*DeltaCatalog")) {
        notes.accept(
            "This Spark has no metastore, so only this session will know the table " + name + ".");
      }
    } catch (Exception thrown) { // Scala throws AnalysisException without declaring it.
      if (thrown instanceof AnalysisException && !ReadFailures.isOfStore(thrown)) {
        throw new InvalidInput(
            "%s %s is no table that can be written (%s). Give DB.NAME.",
            Option.OUTPUT_TABLE, name, ReadFailures.reason(thrown));
      }
      throw thrown;
    }
  }

  private void checkReplaceable(Options options) {
    String own = fullName(name);
    for (Option input : List.of(Option.COST, Option.SOURCE, Option.TARGET)) {
      if (options.text(input).map(Origin::at).orElse(null) instanceof Origin.Catalog table
          && workers.session().catalog().tableExists(table.identifier())
          && fullName(table.identifier()).equals(own)) {
        throw new InvalidInput(
            "%s %s is also %s. Give another table.", Option.OUTPUT_TABLE, name, input);
      }
    }
    if (describe(name).tableType().matches("VIEW|TEMPORARY")) {
      throw new InvalidInput("%s %s is a view. Give a table.", Option.OUTPUT_TABLE, name);
    }
    if (!List.of(workers.session().table(name).columns()).containsAll(PLAN_COLUMNS)
        && !options.isOn(Option.OVERWRITE)) {
      throw new InvalidInput(
          "%s %s exists, and holds no plan. Add %s to replace it, or give another table.",
          Option.OUTPUT_TABLE, name, Option.OVERWRITE);
    }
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
    String run = UUID.randomUUID().toString().substring(0, 8);
    String staged = sibling("_new_" + run);
    String earlier = sibling("_old_" + run);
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

  private String sibling(String suffix) {
    List<String> parts = new ArrayList<>(parts(name));
    parts.set(parts.size() - 1, parts.get(parts.size() - 1) + suffix);
    return quoted(parts);
  }

  private String fullName(String identifier) {
    var table = describe(identifier);
    return (table.catalog() + Arrays.toString(table.namespace()) + table.name())
        .toLowerCase(Locale.ROOT);
  }

  private org.apache.spark.sql.catalog.Table describe(String identifier) {
    try {
      return workers.session().catalog().getTable(identifier);
    } catch (AnalysisException absent) {
      throw new InvalidInput(
          "Spark cannot open the table %s (%s).", identifier, ReadFailures.reason(absent));
    }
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
