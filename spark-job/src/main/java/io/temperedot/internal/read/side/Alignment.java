package io.temperedot.internal.read.side;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts the source and target tables into the order of a matrix's rows and columns.
 *
 * @param costs what to call the matrix in a message
 * @param given the tables that the user gave
 */
public record Alignment(String costs, Map<Role, SidePoints> given, Remarks remarks) {
  private static final String SWAPPED =
      " Are the sides swapped? Then exchange --source and --target.";

  /** The fault of an id that stands twice. */
  public static InvalidInput repeated(String table, Object id) {
    return new InvalidInput(
        "The id %s stands more than once in %s. Merge those entries, or give each its own id.",
        Quoted.value(id), table);
  }

  /**
   * The fault of an id that a table lacks.
   *
   * @param otherSide the ids of the other side's table, if one was given
   */
  public static InvalidInput unknown(
      String has, Role role, String id, String lacks, IdIndex ids, @Nullable IdIndex otherSide) {
    boolean swapped = otherSide != null && otherSide.numberOf(id) != IdIndex.ABSENT;
    return new InvalidInput(
        "%s has the %s %s, which %s lacks. Add it there, or remove it.%s",
        has, role, Quoted.value(id), lacks, swapped ? SWAPPED : ids.lookalike(id));
  }

  /** Refuses tables that would fit the matrix if it were turned round. */
  public void checkNotSwapped(int sources, int targets) {
    boolean fitTurned =
        given.entrySet().stream()
            .allMatch(
                side ->
                    side.getValue().size() == (side.getKey() == Role.SOURCE ? targets : sources));
    if (!given.isEmpty() && sources != targets && fitTurned) {
      throw new InvalidInput(
          "%s has costs for %d sources x %d targets, but the weights are for %d x %d.%s",
          costs, sources, targets, targets, sources, SWAPPED);
    }
  }

  /** One side of a matrix that has ids of its own. */
  public SidePoints byId(Role role, SidePoints own) {
    SidePoints side = given.get(role);
    if (side == null) {
      return own;
    }
    if (!side.hasIds() || (side.isKeyed() && !side.knowsAll(own.ids()))) {
      return byPosition(role, own.size(), false).named(own.ids());
    }
    IdIndex index = IdIndex.ofText(side.ids());
    int[] rows = new int[own.size()];
    for (int position = 0; position < rows.length; position++) {
      String id = own.ids().text(position);
      rows[position] = index.numberOf(id);
      if (rows[position] == IdIndex.ABSENT) {
        SidePoints other = given.get(role.other());
        throw unknown(
            costs,
            role,
            id,
            side.table(),
            index,
            other == null ? null : IdIndex.ofText(other.ids()));
      }
    }
    if (side.size() > own.size()) {
      IdIndex inMatrix = IdIndex.ofText(own.ids());
      for (int row = 0; ; row++) {
        if (inMatrix.numberOf(side.ids().text(row)) == IdIndex.ABSENT) {
          throw unknown(side.table(), role, side.ids().text(row), costs, inMatrix, null);
        }
      }
    }
    return side.reordered(rows);
  }

  /**
   * One side of a matrix without ids. A row's position is its index, or else its id.
   *
   * @param namesInOrder whether ids that are no positions go by the order of their rows
   */
  public SidePoints byPosition(Role role, int size, boolean namesInOrder) {
    SidePoints side = given.get(role);
    if (side == null) {
      return SidePoints.of(costs, new Ids.Positions(size));
    }
    boolean indexed = side.index().length > 0;
    double[] positions =
        indexed
            ? side.index()
            : IntStream.range(0, side.size())
                .mapToDouble(row -> number(side.ids().get(row)))
                .toArray();
    if (side.size() != size) {
      throw new InvalidInput(
          "%s has %,d rows, but %s has costs for %,d %ss. Give one row for each %s.",
          side.table(), side.size(), costs, size, role, role);
    }
    if (!indexed && (!side.hasIds() || side.isKeyed() || (namesInOrder && areNames(positions)))) {
      String order = "%s: matched to %s by the order of its rows.".formatted(side.table(), costs);
      if (side.hasIds() && IntStream.range(0, size).anyMatch(row -> positions[row] != row)) {
        remarks.warn(
            "%s An 'index' column with each row's position would make that certain.", order);
      } else {
        remarks.note("%s", order);
      }
      return side;
    }
    int[] rows = new int[size];
    Arrays.fill(rows, -1);
    for (int row = 0; row < size; row++) {
      double position = positions[row];
      if (!(position >= 0 && position < size && position == Math.rint(position))) {
        throw notAPosition(role, side, row, size);
      }
      if (rows[(int) position] >= 0) {
        throw new InvalidInput(
            "In %s the ids %s and %s both have the position %d. Give each its own.",
            side.table(),
            Quoted.value(side.ids().get(rows[(int) position])),
            Quoted.value(side.ids().get(row)),
            (int) position);
      }
      rows[(int) position] = row;
    }
    return side.reordered(rows);
  }

  /** The table of one side, if it was given. */
  public Optional<SidePoints> table(Role role) {
    return Optional.ofNullable(given.get(role));
  }

  private InvalidInput notAPosition(Role role, SidePoints side, int row, int size) {
    String id = Quoted.value(side.ids().get(row));
    if (side.index().length > 0) {
      double index = side.index()[row];
      return new InvalidInput(
          "In %s the id %s has the index %s, but the limit is %,d: %s has %,d %ss, counted from 0."
              + " Mend the index.",
          side.table(),
          id,
          index == (long) index ? (Object) (long) index : index,
          size - 1,
          costs,
          size,
          role);
    }
    return new InvalidInput(
        "In %s the id %s is not a position from 0 to %,d among the %ss of %s. Add an 'index'"
            + " column with each row's position, counted from 0.",
        side.table(), id, size - 1, role, costs);
  }

  /** Words, or numbers in ascending order. Shuffled numbers may be positions with a mistake. */
  private static boolean areNames(double[] ids) {
    return Arrays.stream(ids).anyMatch(Double::isNaN)
        || IntStream.range(1, ids.length).allMatch(row -> ids[row - 1] < ids[row]);
  }

  private static double number(Object id) {
    if (id instanceof Number number) {
      return number.doubleValue();
    }
    String text = id.toString();
    return text.matches("\\d+(\\.0+)?") ? Double.parseDouble(text) : Double.NaN;
  }
}
