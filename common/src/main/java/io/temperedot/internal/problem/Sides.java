package io.temperedot.internal.problem;

import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The marginals of the rows and the columns. Either may be the sources. */
public final class Sides implements Serializable {
  private static final long serialVersionUID = 1;

  private final Marginal rows;
  private final Marginal columns;
  private final transient Workers.@Nullable Resident<Sides> resident;

  public Sides(Marginal rows, Marginal columns) {
    this(rows, columns, null);
  }

  private Sides(Marginal rows, Marginal columns, Workers.@Nullable Resident<Sides> resident) {
    this.rows = rows;
    this.columns = columns;
    this.resident = resident;
  }

  /** The same sides, sent to the workers once. A pass that captures them carries only a handle. */
  public Sides residentOn(Workers workers) {
    return new Sides(rows, columns, workers.resident(this));
  }

  public Marginal rows() {
    return rows;
  }

  public Marginal columns() {
    return columns;
  }

  /** Whether adding a constant to one side's potentials, and taking it off the other's, is free. */
  public boolean balanced() {
    return rows.isFixed() && columns.isFixed();
  }

  /** How many points with weight the larger side has. */
  public long larger() {
    return Math.max(weighty(rows), weighty(columns));
  }

  private static long weighty(Marginal side) {
    return Arrays.stream(side.weights()).filter(weight -> weight > 0).count();
  }

  private Object writeReplace() {
    return resident == null ? this : new Handle(resident);
  }

  private record Handle(Workers.Resident<Sides> resident) implements Serializable {
    private Object readResolve() {
      return resident.get();
    }
  }
}
