package io.temperedot.internal.read;

import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** A group's value in each of the grouping columns, as text. A missing value is a value too. */
public record GroupKey(List<@Nullable String> values) implements Serializable {
  /** From the first so many fields of a row, which are text. */
  public static GroupKey of(Row row, int count) {
    return new GroupKey(
        IntStream.range(0, count).<@Nullable String>mapToObj(row::getString).toList());
  }

  /** Whether a row is of this group, given its k-th grouping column. */
  public Column matches(IntFunction<Column> column) {
    return IntStream.range(0, values.size())
        .mapToObj(k -> column.apply(k).cast("string").eqNullSafe(functions.lit(values.get(k))))
        .reduce(functions.lit(true), Column::and);
  }

  /** As in {@code region = 'north', year = '2024'}. */
  public String describe(List<String> columns) {
    return IntStream.range(0, values.size())
        .mapToObj(
            k ->
                columns.get(k)
                    + " = "
                    + Optional.ofNullable(values.get(k)).map(Quoted::value).orElse("null"))
        .collect(Collectors.joining(", "));
  }

  /** One of so many partitions. Keys that differ only in their last digits are spread evenly. */
  public int partition(int count) {
    return Math.floorMod(values.hashCode() * 0x9E3779B9 >> 8, count);
  }
}
