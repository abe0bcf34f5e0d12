package io.temperedot.internal.read;

import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.side.ColumnChunk;
import io.temperedot.internal.read.table.Selection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.StructType;

/**
 * Both sides' coordinates, column by column. They are read at each use, and held nowhere.
 *
 * @param keys the grouping columns
 * @param chunks of the sources, and of the targets
 * @param whole the side that lacks the grouping columns, if one does
 */
public record ColumnTables(
    StructType keys,
    List<SideColumns> sides,
    List<JavaRDD<ColumnChunk>> chunks,
    Optional<Role> whole) {
  /** What the sources call a coordinate. Those within a vector are counted from 0. */
  public List<String> names(int width) {
    SideColumns source = sides.get(0);
    return source.vector() == Selection.NONE
        ? source.coordinateNames()
        : IntStream.range(0, width)
            .mapToObj(k -> source.name(source.vector()) + "[" + k + "]")
            .toList();
  }
}
