package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.report.Balance;
import io.temperedot.internal.strip.Vectors;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The content of {@code balance/}, which has the form of a side whose ids are the columns. */
public record BalanceTable(List<Balance.Row> rows) {
  static StructType schema() {
    StructType schema = new StructType().add(Balance.FIELDS.get(0), DataTypes.StringType, false);
    for (String name : Balance.FIELDS.subList(1, Balance.FIELDS.size())) {
      schema = schema.add(name, DataTypes.DoubleType, true);
    }
    return schema;
  }

  Parts<ResultParts.Slice> slices() {
    LinkedHashMap<String, double[]> columns = new LinkedHashMap<>();
    for (int k : IntStream.range(1, Balance.FIELDS.size()).toArray()) {
      columns.put(
          Balance.FIELDS.get(k), Vectors.of(rows.size(), row -> rows.get(row).figures()[k - 1]));
    }
    Ids names =
        new Ids.Listed(rows.stream().map(Balance.Row::column).toArray(), DataTypes.StringType);
    return ResultParts.Slice.of(GroupKey.NONE, new PointTable(names, columns));
  }
}
