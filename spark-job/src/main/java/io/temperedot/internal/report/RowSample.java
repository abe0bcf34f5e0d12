package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.util.AccumulatorV2;

/** Counts and samples the rows of a table while it is written, so that no second query runs. */
public final class RowSample extends AccumulatorV2<Row, RowSample> {
  private static final long serialVersionUID = 1;
  private static final int ELEMENTS_SHOWN = 4;
  private static final int LONGEST_TEXT = 200;

  private Leaders<ObjectNode> kept = new Leaders<>(Listing.MOST_ROWS);
  private long count;

  /** The same rows, which pass through this sample as they are computed. */
  public Dataset<Row> watching(Dataset<Row> rows) {
    rows.sparkSession().sparkContext().register(this);
    return rows.filter(
        (FilterFunction<Row>)
            row -> {
              add(row);
              return true;
            });
  }

  /** The rows that have passed, of which so many first columns are the key. */
  public Listing toListing(int keys) {
    return new Listing("row", keys, List.<JsonNode>copyOf(kept.toList()), count);
  }

  /** Rows with one first value are kept together, and the values' hashes choose among them. */
  @Override
  public void add(Row row) {
    count++;
    long lot = LinkSketch.scrambled(String.valueOf(row.get(0)).hashCode());
    if (kept.admits(0, lot)) {
      kept.offer(0, lot, json(row));
    }
  }

  @Override
  public void merge(AccumulatorV2<Row, RowSample> other) {
    kept.merge(other.value().kept);
    count += other.value().count;
  }

  @Override
  public RowSample copy() {
    RowSample copy = new RowSample();
    copy.merge(this);
    return copy;
  }

  @Override
  public void reset() {
    kept = new Leaders<>(Listing.MOST_ROWS);
    count = 0;
  }

  @Override
  public boolean isZero() {
    return count == 0;
  }

  @Override
  public RowSample value() {
    return this;
  }

  private static ObjectNode json(Row row) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    for (int k = 0; k < row.size(); k++) {
      String name = row.schema().fields()[k].name();
      Object value = row.get(k);
      if (value == null) {
        json.putNull(name);
      } else if (value instanceof Long || value instanceof Integer) {
        json.put(name, ((Number) value).longValue());
      } else if (value instanceof Double number && Double.isFinite(number)) {
        json.put(name, number);
      } else if (value instanceof Vector vector) {
        json.put(name, head(Arrays.stream(vector.toArray()).boxed().toList()));
      } else if (row.schema().fields()[k].dataType() instanceof ArrayType) {
        json.put(name, head(row.getList(k)));
      } else {
        json.put(name, Abridged.cut(value.toString(), LONGEST_TEXT));
      }
    }
    return json;
  }

  private static String head(List<?> elements) {
    return elements.stream()
        .limit(ELEMENTS_SHOWN)
        .map(x -> x instanceof Number n ? Numerals.plain(n.doubleValue(), 4) : String.valueOf(x))
        .collect(Collectors.joining(", ", "[", elements.size() > ELEMENTS_SHOWN ? ", …]" : "]"));
  }
}
