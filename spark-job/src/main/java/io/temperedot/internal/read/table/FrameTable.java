package io.temperedot.internal.read.table;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.Rows.Packer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;

/** A DataFrame as a table. */
public final class FrameTable implements Table {
  /** The fields of the struct in which MLlib stores a vector. */
  public static final List<String> VECTOR_FIELDS = List.of("type", "size", "indices", "values");

  private static final List<String> LABELS =
      List.of("boolean", "date", "timestamp", "timestamp_ntz");

  private final SparkWorkers workers;
  private final String name;
  private final Dataset<Row> frame;
  private final List<Column> columns;
  private Size measured = new Size(0, 0);

  public FrameTable(SparkWorkers workers, String name, Dataset<Row> frame) {
    this.workers = workers;
    this.name = name;
    this.frame = frame;
    this.columns =
        Arrays.stream(frame.schema().fields())
            .map(field -> new Column(field.name(), kindOf(field.dataType()), field.dataType()))
            .toList();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  /** Costs one job. */
  @Override
  public Size size(Selection selection) {
    FrameRows.Layout layout = layout(selection);
    JavaRDD<long[]> counts =
        rows(selection).mapPartitions(rows -> List.of(layout.count(rows)).iterator());
    List<long[]> all = workers.job("measure " + name, counts::collect);
    measured =
        new Size(
            all.stream().mapToLong(count -> count[0]).sum(),
            all.stream().mapToLong(count -> count[1]).sum());
    return measured;
  }

  @Override
  public <T> JavaRDD<T> scan(Selection selection, Packer<T> packer) {
    FrameRows.Layout layout = layout(selection);
    return rows(selection).mapPartitions(rows -> packer.batches(new FrameRows(layout, rows)));
  }

  @Override
  public <T> List<T> collect(Selection selection, Packer<T> packer) {
    long rowBytes = 32L * selection.ids().length + 8L * selection.numbers().length;
    long bytes = measured.rows() * rowBytes + 8 * measured.vectorNumbers();
    List<T> batches = new ArrayList<>();
    Gather.inOrder(workers, "read " + name, scan(selection, packer), bytes, batches::add);
    return batches;
  }

  private FrameRows.Layout layout(Selection selection) {
    boolean[] text = new boolean[selection.numbers().length];
    for (int k = 0; k < text.length; k++) {
      text[k] = columns.get(selection.numbers()[k]).kind() == Kind.TEXT;
    }
    return new FrameRows.Layout(
        name,
        Arrays.stream(selection.ids()).mapToObj(this::typeOf).toArray(DataType[]::new),
        Arrays.stream(selection.numbers()).mapToObj(k -> columns.get(k).name()).toList(),
        text,
        selection.vector() == Selection.NONE
            ? FrameRows.Vectors.NONE
            : typeOf(selection.vector()) instanceof ArrayType
                ? FrameRows.Vectors.ARRAYS
                : FrameRows.Vectors.MLLIB);
  }

  /** Ids, then numbers, then the vector. Columns go by position, since a name may hold a dot. */
  private JavaRDD<InternalRow> rows(Selection selection) {
    List<org.apache.spark.sql.Column> wanted = new ArrayList<>();
    Arrays.stream(selection.ids()).forEach(k -> wanted.add(functions.col("c" + k)));
    for (int k : selection.numbers()) {
      boolean text = columns.get(k).kind() == Kind.TEXT;
      wanted.add(functions.col("c" + k).cast(text ? DataTypes.StringType : DataTypes.DoubleType));
    }
    if (selection.vector() != Selection.NONE) {
      org.apache.spark.sql.Column vector = functions.col("c" + selection.vector());
      wanted.add(
          typeOf(selection.vector()) instanceof ArrayType ? vector.cast("array<double>") : vector);
    }
    return frame
        .toDF(IntStream.range(0, columns.size()).mapToObj(k -> "c" + k).toArray(String[]::new))
        .select(wanted.toArray(org.apache.spark.sql.Column[]::new))
        .queryExecution()
        .toRdd()
        .toJavaRDD();
  }

  private DataType typeOf(int column) {
    return columns.get(column).type();
  }

  private static Kind kindOf(DataType type) {
    if (type instanceof NumericType) {
      return Kind.NUMBER;
    }
    if (type instanceof StringType) {
      return Kind.TEXT;
    }
    DataType stored = type instanceof UserDefinedType<?> defined ? defined.sqlType() : type;
    if ((type instanceof ArrayType array && array.elementType() instanceof NumericType)
        || (stored instanceof StructType struct
            && List.of(struct.fieldNames()).equals(VECTOR_FIELDS))) {
      return Kind.VECTOR;
    }
    return LABELS.contains(type.typeName()) ? Kind.LABEL : Kind.OTHER;
  }
}
