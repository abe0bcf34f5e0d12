package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How alike the sources and the targets are in each column, among all rows and under the weights of
 * a matching. Those of the parts of a side, and of groups, add up.
 */
public final class Balance implements Serializable {
  /** The names in a row, of which the first is a text. */
  public static final List<String> FIELDS =
      List.of("column", "smd_before", "smd_after", "variance_ratio_before", "variance_ratio_after");

  private static final long serialVersionUID = 1;

  /** A column with more values is no category. */
  private static final int MOST_VALUES = 1000;

  /** The sources before and after, and then the targets. */
  private static final int SAMPLES = 4;

  /** By the names of their axes, each as often as it has samples. */
  private final LinkedHashMap<List<String>, Sample[]> numbers = new LinkedHashMap<>();

  private final LinkedHashMap<String, Category> categories = new LinkedHashMap<>();

  /**
   * One row of the table.
   *
   * @param figures in the order of the {@link #FIELDS}; NaN where there is none
   */
  public record Row(String column, double[] figures) implements Serializable {
    /** A difference is over the deviation of all sources, so that only the means can change it. */
    static Row of(String column, IntToDoubleFunction mean, IntToDoubleFunction variance) {
      double[] figures = new double[4];
      for (int after = 0; after < 2; after++) {
        double difference = mean.applyAsDouble(after) - mean.applyAsDouble(2 + after);
        figures[after] = difference == 0 ? 0 : difference / Math.sqrt(variance.applyAsDouble(0));
        figures[2 + after] = variance.applyAsDouble(after) / variance.applyAsDouble(2 + after);
      }
      return new Row(
          column, Arrays.stream(figures).map(x -> Double.isFinite(x) ? x : Double.NaN).toArray());
    }

    public JsonNode toJson() {
      ObjectNode row = JsonNodeFactory.instance.objectNode().put(FIELDS.get(0), column);
      for (int k = 0; k < figures.length; k++) {
        row.put(FIELDS.get(k + 1), Double.isNaN(figures[k]) ? null : (Double) figures[k]);
      }
      return row;
    }
  }

  /** Weighted points, with the sums of their weights and of those squared. */
  private record Sample(Moments moments, double[] weights) implements Serializable {
    static Sample[] none() {
      return Stream.generate(() -> new Sample(new Moments(false), new double[2]))
          .limit(SAMPLES)
          .toArray(Sample[]::new);
    }

    static void add(Sample[] all, Role role, double[] point, double weight) {
      for (int after = 0; after < 2; after++) {
        Sample sample = all[2 * role.ordinal() + after];
        double own = after == 0 ? 1 : weight;
        sample.moments.add(point, own);
        sample.weights[0] += own;
        sample.weights[1] += own * own;
      }
    }

    static void merge(Sample[] some, Sample[] more) {
      for (int k = 0; k < SAMPLES; k++) {
        some[k].moments.merge(more[k].moments);
        Vectors.addInto(some[k].weights, more[k].weights);
      }
    }

    /** From the weighted squares about the mean. With equal weights it divides by n − 1. */
    double variance(double squares) {
      return squares / (weights[0] - weights[1] / weights[0]);
    }
  }

  /** A column of keys, with each value's weight in each sample. */
  private record Category(Sample[] totals, TreeMap<String, double[]> values)
      implements Serializable {
    void add(Category more) {
      Sample.merge(totals, more.totals);
      more.values.forEach((value, weights) -> Vectors.addInto(of(value), weights));
    }

    double[] of(String value) {
      return values.size() > MOST_VALUES
          ? new double[SAMPLES]
          : values.computeIfAbsent(value, first -> new double[SAMPLES]);
    }

    Row row(String name, double[] own) {
      IntToDoubleFunction share = k -> own[k] / totals[k].weights[0];
      return Row.of(
          name, share, k -> totals[k].variance(own[k] * Math.max(0, 1 - share.applyAsDouble(k))));
    }
  }

  /**
   * Of a whole side or of one shard. A missing number is left out, and a missing key is a value.
   *
   * @param axes the names of the coordinates
   * @param compared further columns
   */
  public static Balance of(
      Role role,
      SidePoints side,
      double[] weights,
      List<String> axes,
      List<NamedColumn.Found> compared) {
    Balance balance = new Balance();
    double[][] points = side.points();
    if (points.length > 0 && points[0].length > 0) {
      Space space = new Space(axes, false, false).of(points[0].length);
      Sample[] samples = Sample.none();
      IntStream.range(0, points.length)
          .forEach(i -> Sample.add(samples, role, points[i], weights[i]));
      balance.numbers.put(
          IntStream.range(0, points[0].length).mapToObj(space::name).toList(), samples);
    }
    for (NamedColumn.Found column : compared) {
      Sample[] samples = Sample.none();
      if (column.use() == NamedColumn.Use.KEY) {
        Category category = new Category(samples, new TreeMap<>());
        PackedIds.Coded keys = side.labels(column.name()).coded();
        double[][] sums =
            Stream.of(keys.distinct().unpacked())
                .map(key -> category.of(key == PackedIds.Missing.ID ? "null" : Ids.textOf(key)))
                .toArray(double[][]::new);
        for (int i = 0; i < weights.length; i++) {
          Sample.add(samples, role, new double[0], weights[i]);
          sums[keys.codes()[i]][2 * role.ordinal()]++;
          sums[keys.codes()[i]][2 * role.ordinal() + 1] += weights[i];
        }
        balance.categories.put(column.name(), category);
      } else {
        double[] values = side.column(column.name());
        IntStream.range(0, weights.length)
            .filter(i -> !Double.isNaN(values[i]))
            .forEach(i -> Sample.add(samples, role, new double[] {values[i]}, weights[i]));
        balance.numbers.put(List.of(column.name()), samples);
      }
    }
    return balance;
  }

  /** Adds other rows to this one. */
  public Balance plus(Balance more) {
    more.numbers.forEach(
        (names, samples) ->
            Sample.merge(numbers.computeIfAbsent(names, first -> Sample.none()), samples));
    more.categories.forEach(
        (name, category) ->
            categories
                .computeIfAbsent(name, first -> new Category(Sample.none(), new TreeMap<>()))
                .add(category));
    return this;
  }

  /** The coordinates first, then other numbers, then an indicator for each value of a text. */
  public List<Row> rows() {
    Map<String, Row> rows = new LinkedHashMap<>();
    numbers.forEach(
        (names, samples) -> {
          for (int axis : IntStream.range(0, names.size()).toArray()) {
            rows.putIfAbsent(
                names.get(axis),
                Row.of(
                    names.get(axis),
                    k -> samples[k].moments.mean(axis),
                    k -> samples[k].variance(samples[k].moments.squares(axis))));
          }
        });
    return Stream.concat(
            rows.values().stream(),
            categories.keySet().stream()
                .filter(name -> !leftOut().contains(name))
                .flatMap(this::indicators))
        .toList();
  }

  private Stream<Row> indicators(String name) {
    Category category = Objects.requireNonNull(categories.get(name));
    return category.values.entrySet().stream()
        .map(value -> category.row(name + "=" + value.getKey(), value.getValue()));
  }

  /** The columns of text with too many values to get a row for each. */
  public List<String> leftOut() {
    return categories.entrySet().stream()
        .filter(column -> column.getValue().values.size() > MOST_VALUES)
        .map(Map.Entry::getKey)
        .toList();
  }
}
