package io.temperedot.internal.solver;

import io.temperedot.internal.plan.Remark;

/** Ends a solve from any depth. */
final class NotConverged extends RuntimeException {
  private static final long serialVersionUID = 1;

  final Remark cause;

  NotConverged(Remark cause) {
    super(null, null, false, false);
    this.cause = cause;
  }
}
