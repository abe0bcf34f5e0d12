package io.temperedot.internal.read.side;

import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * What the batches of a source or target table hold, in a form that tasks can be sent.
 *
 * @param table what to call it in a message
 * @param ids the columns that may hold the ids, the likeliest first
 * @param weight the name of that column, or null; likewise the index
 */
public record SideFormat(
    String table,
    List<IdField> ids,
    @Nullable String weight,
    @Nullable String index,
    boolean spreadsheet)
    implements Serializable {
  /** A candidate for the ids. */
  public record IdField(int column, String name, DataType type, IdCandidate.Evidence evidence)
      implements Serializable {}

  static SideFormat of(SideColumns side) {
    Table table = side.table();
    List<IdField> ids = new ArrayList<>();
    for (IdCandidate id : side.ids()) {
      Column column = table.columns().get(id.column());
      ids.add(new IdField(id.column(), column.name(), column.type(), id.evidence()));
    }
    String weight = side.weight() == Selection.NONE ? null : side.name(side.weight());
    String index = side.index() == Selection.NONE ? null : side.name(side.index());
    return new SideFormat(table.name(), ids, weight, index, table.storage().isSpreadsheet());
  }

  /** That of a side which is known only from an edge list. */
  public static SideFormat ofEdges(String table, DataType type) {
    return new SideFormat(
        table,
        List.of(new IdField(Selection.NONE, "", type, IdCandidate.Evidence.NAME)),
        null,
        null,
        false);
  }

  /** The same with only the k-th candidate; with none for −1. */
  public SideFormat choosing(int k) {
    return new SideFormat(
        table, k < 0 ? List.of() : List.of(ids.get(k)), weight, index, spreadsheet);
  }

  /** The position of the first candidate, or {@code NONE}. */
  public int idColumn() {
    return ids.isEmpty() ? Selection.NONE : ids.get(0).column;
  }

  public DataType idType() {
    return ids.isEmpty() ? DataTypes.LongType : ids.get(0).type;
  }

  /** Whether the ids only look like a key, so that the costs need not know them. */
  public boolean isKeyed() {
    return !ids.isEmpty() && ids.get(0).evidence == IdCandidate.Evidence.KEY;
  }

  /** Some rows of a side that has so many. Without a weight column its weights are uniform. */
  public SidePoints points(Batch rows, Ids named, double[][] points, long size) {
    double[] weights =
        weight == null ? Vectors.filled(rows.size(), 1.0 / (double) size) : rows.number(weight);
    return new SidePoints(
        table,
        named,
        weights,
        weight != null,
        rows.numbers(),
        rows.labels(),
        rows.number(index),
        points,
        rows.marks(),
        isKeyed());
  }
}
