package io.temperedot.internal.read.parquet;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Globs;
import io.temperedot.internal.read.block.page.Leaf;
import io.temperedot.internal.read.block.page.ParquetFile;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.FileTable;
import io.temperedot.internal.read.table.FrameTable;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * Parquet files with the first one's columns. Ids that are neither text nor plain integers, MLlib
 * vectors and numbers stored as text are left to Spark SQL.
 */
public final class ParquetTable extends FileTable {
  private final List<ParquetFile> files;
  private final MessageType schema;
  private final List<Column> columns;

  public ParquetTable(SparkWorkers workers, String name, List<ParquetFile> files) {
    super(workers, name);
    this.files = files;
    schema = footer(files.get(0)).getFileMetaData().getSchema();
    columns =
        schema.getFields().stream()
            .map(field -> new Column(field.getName(), kindOf(field), idType(field)))
            .toList();
  }

  /** The files as Spark SQL reads them, with the columns that folders such as day=3 name. */
  public Dataset<Row> frame() {
    // Spark would pass over a damaged file of no bytes, and fail on others with a stack trace.
    files.forEach(this::footer);
    boolean isGlob = belowRoot().isEmpty();
    try {
      return workers.session().read().parquet(isGlob ? name() : Globs.literal(name()));
    } catch (Exception thrown) { // Scala throws AnalysisException without declaring it.
      if (thrown instanceof AnalysisException) {
        throw new InvalidInput(
            "Spark cannot read %s (%s). Write it again with plain text and number columns.",
            name(), String.valueOf(thrown.getMessage()).lines().findFirst().orElse(""));
      }
      throw thrown;
    }
  }

  /** Whether folders below the root name further columns. */
  public boolean isPartitioned() {
    return belowRoot().filter(path -> path.matches(".*=.*/.*")).isPresent();
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public Table serving(Selection selection) {
    boolean plain =
        Arrays.stream(selection.ids()).allMatch(k -> columns.get(k).type() != DataTypes.NullType)
            && Arrays.stream(selection.numbers())
                .allMatch(k -> columns.get(k).kind() == Kind.NUMBER)
            && (selection.vector() == Selection.NONE
                || leafOf(schema.getType(selection.vector())).isPresent());
    return plain ? this : new FrameTable(workers, name(), frame());
  }

  /** From the footers. */
  @Override
  public Size size(Selection selection) {
    String vector = selection.vector() == Selection.NONE ? null : names().get(selection.vector());
    long rows = 0;
    long numbers = 0;
    for (ParquetFile file : files) {
      for (BlockMetaData group : footer(file).getBlocks()) {
        rows += group.getRowCount();
        for (ColumnChunkMetaData chunk : group.getColumns()) {
          numbers += chunk.getPath().toArray()[0].equals(vector) ? chunk.getValueCount() : 0;
        }
      }
    }
    return new Size(rows, numbers);
  }

  @Override
  protected List<Part> parts(Selection selection) {
    List<String> names = names();
    ParquetPart.Wanted wanted =
        new ParquetPart.Wanted(
            Arrays.stream(selection.ids()).mapToObj(names::get).toList(),
            Arrays.stream(selection.ids()).mapToObj(k -> columns.get(k).type()).toList(),
            Arrays.stream(selection.numbers()).mapToObj(names::get).toList(),
            selection.vector() == Selection.NONE ? null : names.get(selection.vector()));
    List<Part> parts = new ArrayList<>();
    for (ParquetFile file : files) {
      long from = 0;
      do {
        parts.add(new ParquetPart(file, from, Math.min(file.length(), from + TASK_BYTES), wanted));
        from += TASK_BYTES;
      } while (from < file.length());
    }
    return parts;
  }

  /** The type of an id that is read without Spark SQL; otherwise the null type. */
  static DataType idType(Type field) {
    if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
      return DataTypes.NullType;
    }
    PrimitiveType primitive = field.asPrimitiveType();
    LogicalTypeAnnotation meaning = primitive.getLogicalTypeAnnotation();
    if (LogicalTypeAnnotation.stringType().equals(meaning)) {
      return DataTypes.StringType;
    }
    boolean wide = primitive.getPrimitiveTypeName() == PrimitiveTypeName.INT64;
    if ((wide || primitive.getPrimitiveTypeName() == PrimitiveTypeName.INT32)
        && (meaning == null
            || meaning.equals(LogicalTypeAnnotation.intType(wide ? 64 : 32, true)))) {
      return wide ? DataTypes.LongType : DataTypes.IntegerType;
    }
    return DataTypes.NullType;
  }

  /** How a field that is one number, or one list of numbers, is stored. */
  static Optional<Leaf> leafOf(Type field) {
    List<ColumnDescriptor> leaves = new MessageType("row", field).getColumns();
    return leaves.size() == 1
        ? Leaf.of(leaves.get(0)).filter(leaf -> leaf.type() != PrimitiveTypeName.BOOLEAN)
        : Optional.empty();
  }

  private static Kind kindOf(Type field) {
    int depth = leafOf(field).map(Leaf::maxRepetition).orElse(-1);
    if (depth == 1) {
      return Kind.VECTOR;
    }
    if (!field.isPrimitive()) {
      List<String> names = field.asGroupType().getFields().stream().map(Type::getName).toList();
      return names.equals(FrameTable.VECTOR_FIELDS) ? Kind.VECTOR : Kind.OTHER;
    }
    return depth == 0
        ? Kind.NUMBER
        : idType(field) == DataTypes.StringType ? Kind.TEXT : Kind.LABEL;
  }

  /** The first file's path from the given one on; empty if that was a pattern. */
  private Optional<String> belowRoot() {
    Path given = new Path(name());
    try {
      Configuration hadoop = workers.context().hadoopConfiguration();
      String root = given.getFileSystem(hadoop).makeQualified(given).toUri().getPath();
      return Optional.of(files.get(0).path().toUri().getPath())
          .filter(path -> path.startsWith(root))
          .map(path -> path.substring(root.length()));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private ParquetMetadata footer(ParquetFile file) {
    try (ParquetFileReader reader = file.open(workers.context().hadoopConfiguration())) {
      return reader.getFooter();
    } catch (IOException failure) {
      throw file.damaged(failure);
    }
  }
}
