package io.temperedot.internal.write;

import io.temperedot.internal.strip.Vectors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/** Reads a result's tables on the driver, and finds their ids among those of a problem. */
public record StoredRows(StoredResult result, Configuration hadoop) {
  /** One side's ids, to look positions up in. */
  public static final class Positions {
    private final Map<String, Integer> byKey = new HashMap<>();

    public Positions(IdColumn ids) {
      for (int k = 0; k < ids.ids().size(); k++) {
        byKey.put(key(ids.stored(k)), k);
      }
    }

    /** The position of the id in a row's column; −1 if the side has no such id. */
    public int of(Group row, String column) {
      int field = row.getType().getFieldIndex(column);
      PrimitiveTypeName type =
          row.getType().getType(field).asPrimitiveType().getPrimitiveTypeName();
      return byKey.getOrDefault(
          type == PrimitiveTypeName.BINARY
              ? key(row.getBinary(field, 0))
              : row.getValueToString(field, 0),
          -1);
    }

    public int size() {
      return byKey.size();
    }

    /** As text, so that the number 7 in one run matches the text "7" in the next. */
    private static String key(Object stored) {
      return stored instanceof Binary bytes
          ? new String(bytes.getBytes(), StandardCharsets.ISO_8859_1)
          : stored.toString();
    }
  }

  /** A column of {@code sources/} or {@code targets/}, by position; NaN where it has no value. */
  public double[] column(String side, String name, Positions ids) {
    double[] values = Vectors.filled(ids.size(), Double.NaN);
    forEach(
        side,
        row -> {
          int position = ids.of(row, "id");
          if (position >= 0 && row.getFieldRepetitionCount(name) > 0) {
            values[position] = row.getDouble(name, 0);
          }
        });
    return values;
  }

  /** Lists the rows of a table. */
  public void forEach(String table, Consumer<Group> visitor) {
    try {
      for (FileStatus part : result.folder().child(table).entries()) {
        if (part.getPath().getName().endsWith(".parquet")) {
          read(part, visitor);
        }
      }
    } catch (IOException | RuntimeException damaged) {
      throw result.damaged(table, damaged);
    }
  }

  private void read(FileStatus part, Consumer<Group> visitor) throws IOException {
    try (ParquetReader<Group> rows =
        ParquetReader.builder(new GroupReadSupport(), part.getPath()).withConf(hadoop).build()) {
      for (Group row = rows.read(); row != null; row = rows.read()) {
        visitor.accept(row);
      }
    }
  }
}
