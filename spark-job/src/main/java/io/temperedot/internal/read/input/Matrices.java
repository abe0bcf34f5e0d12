package io.temperedot.internal.read.input;

import io.temperedot.internal.read.block.Blocks;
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
  private Matrices() {}

  /**
   * A block matrix. MLlib reads an absent block as zeros, which would be free transport; here it is
   * a fault, unless missing blocks are forbidden.
   */
  public static Origin.Frame of(SparkSession session, BlockMatrix matrix) {
    Metadata size =
        new MetadataBuilder()
            .putLong(Blocks.ROWS_KEY, matrix.numRows())
            .putLong(Blocks.COLUMNS_KEY, matrix.numCols())
            .build();
    StructType schema =
        new StructType()
            .add("block_row", DataTypes.IntegerType, false)
            .add("block_col", DataTypes.IntegerType, false)
            .add("matrix", SQLDataTypes.MatrixType(), false, size);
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
