package io.temperedot.internal.read.block;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.unwrap_udt;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.stored.CostStrip;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;

/** Blocks in a DataFrame, which is evaluated twice: for the shapes, and then for the values. */
final class FrameBlocks {
  private static final int BATCH_ENTRIES = 1 << 20;
  private static final int USUAL_BATCH_ROWS = 4096;
  private static final List<String> MATRIX_FIELDS =
      List.of("type", "numRows", "numCols", "colPtrs", "rowIndices", "values", "isTransposed");

  private final SparkWorkers workers;
  private final String origin;
  private final Dataset<Row> frame;
  private final boolean mllib;
  private final List<Column> shape = new ArrayList<>();
  private final List<Column> content = new ArrayList<>();

  /** Checks the schema, and chooses the columns that {@link RowBlock} expects. */
  FrameBlocks(SparkWorkers workers, String origin, Dataset<Row> frame) {
    this.workers = workers;
    this.origin = origin;
    this.frame = frame;
    shape.add(number(Block.BLOCK_ROW));
    shape.add(number(Block.BLOCK_COL));
    mllib = find(Block.MATRIX).isPresent();
    if (mllib) {
      Column matrix = matrix();
      shape.add(matrix.getField("numRows").cast("double"));
      shape.add(matrix.getField("numCols").cast("double"));
      shape.add(not(matrix.getField("isTransposed")));
      content.add(matrix.getField("values").cast("array<double>"));
      content.add(matrix.getField("type").equalTo(0));
      content.add(matrix.getField("colPtrs").cast("array<int>"));
      content.add(matrix.getField("rowIndices").cast("array<int>"));
    } else {
      shape.add(number(Block.N_ROWS));
      shape.add(number(Block.N_COLS));
      shape.add(lit(false));
      StructField values = field(Block.VALUES);
      if (!(values.dataType() instanceof ArrayType array
          && array.elementType() instanceof NumericType)) {
        throw mistyped(values);
      }
      content.add(frame.col(values.name()).cast("array<double>"));
      content.add(lit(false));
    }
  }

  /** Checks the layout, also against the size that a {@code BlockMatrix} declared. */
  Grid grid(Blocks.Gaps gaps) {
    int sources = declared(Blocks.ROWS_KEY, "sources");
    int targets = declared(Blocks.COLUMNS_KEY, "targets");
    Grid grid =
        new Grid(
            origin,
            index(),
            number -> origin,
            gaps.atLeast(sources, targets),
            workers.parallelism());
    if (grid.sources().size() < sources) {
      throw grid.missing(grid.sources().bands(), 0);
    }
    if (grid.targets().size() < targets) {
      throw grid.missing(0, grid.targets().bands());
    }
    return grid;
  }

  private int declared(String key, String side) {
    long size =
        find(Block.MATRIX)
            .map(StructField::metadata)
            .filter(notes -> notes.contains(key))
            .map(notes -> notes.getLong(key))
            .orElse(0L);
    BlockLimits.checkSide(origin, size, side);
    return (int) size;
  }

  private BlockList index() {
    String name = origin;
    // Spark may not prune the values out of MLlib's type, and the blocks' size is not yet known.
    JavaRDD<BlockList> parts =
        rows(shape, mllib ? 1 : USUAL_BATCH_ROWS)
            .mapPartitions(
                rows -> {
                  BlockList part = new BlockList();
                  while (rows.hasNext()) {
                    part.add(RowBlock.shape(name, rows.next()));
                    BlockLimits.checkBlocks(name, part.size());
                  }
                  return List.of(part).iterator();
                });
    return BlockList.join(origin, workers.collect("index blocks", parts));
  }

  /** One strip in each partition. */
  JavaRDD<CostStrip> strips(Grid grid) {
    int largest =
        IntStream.range(0, grid.blocks()).map(k -> grid.block(k).entries()).max().orElseThrow();
    List<Column> all = new ArrayList<>(shape);
    all.addAll(content);
    Shared<Grid> shared = workers.share(grid);
    int batch = Math.max(1, Math.min(USUAL_BATCH_ROWS, BATCH_ENTRIES / largest));
    return SlabShuffle.strips(
        shared, rows(all, batch).flatMap(row -> new RowBlock(shared.get(), row)));
  }

  /** A batch of Spark's Parquet reader is here a count of whole blocks. */
  private JavaRDD<InternalRow> rows(List<Column> columns, int batchRows) {
    return SessionSettings.rowsUnder(
        SessionSettings.parquetBatch(frame.sparkSession(), batchRows),
        frame.select(columns.toArray(Column[]::new)));
  }

  private Column matrix() {
    StructField field = field(Block.MATRIX);
    DataType type = field.dataType();
    DataType stored = type instanceof UserDefinedType<?> wrapped ? wrapped.sqlType() : type;
    if (!(stored instanceof StructType struct
        && List.of(struct.fieldNames()).containsAll(MATRIX_FIELDS))) {
      throw mistyped(field);
    }
    Column column = frame.col(field.name());
    return type instanceof StructType ? column : unwrap_udt(column);
  }

  private Column number(String name) {
    StructField field = field(name);
    if (!(field.dataType() instanceof NumericType)) {
      throw mistyped(field);
    }
    return frame.col(field.name()).cast("double");
  }

  private Optional<StructField> find(String name) {
    return Arrays.stream(frame.schema().fields())
        .filter(field -> Blocks.isCalled(field.name(), name))
        .findFirst();
  }

  private StructField field(String name) {
    return find(name).orElseThrow(() -> Block.wrongColumns(origin, "it has no column " + name));
  }

  private RuntimeException mistyped(StructField field) {
    return Block.wrongColumns(
        origin, field.name() + " is of type " + field.dataType().simpleString());
  }
}
