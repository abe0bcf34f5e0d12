package io.temperedot.internal.write;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.id.GroupKey;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Iterator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The rows of {@code centers/} for one problem: its targets, numbered from 0, and where they lie.
 */
public record CentreTable(GroupKey group, double[][] points) implements Serializable {
  public static final String FOLDER = "centers";

  /**
   * The columns that hold a centre, which are the sources' own: one for each coordinate, or one of
   * arrays, or one of points in WKT.
   *
   * @param keys those that tell the groups apart, if each has its own centres
   * @param onEarth whether a point is a latitude and a longitude, which WKT has the other way round
   */
  public record Form(StructType keys, StructType coordinates, boolean onEarth)
      implements Serializable {
    public static Form of(StructType keys, SideColumns sources, boolean onEarth) {
      StructType columns = new StructType();
      for (String name : sources.coordinateNames()) {
        columns = columns.add(name, DataTypes.DoubleType, false);
      }
      if (columns.isEmpty()) {
        DataType type =
            Coordinates.hasGeometry(sources)
                ? DataTypes.StringType
                : DataTypes.createArrayType(DataTypes.DoubleType, false);
        columns = columns.add(sources.name(sources.vector()), type, false);
      }
      if (Stream.of(columns.fieldNames()).anyMatch("id"::equalsIgnoreCase)) {
        throw new InvalidInput(
            "centers/ has a column 'id' of its own, so no coordinate can have that name. Rename it in the input.");
      }
      return new Form(keys, columns, onEarth);
    }

    StructType schema() {
      StructType schema = keys.add("id", DataTypes.LongType, false);
      for (StructField field : coordinates.fields()) {
        schema = schema.add(field);
      }
      return schema;
    }

    /** A point as the values of the columns. */
    Object[] cells(double[] point) {
      DataType type = coordinates.fields()[0].dataType();
      if (type instanceof StringType) {
        double[] axes = onEarth ? new double[] {point[1], point[0]} : point;
        String numbers =
            DoubleStream.of(axes)
                .mapToObj(x -> BigDecimal.valueOf(x).toPlainString())
                .collect(Collectors.joining(" "));
        return new Object[] {"POINT %s(%s)".formatted(axes.length > 2 ? "Z " : "", numbers)};
      }
      return type instanceof ArrayType
          ? new Object[] {point}
          : DoubleStream.of(point).boxed().toArray();
    }
  }

  /** The point in a stored row, whose coordinates begin at this field. */
  public static double[] pointOf(Row row, int first, boolean onEarth) {
    if (row.get(first) instanceof String text) {
      double[] axes =
          Stream.of(text.replaceAll(".*[(]|[)]", "").split(" ", -1))
              .mapToDouble(Double::parseDouble)
              .toArray();
      return onEarth ? new double[] {axes[1], axes[0]} : axes;
    }
    return row.get(first) instanceof Double
        ? IntStream.range(first, row.size()).mapToDouble(row::getDouble).toArray()
        : row.<Double>getList(first).stream().mapToDouble(Double::doubleValue).toArray();
  }

  Iterator<Row> rows(Form form) {
    return IntStream.range(0, points.length)
        .mapToObj(k -> group.row(ArrayUtils.insert(0, form.cells(points[k]), (Object) (long) k)))
        .iterator();
  }
}
