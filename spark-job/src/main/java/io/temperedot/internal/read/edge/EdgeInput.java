package io.temperedot.internal.read.edge;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.BatchPacker;
import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TableCursor;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;

/**
 * The rows of an edge list, or one group's share of them. The driver sees ids, and never a pair.
 *
 * @param chunks their two ids are the source's and the target's
 * @param counted hears how many pairs there are, and may refuse that
 */
public record EdgeInput(Format format, Parts<Batch> chunks, LongConsumer counted) {
  /** The name of a chunk's costs. */
  static final String COST = "cost";

  /**
   * What tasks need to know of an edge list.
   *
   * @param name what to call it in a message
   * @param narrowed the sides whose table has a condition that leaves out some of the list's ids.
   *     Their pairs are left out too
   * @param extras how many numbers a pair has beside its cost
   */
  public record Format(String name, List<DataType> idTypes, Set<Role> narrowed, int extras)
      implements Serializable {
    public DataType idType(Role role) {
      return idTypes.get(role.ordinal());
    }
  }

  /** Plans the scan of a list, with the columns that tell its groups apart. */
  public static EdgeInput of(
      SparkWorkers workers,
      EdgeColumns columns,
      KeyColumns keys,
      Set<Role> narrowed,
      LongConsumer counted) {
    Table table = columns.table();
    Selection selection = columns.selection();
    List<NamedColumn.At> extras = columns.extras();
    List<String> names =
        Stream.concat(Stream.of(COST), IntStream.range(0, extras.size()).mapToObj(EdgeInput::extra))
            .toList();
    EdgeCells cells =
        new EdgeCells(
            extras.stream().map(at -> table.nameOf(at.position())).toList(),
            extras.stream().map(NamedColumn.At::use).toList());
    BatchPacker packer = BatchPacker.of(table, selection.ids(), keys, true, names, cells);
    return new EdgeInput(
        new Format(
            table.name(),
            Stream.of(Role.values()).map(columns::idType).toList(),
            narrowed,
            extras.size()),
        new Parts.Spread<>(
            workers, BatchPacker.scan(workers, table, selection, keys).batches(packer)),
        counted);
  }

  /** The name of a chunk's k-th column of extras. */
  static String extra(int k) {
    return "extra " + k;
  }

  private record EdgeCells(List<String> names, List<NamedColumn.Use> uses)
      implements BatchPacker.Cells {
    @Override
    public double number(TableCursor row, int k) {
      if (k == 0) {
        return AlignedCosts.costOfPair(row);
      }
      double value = row.number(k);
      Optional<String> flaw = uses.get(k - 1).flawOf(value, names.get(k - 1));
      if (flaw.isPresent()) {
        throw new InvalidInput("%s: %s.", row.place(), flaw.get());
      }
      return value + 0.0;
    }

    @Override
    public void missing(TableCursor row, int k) {
      Object other = row.id(1 - k);
      throw new InvalidInput(
          "%s: the %s is missing%s. Fill it in, or remove the row.",
          row.place(), Role.values()[k], other == null ? "" : " beside " + Quoted.value(other));
    }
  }
}
