package io.temperedot.internal.run.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.Needs;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Run;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import io.temperedot.internal.write.block.BlockWriter;
import java.util.ArrayList;
import java.util.List;

/** Stores any cost input as a Parquet block matrix. */
public final class Convert {
  private Convert() {}

  /** Runs {@code convert}. */
  public static SummaryJson run(Request request) {
    return Run.summarise(request, Command.CONVERT, Convert::convert);
  }

  private static void convert(Run run) {
    Publication output =
        run.publication()
            .orElseThrow(
                () -> new InvalidInput("convert needs --output, a folder for the blocks."));
    Posed posed = run.pose(run.options(), run.terms(), Needs.RESIDENT);
    Loaded loaded = posed.loaded();
    run.phase("write");
    BlockWriter.Written written =
        BlockWriter.write(
            run.workers(),
            posed.problem(),
            loaded.sourceIds(),
            loaded.targetIds(),
            output.staging());
    String message =
        "Wrote the costs of %s and %s as %s."
            .formatted(
                Numerals.count(loaded.sourceIds().size(), "source"),
                Numerals.count(loaded.targetIds().size(), "target"),
                Numerals.count(written.blocks(), "block"));
    run.summary().verdict(Status.DONE, message).put("blocks", written.blocks());
    output.write(
        Report.FILE_IN_TABLE, Report.of(run.stamped().tree(), "Block matrix", points(loaded)));
    output.commit();
  }

  /** Which id and weight stand at each of the first rows and columns. */
  private static Listing points(Loaded loaded) {
    List<JsonNode> rows = new ArrayList<>();
    for (Role role : Role.values()) {
      double[] weights = loaded.side(role).weights();
      for (int k = 0; k < Math.min(weights.length, Listing.MOST_ROWS / 2); k++) {
        rows.add(
            JsonNodeFactory.instance
                .objectNode()
                .put("side", role.toString())
                .put("index", k)
                .put("id", loaded.side(role).ids().text(k))
                .put("weight", weights[k]));
      }
    }
    return new Listing(
        "point", 3, rows, (long) loaded.sourceIds().size() + loaded.targetIds().size());
  }
}
