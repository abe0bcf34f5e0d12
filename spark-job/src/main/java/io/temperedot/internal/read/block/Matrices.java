package io.temperedot.internal.read.block;

import io.temperedot.internal.read.Origin;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.mllib.linalg.distributed.BlockMatrix;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;

/** MLlib's distributed matrices as cost tables. */
public final class Matrices {
  /**
   * Column metadata with the matrix's own size, without which absent last blocks would not show.
   */
  static final String ROWS_KEY = "temperedot.rows";

  static final String COLUMNS_KEY = "temperedot.columns";

  private Matrices() {}

  /**
   * A block matrix. MLlib reads an absent block as zeros, which would be free transport; here it is
   * a fault, unless missing blocks are forbidden.
   */
  public static Origin.Frame of(SparkSession session, BlockMatrix matrix) {
    Metadata size =
        new MetadataBuilder()
            .putLong(ROWS_KEY, matrix.numRows())
            .putLong(COLUMNS_KEY, matrix.numCols())
            .build();
    StructType schema =
        new StructType()
            .add(Block.BLOCK_ROW, DataTypes.IntegerType, false)
            .add(Block.BLOCK_COL, DataTypes.IntegerType, false)
            .add(Block.MATRIX, SQLDataTypes.MatrixType(), false, size);
    JavaRDD<Row> rows =
        matrix
            .blocks()
            .toJavaRDD()
            .map(block -> RowFactory.create(block._1()._1(), block._1()._2(), block._2().asML()));
    return new Origin.Frame("the BlockMatrix", session.createDataFrame(rows, schema));
  }

  /** An edge list whose ids are the entries' indices. An absent entry is a forbidden pair. */
  public static Origin.Frame of(SparkSession session, CoordinateMatrix matrix) {
    StructType schema =
        new StructType()
            .add("source", DataTypes.LongType, false)
            .add("target", DataTypes.LongType, false)
            .add("cost", DataTypes.DoubleType, false);
    JavaRDD<Row> rows =
        matrix
            .entries()
            .toJavaRDD()
            .map(entry -> RowFactory.create(entry.i(), entry.j(), entry.value()));
    return new Origin.Frame("the CoordinateMatrix", session.createDataFrame(rows, schema));
  }
}
