package io.temperedot.internal.solver;

import io.temperedot.internal.problem.Settings;

/** Which solver runs when. */
enum Method {
  /** The unregularised optimum. */
  SIMPLEX,
  /** The exact solver, for the expected cost above t = 1. */
  SIMPLEX_THEN_NEWTON,
  /** The paper's solver, and the exact one at t = 1, where the two are the same. */
  SINKHORN,
  /** The exact solver otherwise. */
  DENSE_NEWTON;

  static Method of(Settings settings) {
    if (settings.sparse()) {
      return settings.solver() == Settings.Solver.SIMPLEX ? SIMPLEX : SIMPLEX_THEN_NEWTON;
    }
    return settings.solver() == Settings.Solver.SINKHORN || settings.t() == 1
        ? SINKHORN
        : DENSE_NEWTON;
  }
}
