package io.temperedot.internal.read.column;

import io.temperedot.internal.read.table.Table;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Where the columns are that a run's options name. */
public record NamedColumns(Map<NamedColumn, NamedColumn.Found> found) implements Serializable {
  public static final NamedColumns NONE = new NamedColumns(Map.of());

  /** Refuses a name that is missing or ambiguous. */
  public static NamedColumns find(List<NamedColumn> named, Map<NamedColumn.Holder, Table> tables) {
    NamedColumns all = new NamedColumns(new LinkedHashMap<>());
    for (NamedColumn column : new LinkedHashSet<>(named)) {
      all.found.put(column, column.find(tables, all.of(NamedColumn.Holder.EDGE).size()));
    }
    return all;
  }

  /** One of those that were looked for. */
  public NamedColumn.Found get(NamedColumn column) {
    return Objects.requireNonNull(found.get(column));
  }

  /** Those of one table, in the order of the options. */
  public List<NamedColumn.Found> of(NamedColumn.Holder holder) {
    return found.keySet().stream()
        .filter(
            column ->
                column.onBothSides()
                    ? column.among().contains(holder)
                    : get(column).holder() == holder)
        .map(this::get)
        .toList();
  }
}
