package io.temperedot.internal.read;

import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.table.Remarks;
import java.util.List;

/**
 * A problem as read. Its strips live until the workers that read it are closed.
 *
 * @param scores whether the costs' column calls them scores
 * @param coordinates their names, where the sources have a column for each
 * @param notes what the readers chose for the user, such as the columns used, a sentence each
 * @param warnings their guesses that may change the answer
 */
public record Loaded(
    Problem problem,
    Ids sourceIds,
    Ids targetIds,
    Amounts sourceAmounts,
    Amounts targetAmounts,
    boolean scores,
    List<String> coordinates,
    List<String> notes,
    List<String> warnings)
    implements Reading {

  /**
   * What a side's table says of amounts, beyond the problem's weights.
   *
   * @param weighted whether it has a weight column
   * @param bounds the values of each column that {@link Inputs#bounds} names
   */
  public record Amounts(boolean weighted, double[][] bounds) {
    public static final Amounts NONE = new Amounts(false, new double[0][]);
  }

  /** A problem whose tables say no more than its weights. */
  public Loaded(
      Problem problem, Ids sourceIds, Ids targetIds, List<String> notes, List<String> warnings) {
    this(
        problem,
        sourceIds,
        targetIds,
        Amounts.NONE,
        Amounts.NONE,
        false,
        List.of(),
        notes,
        warnings);
  }

  static Loaded of(AlignedCosts read, boolean scores, Remarks remarks) {
    return of(read, scores, List.of(), remarks);
  }

  static Loaded of(AlignedCosts read, boolean scores, List<String> coordinates, Remarks remarks) {
    Ids sources = read.sources().ids();
    Ids targets = read.targets().ids();
    return new Loaded(
        new Problem(
            read.sources().weights(),
            read.targets().weights(),
            read.costs(),
            sources::text,
            targets::text),
        sources,
        targets,
        read.sources().amounts(),
        read.targets().amounts(),
        scores,
        coordinates,
        List.copyOf(remarks.notes()),
        remarks.warnings().stream().distinct().toList());
  }

  public Ids ids(Role role) {
    return role == Role.SOURCE ? sourceIds : targetIds;
  }

  /** The same points in another problem. */
  public Loaded with(Problem other) {
    return new Loaded(
        other,
        sourceIds,
        targetIds,
        sourceAmounts,
        targetAmounts,
        scores,
        coordinates,
        notes,
        warnings);
  }
}
