package io.temperedot.internal.read.csv;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Storage;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.PrunedScan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.apache.spark.util.SerializableConfiguration;

/**
 * CSV files as a relation of Spark SQL: a column of text for each of theirs, and then each row's
 * place. Spark's own CSV source cannot pass over title rows, take an encoding for each file, or
 * tell a row's line.
 */
final class CsvRelation extends BaseRelation implements PrunedScan {
  /** A place is the number of a part above this many bits for the line in it. */
  private static final int LINE_BITS = 40;

  private final SparkWorkers workers;
  private final StructType schema;
  private final Shared<List<CsvPart>> parts;
  private final JavaRDD<Integer> partNumbers;

  CsvRelation(
      SparkWorkers workers, int width, Shared<List<CsvPart>> parts, JavaRDD<Integer> partNumbers) {
    this.workers = workers;
    this.parts = parts;
    this.partNumbers = partNumbers;
    StructField[] fields = new StructField[width + 1];
    Arrays.setAll(fields, k -> DataTypes.createStructField("" + k, DataTypes.StringType, true));
    fields[width] = DataTypes.createStructField("" + width, DataTypes.LongType, false);
    schema = new StructType(fields);
  }

  static Storage.Places places(
      Shared<List<CsvPart>> parts, Shared<SerializableConfiguration> hadoop) {
    return (table, place) -> {
      CsvPart part = parts.get().get((int) (place >> LINE_BITS));
      return part.place(hadoop.get().value(), place & ((1L << LINE_BITS) - 1));
    };
  }

  @Override
  public SQLContext sqlContext() {
    return workers.session().sqlContext();
  }

  @Override
  public StructType schema() {
    return schema;
  }

  /** The scan gives Spark's internal rows. */
  @Override
  public boolean needConversion() {
    return false;
  }

  @Override
  @SuppressWarnings("unchecked")
  public RDD<Row> buildScan(String[] names) {
    int[] columns = Arrays.stream(names).mapToInt(Integer::parseInt).toArray();
    int width = schema.size() - 1;
    Shared<List<CsvPart>> all = parts;
    Shared<SerializableConfiguration> hadoop = workers.sharedHadoop();
    RDD<?> rows =
        partNumbers
            .flatMap(
                part -> rows(all.get().get(part).open(hadoop.get().value()), part, columns, width))
            .rdd();
    return (RDD<Row>) rows;
  }

  /** One row, filled again and again. An empty cell is null. */
  private static Iterator<InternalRow> rows(
      CsvPart.Cursor cursor, long part, int[] columns, int width) {
    Predicate<InternalRow> fill =
        row -> {
          boolean more = cursor.next();
          for (int k = 0; more && k < columns.length; k++) {
            if (columns[k] == width) {
              row.update(k, part << LINE_BITS | cursor.line());
            } else {
              String text = cursor.text(columns[k]);
              row.update(k, text.isEmpty() ? null : UTF8String.fromString(text));
            }
          }
          return more;
        };
    return Stream.<InternalRow>iterate(new GenericInternalRow(columns.length), fill, row -> row)
        .iterator();
  }
}
