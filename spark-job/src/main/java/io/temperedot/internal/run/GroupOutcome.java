package io.temperedot.internal.run;

import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.write.Status;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;

/**
 * How one group ended.
 *
 * @param figures by name; one that is absent or not finite is written as null
 * @param tables the rows of its own tables, if they were made in its task; otherwise none
 */
record GroupOutcome(
    Status status, String message, Map<String, Double> figures, List<Row[]> tables) {
  static GroupOutcome failed(Status status, String message) {
    return new GroupOutcome(status, message, Map.of(), List.of());
  }

  /** Empty if the group has points on both sides. */
  static Optional<GroupOutcome> oneSided(Loaded loaded, String remedy) {
    return Stream.of(Role.values())
        .filter(role -> loaded.ids(role).size() == 0)
        .findFirst()
        .map(role -> failed(Status.INFEASIBLE, "It has no %ss.%s".formatted(role, remedy)));
  }
}
