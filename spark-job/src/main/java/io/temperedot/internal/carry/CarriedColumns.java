package io.temperedot.internal.carry;

import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Spelling;
import io.temperedot.internal.read.input.KeyedTable;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;

/**
 * Which columns of a table are carried, and how.
 *
 * @param table what to call the table in a message
 * @param idColumn the position of its ids, or {@link KeyedTable#ROW_NUMBERS}
 */
record CarriedColumns(String table, int idColumn, List<Item> items) implements Serializable {
  /** One carried column. {@code how} is the option that would name it. */
  record Item(String name, int column, DataType type, Option how) implements Serializable {
    boolean isLabel() {
      return how == Option.LABELS;
    }
  }

  private static final List<Option> WAYS = List.of(Option.AMOUNTS, Option.AVERAGES, Option.LABELS);

  /** The columns that the options name; or, if they name none, all that can be carried. */
  static CarriedColumns choose(KeyedTable frame, Options options) {
    String table = frame.name();
    StructType schema = frame.rows().schema();
    int id = frame.idColumn();
    List<Item> items = new ArrayList<>();
    for (Option how : WAYS) {
      for (String name : options.list(how)) {
        items.add(item(table, schema, find(table, schema, name, how), how));
      }
    }
    if (items.isEmpty()) {
      for (int column = 0; column < schema.size(); column++) {
        StructField field = schema.fields()[column];
        if (column == id
            || ArrayUtils.contains(frame.keys(), column)
            || plain(field.name()).matches("id|index|weight|mass")) {
          continue;
        }
        Option how = fits(field.dataType(), Option.AVERAGES) ? Option.AVERAGES : Option.LABELS;
        if (fits(field.dataType(), how)) {
          items.add(item(table, schema, column, how));
        }
      }
    }
    if (items.isEmpty()) {
      throw new InvalidInput(
          "%s has no column to carry besides ids and weights. Name one with --amounts, --averages"
              + " or --labels.",
          table);
    }
    return new CarriedColumns(table, id, List.copyOf(items));
  }

  /** The columns of what arrives, from some that start with so many keys and then the id. */
  StructType arrivals(StructType points, int keys) {
    StructType schema =
        new StructType(Arrays.copyOf(points.fields(), keys))
            .add("id", points.fields()[keys].dataType(), false)
            .add("mass", DataTypes.DoubleType, false);
    for (Item item : items) {
      if (item.isLabel()) {
        schema =
            schema.add(item.name(), item.type()).add(item.name() + "_share", DataTypes.DoubleType);
      } else if (item.type() instanceof ArrayType) {
        schema = schema.add(item.name(), DataTypes.createArrayType(DataTypes.DoubleType, false));
      } else {
        boolean isNumber = item.type() instanceof NumericType;
        schema = schema.add(item.name(), isNumber ? DataTypes.DoubleType : item.type());
      }
    }
    Set<String> seen = new HashSet<>();
    for (String name : schema.fieldNames()) {
      if (!seen.add(plain(name))) {
        throw new InvalidInput(
            "Carrying %s would give two columns called '%s'. Name each column once, and rename one"
                + " that is called id or mass.",
            table, name);
      }
    }
    return schema;
  }

  /** A row's value of each item. */
  WeightedSum[] valuesOf(Row row) {
    return items.stream().map(item -> WeightedSum.of(item, row)).toArray(WeightedSum[]::new);
  }

  /** What is carried, as the flags that would say so. */
  String describe() {
    List<String> flags = new ArrayList<>();
    for (Option how : WAYS) {
      List<String> names =
          items.stream().filter(item -> item.how() == how).map(Item::name).toList();
      if (!names.isEmpty()) {
        flags.add(how + " " + String.join(",", names));
      }
    }
    String ids = idColumn == KeyedTable.ROW_NUMBERS ? " (no id column, so rows count from 0)" : "";
    return "Carried from " + table + ids + ": " + String.join(" ", flags);
  }

  private static Item item(String table, StructType schema, int column, Option how) {
    StructField field = schema.fields()[column];
    if (!fits(field.dataType(), how)) {
      throw new InvalidInput(
          "%s needs %s, but the column '%s' of %s is of type %s. Convert it, or carry it another way.",
          how,
          how == Option.LABELS ? "single values" : "numbers or vectors",
          field.name(),
          table,
          field.dataType().simpleString());
    }
    return new Item(field.name(), column, field.dataType(), how);
  }

  private static boolean fits(DataType type, Option how) {
    if (how == Option.LABELS) {
      return !(type.equals(DataTypes.NullType)
          || type instanceof ArrayType
          || type instanceof MapType
          || type instanceof StructType
          || type instanceof UserDefinedType<?>
          || type.equals(DataTypes.BinaryType));
    }
    return type instanceof NumericType
        || type.equals(SQLDataTypes.VectorType())
        || (type instanceof ArrayType array && array.elementType() instanceof NumericType);
  }

  private static int find(String table, StructType schema, String name, Option option) {
    List<String> names = Arrays.asList(schema.fieldNames());
    int column = names.indexOf(name);
    if (column < 0) {
      column = names.stream().map(CarriedColumns::plain).toList().indexOf(plain(name));
    }
    if (column < 0) {
      throw new InvalidInput(
          "%s has no column '%s'.%s Give %s one of: %s.",
          table, name, Spelling.hint(name, names, Quoted::value), option, String.join(", ", names));
    }
    return column;
  }

  private static String plain(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }
}
