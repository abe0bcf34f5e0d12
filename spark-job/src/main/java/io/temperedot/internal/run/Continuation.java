package io.temperedot.internal.run;

import io.temperedot.internal.checkpoint.Checkpoints;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.write.IdColumn;
import java.util.Optional;
import java.util.function.Function;

/** How a solve goes on from an earlier one: from its own checkpoint, or else from a warm start. */
record Continuation(Optional<Checkpoints> checkpoints, Optional<Start> start) {

  /**
   * Opens any checkpoints, and finds the start.
   *
   * @param loaded has the ids that are on the driver
   * @param opener opens the checkpoints in a folder
   */
  static Continuation of(
      Run run, Loaded loaded, Optional<WarmStart> earlier, Function<String, Checkpoints> opener) {
    // Ids of a type that cannot be written are refused here, before the solve.
    IdColumn sourceIds = new IdColumn(loaded.sourceIds());
    IdColumn targetIds = new IdColumn(loaded.targetIds());
    Optional<Checkpoints> checkpoints = run.options().text(Option.CHECKPOINT).map(opener);
    checkpoints.ifPresent(saved -> saved.notes().forEach(run::note));
    return new Continuation(
        checkpoints,
        checkpoints
            .flatMap(Checkpoints::start)
            .or(() -> earlier.map(warm -> warm.match(sourceIds, targetIds, run::note))));
  }

  /** Saves checkpoints, if any are asked for. */
  Observer saver() {
    return checkpoints.isPresent() ? checkpoints.get() : Observer.SILENT;
  }
}
