package io.temperedot.internal.read.csv;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;
import io.temperedot.internal.read.table.Selection;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A CSV table as a DataFrame, with the types that all of its rows allow. */
public final class CsvFrame {
  private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}");

  /** Digits that would not survive as a number, such as a postcode or a long account number. */
  private static final Pattern CODE = Pattern.compile("0\\d+|\\d{19,}");

  /** Each type holds the values of those before it. */
  private enum Type {
    LONG(DataTypes.LongType),
    DOUBLE(DataTypes.DoubleType),
    TEXT(DataTypes.StringType);

    private final DataType spark;

    Type(DataType spark) {
      this.spark = spark;
    }

    Type or(Type other) {
      return compareTo(other) >= 0 ? this : other;
    }
  }

  private CsvFrame() {}

  /**
   * Reads the table once for the types, and again at each use of the result.
   *
   * @param isId the columns that stay text whatever they hold
   */
  public static Dataset<Row> of(SparkWorkers workers, CsvTable table, IntPredicate isId) {
    List<String> names = table.names();
    int[] all = IntStream.range(0, names.size()).toArray();
    int[] numeric =
        Arrays.stream(all)
            .filter(k -> !isId.test(k) && table.columns().get(k).kind() == Column.Kind.NUMBER)
            .toArray();
    DecimalMark mark = table.mark(numeric);
    Selection selection = new Selection(all, new int[0]);
    Type[] types = new Type[all.length];
    Arrays.fill(types, Type.TEXT);
    Arrays.stream(numeric).forEach(k -> types[k] = Type.LONG);
    JavaRDD<Type[]> seen = table.scan(selection, rows -> widen(types.clone(), rows, mark, names));
    for (Type[] needed : workers.job("read " + table.name(), seen::collect)) {
      Arrays.setAll(types, k -> types[k].or(needed[k]));
    }
    StructType schema = new StructType();
    for (int k : all) {
      schema = schema.add(names.get(k).isEmpty() ? "_c" + k : names.get(k), types[k].spark);
    }
    JavaRDD<Row> rows = table.scan(selection, cursor -> row(cursor, types, mark));
    return workers.session().createDataFrame(rows, schema);
  }

  private static Type @Nullable [] widen(
      Type[] types, Rows rows, DecimalMark mark, List<String> names) {
    boolean any = false;
    while (rows.next()) {
      any = true;
      for (int k = 0; k < types.length; k++) {
        String text = (String) rows.id(k);
        if (text == null || types[k] == Type.TEXT || DecimalMark.isMissing(text)) {
          continue;
        }
        if (CODE.matcher(text).matches()) {
          types[k] = Type.TEXT;
        } else if (!WHOLE.matcher(text).matches()) {
          String name = names.get(k);
          mark.read(text, () -> rows.place() + ", column " + Quoted.value(name));
          types[k] = Type.DOUBLE;
        }
      }
    }
    return any ? types : null;
  }

  private static @Nullable Row row(Rows rows, Type[] types, DecimalMark mark) {
    if (!rows.next()) {
      return null;
    }
    Object[] values = new Object[types.length];
    for (int k = 0; k < types.length; k++) {
      String text = (String) rows.id(k);
      if (text == null || types[k] == Type.TEXT) {
        values[k] = text;
      } else if (!DecimalMark.isMissing(text)) {
        values[k] =
            types[k] == Type.LONG ? (Object) Long.valueOf(text) : mark.read(text, rows::place);
      }
    }
    return RowFactory.create(values);
  }
}
