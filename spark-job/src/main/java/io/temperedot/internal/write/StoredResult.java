package io.temperedot.internal.write;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.input.Tables;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.store.ReadFailures;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The output folder of an earlier solve, known to be complete and of a format that we read. */
public record StoredResult(Folder folder, JsonNode summary) {
  /**
   * Opens a result, or refuses it as {@link InvalidInput}.
   *
   * @param role what to call the location in a message
   */
  public static StoredResult open(String role, String location, Configuration hadoop) {
    Folder folder = Folder.at(role, location, hadoop);
    try {
      for (String needed : new String[] {Publication.SUCCESS, SummaryJson.FILE}) {
        if (!folder.has(needed)) {
          throw new InvalidInput(
              "%s %s has no %s. Give the --output folder of a solve that succeeded.",
              role, folder, needed);
        }
      }
      JsonNode summary = new ObjectMapper().readTree(folder.read(SummaryJson.FILE));
      int version = summary.path("format_version").asInt();
      if (version < SummaryJson.FORMAT_VERSION || version > SummaryJson.GROUPS_FORMAT_VERSION) {
        throw new InvalidInput(
            "%s %s has format version %d, and this release reads up to version %d. Use the release that"
                + " wrote it, or solve again.",
            role, folder, version, SummaryJson.GROUPS_FORMAT_VERSION);
      }
      return new StoredResult(folder, summary);
    } catch (IOException unreadable) {
      throw damaged(folder, SummaryJson.FILE, unreadable);
    }
  }

  /** The same, or empty where the location has no summary, and so may be a plain table. */
  public static Optional<StoredResult> ifAny(String role, String location, Configuration hadoop) {
    try {
      Path summary = new Path(location, SummaryJson.FILE);
      return summary.getFileSystem(hadoop).exists(summary)
          ? Optional.of(open(role, location, hadoop))
          : Optional.empty();
    } catch (IOException
        | IllegalArgumentException noFolder) { // The reader of tables says what is wrong.
      return Optional.empty();
    }
  }

  /** The columns that tell the groups apart; none if it is the result of one problem. */
  public List<String> groupColumns() {
    return new SummaryView(summary).texts("by");
  }

  /** This result, unless it has groups. */
  public StoredResult withoutGroups(String use) {
    if (!groupColumns().isEmpty()) {
      throw new InvalidInput(
          "%s has groups, and %s takes the result of one problem. Join its tables on %s and the ids, or solve one group alone.",
          folder, use, String.join(", ", groupColumns()));
    }
    return this;
  }

  /** The rows of {@code plan/}. */
  public Dataset<Row> plan(SparkSession session) {
    return ResultFrames.marked(
        Tables.stored(session, new Path(planFolder())), groupColumns().size());
  }

  /** Where they lie. */
  public String planFolder() {
    if (summary.path("options").path("plan").asText().equals("none")) {
      throw new InvalidInput("%s has no plan/. Solve again without --plan none.", folder);
    }
    return folder.resolve("plan").toString();
  }

  /** The rows of {@code plan/}, {@code sources/} or {@code targets/}. */
  public Dataset<Row> table(SparkSession session, String name) {
    return Tables.stored(session, folder.resolve(name));
  }

  /** All its tables. */
  public ResultFrames frames(SparkSession session) {
    return new ResultFrames() {
      @Override
      public Dataset<Row> plan() {
        return StoredResult.this.plan(session);
      }

      @Override
      public Dataset<Row> sources() {
        return table(session, "sources");
      }

      @Override
      public Dataset<Row> targets() {
        return table(session, "targets");
      }

      @Override
      public Dataset<Row> balance() {
        return summary.has("balance")
            ? table(session, "balance")
            : session.createDataFrame(List.<Row>of(), BalanceTable.schema());
      }

      @Override
      public Dataset<Row> groups() {
        return groupColumns().isEmpty() ? ResultFrames.super.groups() : table(session, "groups");
      }

      @Override
      public Dataset<Row> budgets() {
        return summary.path("options").has("budget")
            ? table(session, BudgetTable.FOLDER)
            : ResultFrames.super.budgets();
      }

      @Override
      public Dataset<Row> centers() {
        return new SummaryView(summary).hasCentres()
            ? table(session, CentreTable.FOLDER)
            : ResultFrames.super.centers();
      }

      @Override
      public CoordinateMatrix matrix() {
        throw new IllegalStateException(
            "A stored result does not keep the order of its rows. Use plan().");
      }
    };
  }

  /** The page that was written with it. */
  public String report() {
    try {
      return new String(folder.read(Report.FILE), StandardCharsets.UTF_8);
    } catch (IOException unreadable) {
      throw damaged(Report.FILE, unreadable);
    }
  }

  /** The fault of a file or folder in this result that cannot be read. */
  public RuntimeException damaged(String name, Exception cause) {
    return damaged(folder, name, cause);
  }

  private static RuntimeException damaged(Folder folder, String name, Exception cause) {
    if (ReadFailures.isOfStore(cause)
        && !ReadFailures.isDenied(cause)
        && !(cause instanceof FileNotFoundException)) {
      return new UncheckedIOException(
          new IOException("Cannot read " + name + " in " + folder, cause));
    }
    return new InvalidInput(
        "Cannot read %s in %s (%s). Check the folder with verify, or solve again.",
        name, folder, String.valueOf(cause.getMessage()).lines().findFirst().orElse(""));
  }
}
