package io.temperedot.internal.run;

import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.Status;
import java.io.Serializable;
import java.util.Map;

/**
 * How one problem ended.
 *
 * @param figures by name; one that is absent or not finite is written as null
 * @param parts its tables, if it has any
 */
record GroupOutcome(
    Status status,
    String message,
    Map<String, Double> figures,
    Map<String, String> strategy,
    ResultParts parts)
    implements Serializable {
  static GroupOutcome failed(Status status, String message) {
    return new GroupOutcome(status, message, Map.of(), Map.of(), ResultParts.NONE);
  }

  /** Of a group that needs the side which it lacks. */
  static GroupOutcome lacks(Role role, String remedy) {
    return failed(Status.INFEASIBLE, "It has no %ss.%s".formatted(role, remedy));
  }

  boolean hasFailed() {
    return status != Status.CONVERGED && status != Status.DONE;
  }

  double figure(String name) {
    return figures.getOrDefault(name, Double.NaN);
  }
}
