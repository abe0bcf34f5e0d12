package io.temperedot.internal.marginal;

import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The marginals of the rows and the columns. Either may be the sources. */
public final class Marginals implements Serializable {
  private static final long serialVersionUID = 1;

  private final Marginal rows;
  private final Marginal columns;
  private final transient Workers.@Nullable Resident<Marginals> resident;

  public Marginals(Marginal rows, Marginal columns) {
    this(rows, columns, null);
  }

  private Marginals(
      Marginal rows, Marginal columns, Workers.@Nullable Resident<Marginals> resident) {
    this.rows = rows;
    this.columns = columns;
    this.resident = resident;
  }

  /**
   * The same marginals, sent to the workers once. A pass that captures them carries only a handle.
   */
  public Marginals residentOn(Workers workers) {
    return new Marginals(rows, columns, workers.resident(this));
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

  /** The columns' marginal, or else the rows'. */
  public Marginal side(boolean ofColumns) {
    return ofColumns ? columns : rows;
  }

  /** Whether a side pays a KL penalty, so that there is no linear problem behind this one. */
  public boolean relaxed() {
    return rows.isRelaxed() || columns.isRelaxed();
  }

  /** The side that has a quota, if one does. */
  public Optional<Bounded> quota() {
    return Stream.of(rows, columns)
        .filter(Marginal::hasQuota)
        .map(side -> side.steps(1))
        .findFirst();
  }

  /** The multiplier of the quota; NaN if there is none. */
  public double price() {
    return quota().map(side -> side.prices()[0]).orElse(Double.NaN);
  }

  public Marginals atPrice(double price) {
    return quota().isEmpty() ? this : new Marginals(rows.atPrice(price), columns.atPrice(price));
  }

  /** The unregularised dual objective. It bounds the optimum if no pair's cost is below f + g. */
  public double value(double[] rowPotentials, double[] columnPotentials) {
    return rows.value(rowPotentials) + columns.value(columnPotentials);
  }

  private Object writeReplace() {
    return resident == null ? this : new Handle(resident);
  }

  private record Handle(Workers.Resident<Marginals> resident) implements Serializable {
    private Object readResolve() {
      return resident.get();
    }
  }
}
