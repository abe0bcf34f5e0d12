package io.temperedot.internal.run;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import io.temperedot.internal.write.block.BlockWriter;
import java.util.Locale;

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
    Loaded loaded = run.read();
    run.phase("write");
    BlockWriter.Written written = BlockWriter.write(run.workers(), loaded, output.staging());
    output.commit();
    String message =
        String.format(
            Locale.ROOT,
            "Wrote the costs of %,d sources and %,d targets as %,d block%s.",
            loaded.sourceIds().size(),
            loaded.targetIds().size(),
            written.blocks(),
            written.blocks() == 1 ? "" : "s");
    run.summary().verdict(Status.DONE, message).put("blocks", written.blocks());
  }
}
