package io.temperedot.internal.read.format;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.ReadFailures;
import io.temperedot.internal.strategy.Strategy;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.parquet.hadoop.ParquetInputFormat;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecificInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.execution.datasources.parquet.ParquetReadSupport;
import org.apache.spark.sql.execution.datasources.parquet.VectorizedParquetRecordReader;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;

/**
 * Reads a few Parquet files of plain columns with Spark's own vectorised reader, but without
 * planning a query. Starting Spark SQL, on the driver and again on each executor, would take longer
 * than all the reading. It also reads a file of any size whose name, such as {@code
 * _points.parquet}, hides it from a query.
 */
final class DirectParquet {

  private static final int BATCH_ROWS = 4096;

  /** Types that no setting of a session bears on. */
  private static final Set<DataType> PLAIN =
      Set.of(
          DataTypes.StringType,
          DataTypes.ByteType,
          DataTypes.ShortType,
          DataTypes.IntegerType,
          DataTypes.LongType,
          DataTypes.FloatType,
          DataTypes.DoubleType);

  /** Types that a query would convert by the session's settings, and that are read as stored. */
  private static final Set<DataType> TIMES =
      Set.of(DataTypes.DateType, DataTypes.TimestampType, DataTypes.TimestampNTZType);

  private DirectParquet() {}

  /** The rows as {@link Storage#unplanned} gives them, if these files and columns allow it. */
  static Optional<JavaRDD<InternalRow>> rows(
      SparkWorkers workers, Map<DataFile, ParquetFooter> footers, List<Column> fields, int ids) {
    ParquetFooter first = footers.values().iterator().next();
    long values = 0;
    for (ParquetFooter footer : footers.values()) {
      if (footer.rowByRow() || !footer.schema().equals(first.schema())) {
        return Optional.empty();
      }
      values += fields.stream().mapToLong(field -> footer.valuesOf(field.name())).sum();
    }
    boolean hidden = footers.keySet().stream().anyMatch(DataFile::isHidden);
    if (!Strategy.readsParquetDirectly(footers.size(), hidden ? 0 : values)
        || fields.isEmpty()
        || !fields.stream().allMatch(field -> isReadable(field, first, hidden))) {
      return Optional.empty();
    }
    Reader reader =
        new Reader(
            workers.sharedHadoop(),
            SessionSettings.ofParquet(workers.session()),
            fields.toArray(Column[]::new),
            ids,
            (int) Math.max(1, Math.min(BATCH_ROWS, first.rowsInBatch())));
    List<DataFile> files = List.copyOf(footers.keySet());
    reader.link(new DataFile(files.get(0).path(), 0));
    return Optional.of(workers.distribute(files, files.size()).flatMap(reader::read));
  }

  /** A hidden file has no other way in, so more of its types are taken. */
  private static boolean isReadable(Column field, ParquetFooter footer, boolean hidden) {
    DataType type = field.type() instanceof ArrayType array ? array.elementType() : field.type();
    boolean rarer =
        TIMES.contains(type)
            || type instanceof DecimalType
            || field.kind() == Kind.BOOLEAN
            || field.kind() == Kind.VECTOR;
    return (PLAIN.contains(type) || (hidden && rarer))
        && field.kind() != Kind.POINT
        && footer.schema().containsField(field.name());
  }

  private record Reader(
      Shared<SerializableConfiguration> hadoop,
      Map<String, String> settings,
      Column[] fields,
      int ids,
      int batchRows)
      implements Serializable {

    /** Reads no bytes of a file, so that a LinkageError comes while a query can still take over. */
    void link(DataFile none) {
      try (VectorizedParquetRecordReader reader = new VectorizedParquetRecordReader(false, 1)) {
        open(reader, none, Arrays.stream(fields).distinct().toList());
        reader.nextKeyValue();
      } catch (IOException thrown) {
        throw ReadFailures.explain(none.toString(), "Parquet", thrown);
      }
    }

    Iterator<InternalRow> read(DataFile file) {
      InputFileBlockHolder.set(file.path().toUri().toString(), 0, file.length());
      List<Column> stored = Arrays.stream(fields).distinct().toList();
      int[] positions = Arrays.stream(fields).mapToInt(stored::indexOf).toArray();
      VectorizedParquetRecordReader reader = new VectorizedParquetRecordReader(false, batchRows);
      TaskCompletionListener closer = ended -> IOUtils.closeQuietly(reader);
      TaskContext.get().addTaskCompletionListener(closer);
      open(reader, file, stored);
      DataType[] types = Arrays.stream(fields).map(Column::storedType).toArray(DataType[]::new);
      StructType given = new StructType();
      for (int k = 0; k < types.length; k++) {
        given =
            given.add(
                "", k >= ids && types[k] instanceof NumericType ? DataTypes.DoubleType : types[k]);
      }
      InternalRow first = new SpecificInternalRow(given.add("", DataTypes.LongType));
      first.setLong(fields.length, -1);
      Predicate<InternalRow> fill =
          row -> {
            if (!advance(reader)) {
              return false;
            }
            InternalRow read = (InternalRow) reader.getCurrentValue();
            for (int k = 0; k < fields.length; k++) {
              if (read.isNullAt(positions[k])) {
                row.setNullAt(k);
              } else if (types[k] instanceof DoubleType) { // Boxing would take most of the time.
                row.setDouble(k, read.getDouble(positions[k]));
              } else {
                Object value = valueAt(read, positions[k], types[k]);
                row.update(
                    k,
                    k < ids || fields[k].kind() == Kind.DAYS ? value : inDoubles(value, types[k]));
              }
            }
            row.setLong(fields.length, row.getLong(fields.length) + 1);
            return true;
          };
      return Stream.iterate(first, fill, row -> row).iterator();
    }

    private static boolean advance(VectorizedParquetRecordReader reader) {
      try {
        return reader.nextKeyValue();
      } catch (IOException thrown) {
        throw new UncheckedIOException(thrown);
      }
    }

    /** The general getter tries the types one by one. */
    private static Object valueAt(InternalRow row, int position, DataType type) {
      if (type instanceof LongType) {
        return row.getLong(position);
      }
      return type instanceof StringType ? row.getUTF8String(position) : row.get(position, type);
    }

    private void open(VectorizedParquetRecordReader reader, DataFile file, List<Column> columns) {
      StructType schema =
          new StructType(columns.stream().map(Column::storedField).toArray(StructField[]::new));
      JobConf job = new JobConf(hadoop.get().value());
      settings.forEach(job::set);
      job.setBoolean(ParquetFiles.CASE_SENSITIVE, true);
      job.set(ParquetInputFormat.READ_SUPPORT_CLASS, ParquetReadSupport.class.getName());
      job.set(ParquetReadSupport.SPARK_ROW_REQUESTED_SCHEMA(), schema.json());
      job.setBoolean(ParquetFiles.VERIFY_CHECKSUMS, true);
      try {
        reader.initialize(
            new FileSplit(file.path(), 0, file.length(), new String[0]),
            new TaskAttemptContextImpl(job, new TaskAttemptID()));
      } catch (IOException | InterruptedException thrown) {
        throw ReadFailures.explain(file.toString(), "Parquet", thrown);
      }
    }
  }

  /** A number as a double, and an array as one of doubles. Text stays as it is. */
  private static Object inDoubles(Object value, DataType type) {
    if (value instanceof ArrayData array
        && type instanceof ArrayType list
        && !list.elementType().equals(DataTypes.DoubleType)) {
      double[] numbers = new double[array.numElements()];
      for (int k = 0; k < numbers.length; k++) {
        numbers[k] = array.isNullAt(k) ? Double.NaN : doubleOf(array.get(k, list.elementType()));
      }
      return UnsafeArrayData.fromPrimitiveArray(numbers);
    }
    return value instanceof Number || value instanceof Decimal ? (Object) doubleOf(value) : value;
  }

  private static double doubleOf(Object number) {
    return number instanceof Decimal decimal ? decimal.toDouble() : ((Number) number).doubleValue();
  }
}
