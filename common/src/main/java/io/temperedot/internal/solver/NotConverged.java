package io.temperedot.internal.solver;

import io.temperedot.internal.plan.Remark;

/** Ends a solve from any depth. */
public final class NotConverged extends RuntimeException {
  private static final long serialVersionUID = 1;

  public final Remark cause;

  public NotConverged(Remark cause) {
    super(null, null, false, false);
    this.cause = cause;
  }
}
