package io.temperedot.internal.carry;

import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.InvalidInput;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;

/**
 * The values of one column at one point, as sums: first one row's, and then those of all that the
 * plan brings together. A null value adds nothing.
 */
final class WeightedSum implements Serializable {
  private static final long serialVersionUID = 1;

  private final String column;
  private final boolean split;
  private final HashMap<Object, Double> classes = new HashMap<>(2);
  private double[] sums = {};
  private double known;

  WeightedSum(CarriedColumns.Item item) {
    column = item.name();
    split = item.how() == Option.AMOUNTS;
  }

  /** One row's value, with weight 1. */
  static WeightedSum of(CarriedColumns.Item item, Row row) {
    WeightedSum sum = new WeightedSum(item);
    if (row.isNullAt(item.column())) {
      return sum;
    }
    sum.known = 1;
    Object value = row.get(item.column());
    if (item.isLabel()) {
      sum.classes.put(value, 1.0);
    } else if (value instanceof Number number) {
      sum.sums = new double[] {number.doubleValue()};
    } else if (value instanceof Vector vector) {
      sum.sums = vector.toArray();
    } else {
      sum.sums =
          row.<@Nullable Number>getList(item.column()).stream()
              .mapToDouble(number -> number == null ? Double.NaN : number.doubleValue())
              .toArray();
    }
    return sum;
  }

  /** Whether dropping this would change a total. */
  boolean isAmount() {
    return split && Arrays.stream(sums).anyMatch(sum -> sum != 0);
  }

  /** Adds what a link brings, which has a mass and is a fraction of all that its point sends. */
  void receive(WeightedSum sent, double mass, double fraction) {
    add(sent, split ? fraction : mass);
  }

  void add(WeightedSum other, double weight) {
    if (other.known == 0) {
      return;
    }
    if (known == 0) {
      sums = new double[other.sums.length];
    } else if (sums.length != other.sums.length) {
      throw new InvalidInput(
          "The vectors in the column '%s' must have one length, but have %d and %d numbers.",
          column, sums.length, other.sums.length);
    }
    known += weight * other.known;
    for (int k = 0; k < sums.length; k++) {
      sums[k] += weight * other.sums[k];
    }
    other.classes.forEach((label, mass) -> classes.merge(label, weight * mass, Double::sum));
  }

  /** The output's values: a total, an average, or the heaviest class and its share. */
  List<@Nullable Object> arrived(CarriedColumns.Item item) {
    if (known == 0) {
      return Arrays.asList(new Object[item.isLabel() ? 2 : 1]);
    }
    if (item.isLabel()) {
      Comparator<Object> byMass =
          Comparator.comparingDouble(label -> -classes.getOrDefault(label, 0.0));
      Object heaviest = Collections.min(classes.keySet(), byMass.thenComparing(Object::toString));
      return Arrays.asList(heaviest, Math.min(1, classes.getOrDefault(heaviest, 0.0) / known));
    }
    double[] numbers = Arrays.stream(sums).map(sum -> split ? sum : sum / known).toArray();
    Object many = item.type() instanceof ArrayType ? numbers : Vectors.dense(numbers);
    return Collections.singletonList(item.type() instanceof NumericType ? numbers[0] : many);
  }
}
