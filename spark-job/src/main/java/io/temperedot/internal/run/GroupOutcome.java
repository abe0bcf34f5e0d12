package io.temperedot.internal.run;

import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.Status;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one problem ended.
 *
 * @param figures by name; one that is absent or not finite is written as null
 * @param parts its tables, if it has any
 * @param matched null unless it is a matching
 */
public record GroupOutcome(
    Status status,
    String message,
    Map<String, Double> figures,
    Map<String, String> strategy,
    ResultParts parts,
    @Nullable Matched matched)
    implements Serializable {
  public GroupOutcome(
      Status status,
      String message,
      Map<String, Double> figures,
      Map<String, String> strategy,
      ResultParts parts) {
    this(status, message, figures, strategy, parts, null);
  }

  /** That of no points, if it is no matching. */
  Matched study() {
    return matched == null ? Matched.none() : matched;
  }

  public static GroupOutcome failed(Status status, String message) {
    return new GroupOutcome(status, message, Map.of(), Map.of(), ResultParts.NONE);
  }

  /** Of a group that needs the side which it lacks. */
  public static GroupOutcome lacks(Role role, String remedy) {
    return failed(Status.INFEASIBLE, "It has no %ss.%s".formatted(role, remedy));
  }

  public boolean hasFailed() {
    return status != Status.CONVERGED && status != Status.DONE;
  }

  public double figure(String name) {
    return figures.getOrDefault(name, Double.NaN);
  }
}
