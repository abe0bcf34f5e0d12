package io.temperedot.internal.solver;

import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Releases;
import java.util.Optional;

/**
 * What one solve asks of the rows.
 *
 * @param warm a start from an earlier result or a checkpoint
 * @param releases takes whatever the plan is made from
 */
record Request(Settings settings, Optional<Guess> warm, Progress progress, Releases releases) {
  /** Whether a tempered plan may come of it. No plan has fewer links than one for each point. */
  boolean tempers() {
    return settings.solver() != Settings.Solver.SIMPLEX
        && !(settings.vertexAllowed() && settings.strength().value() <= 1);
  }
}
