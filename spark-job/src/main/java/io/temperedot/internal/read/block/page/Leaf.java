package io.temperedot.internal.read.block.page;

import java.io.Serializable;
import java.util.Optional;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/**
 * How a column of numbers or booleans is stored.
 *
 * @param length the bytes of a fixed-length value
 * @param scale a decimal's digits after the point; 0 for other types
 */
public record Leaf(
    PrimitiveTypeName type,
    int length,
    int scale,
    boolean unsigned,
    int maxRepetition,
    int maxDefinition)
    implements Serializable {

  /** Empty if the column holds something else, such as text or dates. */
  public static Optional<Leaf> of(ColumnDescriptor column) {
    PrimitiveType primitive = column.getPrimitiveType();
    LogicalTypeAnnotation meaning = primitive.getLogicalTypeAnnotation();
    boolean numeric =
        switch (primitive.getPrimitiveTypeName()) {
          case DOUBLE, FLOAT, BOOLEAN -> true;
          case INT32, INT64 -> meaning == null || meaning instanceof IntLogicalTypeAnnotation;
          default -> false;
        };
    if (!numeric && !(meaning instanceof DecimalLogicalTypeAnnotation)) {
      return Optional.empty();
    }
    return Optional.of(
        new Leaf(
            primitive.getPrimitiveTypeName(),
            primitive.getTypeLength(),
            meaning instanceof DecimalLogicalTypeAnnotation decimal ? decimal.getScale() : 0,
            meaning instanceof IntLogicalTypeAnnotation whole && !whole.isSigned(),
            column.getMaxRepetitionLevel(),
            column.getMaxDefinitionLevel()));
  }

  ColumnDescriptor descriptor() {
    PrimitiveType primitive = new PrimitiveType(Type.Repetition.REQUIRED, type, length, "value");
    return new ColumnDescriptor(new String[] {"value"}, primitive, maxRepetition, maxDefinition);
  }
}
