package io.temperedot.internal.run;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.write.SummaryJson;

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
    throw new UnsupportedOperationException("The block writer has not landed: " + output + loaded);
  }
}
