package io.temperedot.internal.run;

import io.temperedot.internal.checkpoint.Checkpoints;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.write.IdColumn;
import java.util.Optional;

/** How a solve goes on from an earlier one: from its own checkpoint, or else from a warm start. */
record Continuation(Optional<Checkpoints> checkpoints, Optional<Start> start) {
  /** Opens any checkpoints, and finds the start. */
  static Continuation of(Run run, Posed posed, Settings settings, Optional<WarmStart> earlier) {
    // Ids of a type that cannot be written are refused here, before the solve.
    IdColumn sourceIds = new IdColumn(posed.loaded().sourceIds());
    IdColumn targetIds = new IdColumn(posed.loaded().targetIds());
    Optional<String> folder = run.options().text(Option.CHECKPOINT);
    Optional<Checkpoints> checkpoints =
        folder.map(path -> Checkpoints.open(run.workers(), path, posed.problem(), settings));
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
