package io.temperedot.internal.write;

import io.temperedot.internal.plan.Links;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.write.parquet.ParquetSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Writes the rows of a result's table: a group's keys, one or two ids, and then numbers. */
final class RowWriter {
  private final StructField[] fields;
  private final ParquetSink sink;
  private @Nullable Object[] keys = {};

  RowWriter(StructType schema, ParquetSink sink) {
    fields = schema.fields();
    this.sink = sink;
  }

  /** A table's schema as Parquet's. The names are set afterwards, since a key's may be any text. */
  static MessageType message(StructType schema) {
    List<Type> columns = new ArrayList<>();
    for (StructField field : schema.fields()) {
      if (field.dataType() instanceof ArrayType) {
        columns.add(
            Types.requiredList()
                .requiredElement(PrimitiveType.PrimitiveTypeName.DOUBLE)
                .named(field.name()));
        continue;
      }
      PrimitiveType type =
          MessageTypeParser.parseMessageType(
                  "message row {" + IdColumn.declaration(field.dataType(), "column") + "}")
              .getType(0)
              .asPrimitiveType();
      columns.add(
          Types.primitive(
                  type.getPrimitiveTypeName(),
                  field.nullable() ? Type.Repetition.OPTIONAL : Type.Repetition.REQUIRED)
              .as(type.getLogicalTypeAnnotation())
              .named(field.name()));
    }
    return new MessageType("row", columns);
  }

  void write(ResultParts.Slice slice) throws IOException {
    startGroup(slice.key());
    IdColumn ids = new IdColumn(slice.table().ids());
    double[][] columns = slice.table().columns().values().toArray(double[][]::new);
    for (int k = slice.from(); k < slice.to(); k++) {
      write(ids.stored(k), null, columns, k);
    }
  }

  void write(ResultParts.Linked part, Links links) throws IOException {
    startGroup(part.key());
    double[][] columns = {links.masses(), links.temperedMasses(), links.costs()};
    for (int k = 0; k < links.masses().length; k++) {
      Object source = part.sources().column().stored(links.sources()[k]);
      write(source, part.targets().column().stored(links.targets()[k]), columns, k);
    }
  }

  void write(BudgetTable budget) throws IOException {
    startGroup(budget.group());
    Object column = stored(budget.column(), keys.length);
    IdColumn names = new IdColumn(new Ids.Listed(budget.keys().toArray(), DataTypes.StringType));
    double[][] columns = {budget.limits(), budget.used(), budget.prices()};
    for (int k = 0; k < budget.limits().length; k++) {
      write(column, budget.keys().isEmpty() ? null : names.stored(k), columns, k);
    }
  }

  void write(CentreTable centres, CentreTable.Form form) throws IOException {
    startGroup(centres.group());
    for (int k = 0; k < centres.points().length; k++) {
      Object[] cells = ArrayUtils.insert(0, form.cells(centres.points()[k]), (Object) (long) k);
      sink.row(
          out -> {
            IntStream.range(0, keys.length).forEach(field -> label(out, field, keys[field]));
            IntStream.range(0, cells.length).forEach(at -> cell(out, keys.length + at, cells[at]));
          });
    }
  }

  private void cell(RecordConsumer out, int field, Object value) {
    if (value instanceof Double number) {
      number(out, field, number);
    } else if (value instanceof double[] numbers) {
      out.startField(fields[field].name(), field);
      out.startGroup();
      out.startField("list", 0);
      for (double number : numbers) {
        out.startGroup();
        out.startField("element", 0);
        out.addDouble(number);
        out.endField("element", 0);
        out.endGroup();
      }
      out.endField("list", 0);
      out.endGroup();
      out.endField(fields[field].name(), field);
    } else {
      label(out, field, stored(value, field));
    }
  }

  private Object stored(Object value, int field) {
    return new IdColumn(new Ids.Listed(new Object[] {value}, fields[field].dataType())).stored(0);
  }

  private void startGroup(GroupKey key) {
    keys = key.values().toArray();
    for (int k = 0; k < keys.length; k++) {
      if (keys[k] != null) {
        keys[k] = stored(keys[k], k);
      }
    }
  }

  /**
   * Writes one row of some columns. A NaN is left out where its field may be null.
   *
   * @param id as {@link IdColumn#stored} gives it; likewise the second, if there is one
   */
  private void write(Object id, @Nullable Object second, double[][] columns, int row)
      throws IOException {
    sink.row(
        out -> {
          int field = 0;
          for (Object key : keys) {
            label(out, field++, key);
          }
          label(out, field++, id);
          label(out, field, second);
          field = fields.length - columns.length;
          for (double[] column : columns) {
            number(out, field++, column[row]);
          }
        });
  }

  private void label(RecordConsumer out, int field, @Nullable Object stored) {
    if (stored != null) {
      out.startField(fields[field].name(), field);
      IdColumn.add(out, stored);
      out.endField(fields[field].name(), field);
    }
  }

  private void number(RecordConsumer out, int field, double value) {
    if (fields[field].dataType() instanceof BooleanType) {
      label(out, field, value > 0);
    } else if (fields[field].dataType() instanceof LongType) {
      label(out, field, Double.isNaN(value) ? null : (Object) (long) value);
    } else if (!Double.isNaN(value) || !fields[field].nullable()) {
      out.startField(fields[field].name(), field);
      out.addDouble(value);
      out.endField(fields[field].name(), field);
    }
  }
}
