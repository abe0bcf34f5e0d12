package io.temperedot.internal.read.id;

import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/**
 * A group's value in each of the grouping columns. Values are compared as text, so that 7 in one
 * table is the group of "7" in another. A missing value is null, and is a value too.
 */
public record GroupKey(List<@Nullable Object> values) implements Serializable {
  /** That of a problem without groups. */
  public static final GroupKey NONE = new GroupKey(List.of());

  /** That of one row. */
  public static GroupKey of(List<? extends PackedIds> columns, int row) {
    return new GroupKey(
        columns.stream()
            .map(column -> column.get(row))
            .<@Nullable Object>map(value -> value == PackedIds.Missing.ID ? null : value)
            .toList());
  }

  /** A row of a table of this group: its keys, and then these values. */
  public Row row(@Nullable Object... others) {
    return RowFactory.create(
        values.isEmpty()
            ? others
            : Stream.concat(values.stream(), Arrays.stream(others)).toArray());
  }

  /** Whether some value is missing or blank. */
  public boolean hasGap() {
    return texts().stream().anyMatch(text -> text == null || text.isBlank());
  }

  /** A text that no other group has. It is empty without groups. */
  public String text() {
    return texts().stream()
        .map(text -> text == null ? "-" : text.length() + ":" + text)
        .collect(Collectors.joining());
  }

  /** As in {@code region = 'north', year = '2024'}. */
  public String describe(List<String> columns) {
    return IntStream.range(0, values.size())
        .mapToObj(
            k ->
                columns.get(k)
                    + " = "
                    + Optional.ofNullable(texts().get(k)).map(Quoted::value).orElse("null"))
        .collect(Collectors.joining(", "));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GroupKey key && texts().equals(key.texts());
  }

  @Override
  public int hashCode() {
    return texts().hashCode();
  }

  private List<@Nullable String> texts() {
    return values.stream()
        .<@Nullable String>map(value -> value == null ? null : Ids.textOf(value))
        .toList();
  }
}
