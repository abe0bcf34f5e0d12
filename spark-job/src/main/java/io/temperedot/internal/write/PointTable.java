package io.temperedot.internal.write;

import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.assembly.MatchedSets;
import io.temperedot.internal.plan.assembly.Members;
import io.temperedot.internal.plan.assembly.NewPairs;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The content of {@code sources/} or {@code targets/}: {@code id, weight, mass, potential}; with
 * bounds {@code min, max}; where sources may fall short {@code unmatched}; and where as few as
 * possible do, {@code bottleneck}; after an earlier plan, {@code moved}; and where a matching's
 * sets are stars, {@code subclass, match_weight}; and in clusters, {@code cluster}. A NaN is
 * written as null.
 *
 * @param columns the values by position, in the order of the table
 */
public record PointTable(Ids ids, LinkedHashMap<String, double[]> columns) implements Serializable {
  public static final String UNMATCHED = "unmatched";

  /** Under sizes, what the pairs take of a target's bounds. */
  public static final String USED = "used";

  /** The one column of truth values. It holds 1 for true. */
  static final String BOTTLENECK = "bottleneck";

  /** The columns that a matching keeps only if all its sets are stars. */
  public static final List<String> OF_SETS = List.of(MatchedSets.SUBCLASS, MatchedSets.WEIGHT);

  /** The names of a side's columns after the id. */
  public static List<String> names(Terms terms, Role role) {
    List<String> names = new ArrayList<>(List.of("weight", "mass", "potential"));
    if (terms.bounds(role)) {
      names.addAll(List.of("min", "max"));
    }
    if (role == Role.SOURCE
        && (terms.allowsUnmatched() || terms.leavesWeight() || terms.study().design().isSet())) {
      names.add(UNMATCHED);
    }
    if (role == Role.SOURCE && terms.unmatchedPrice() == Double.POSITIVE_INFINITY) {
      names.add(BOTTLENECK);
    }
    if (role == Role.TARGET && terms.spending().sized()) {
      names.add(USED);
    }
    if (terms.rules().countsMoves()) {
      names.add(NewPairs.MOVED);
    }
    if (terms.matching()) {
      names.addAll(OF_SETS);
    }
    if (role == Role.SOURCE && terms.centring().clusters()) {
      names.add(Members.CLUSTER);
    }
    return names;
  }

  /** The columns of the sources whose totals are figures of the summary. */
  public static List<String> totalled(Terms terms) {
    return Stream.of(UNMATCHED, NewPairs.MOVED)
        .filter(names(terms, Role.SOURCE)::contains)
        .toList();
  }

  /** A side that sends or receives nothing. */
  public static PointTable idle(Role role, SidePoints side, Terms terms) {
    int size = side.size();
    Margin none =
        new Margin(
            terms.asked(role, side).weights(),
            new double[size],
            Vectors.filled(size, Double.NaN),
            new int[size]);
    return of(role, side, none, IntStream.range(0, size).toArray(), terms);
  }

  /** A whole side or one shard, from its sums. */
  public static PointTable of(
      Role role, SidePoints side, Margin margin, int[] bottleneck, Terms terms) {
    Terms.Asked asked = terms.asked(role, side);
    double[] given = asked.weights();
    Optional<Constraints.Bounds> bounds = asked.bounds();
    // Default bounds are the weights, and are normalised with them.
    UnaryOperator<double[]> shown =
        amounts ->
            Vectors.of(
                given.length, k -> amounts[k] == given[k] ? margin.weights()[k] : amounts[k]);
    double[] least = shown.apply(bounds.map(Constraints.Bounds::least).orElse(given));
    double[] most = shown.apply(bounds.map(Constraints.Bounds::most).orElse(given));
    double[] wanted =
        terms.study().design().isSet()
            ? Vectors.filled(given.length, 1)
            : terms.leavesWeight() ? most : least;
    LinkedHashMap<String, double[]> columns = new LinkedHashMap<>();
    for (String name : names(terms, role)) {
      columns.put(
          name,
          switch (name) {
            case "weight" -> margin.weights();
            case "mass" -> margin.masses();
            case "potential" -> margin.potentials();
            case "min" -> least;
            case "max" -> most;
            case UNMATCHED -> Vectors.of(given.length, k -> lacking(wanted[k], margin.masses()[k]));
            case BOTTLENECK ->
                Vectors.of(given.length, k -> Arrays.binarySearch(bottleneck, k) >= 0 ? 1 : 0);
            case MatchedSets.SUBCLASS ->
                margin.further().getOrDefault(name, Vectors.filled(given.length, Double.NaN));
            default -> margin.further().getOrDefault(name, new double[given.length]);
          });
    }
    return new PointTable(side.ids(), columns);
  }

  /** A sum that misses only by rounding lacks nothing. */
  private static double lacking(double wanted, double sum) {
    return wanted - sum > 1e-12 * wanted ? wanted - sum : 0;
  }

  static StructType schema(StructType keys, DataType idType, Collection<String> names) {
    StructType schema = keys.add("id", idType, false);
    for (String name : names) {
      schema =
          schema.add(
              name,
              switch (name) {
                case BOTTLENECK -> DataTypes.BooleanType;
                case MatchedSets.SUBCLASS, Members.CLUSTER -> DataTypes.LongType;
                default -> DataTypes.DoubleType;
              },
              name.equals("potential") || name.equals(MatchedSets.SUBCLASS));
    }
    return schema;
  }

  /** The values of a column that it has. */
  public double[] column(String name) {
    return Objects.requireNonNull(columns.get(name));
  }

  /**
   * The same as part of a larger matching, with so many sets before its own and its weights scaled.
   */
  public PointTable afterSets(long earlier, double scale) {
    LinkedHashMap<String, double[]> changed = new LinkedHashMap<>(columns);
    changed.put(
        MatchedSets.SUBCLASS,
        DoubleStream.of(column(MatchedSets.SUBCLASS)).map(set -> set + (double) earlier).toArray());
    changed.put(
        MatchedSets.WEIGHT,
        DoubleStream.of(column(MatchedSets.WEIGHT)).map(weight -> weight * scale).toArray());
    return new PointTable(ids, changed);
  }

  public PointTable withoutSets() {
    LinkedHashMap<String, double[]> kept = new LinkedHashMap<>(columns);
    OF_SETS.forEach(kept::remove);
    return new PointTable(ids, kept);
  }

  /** The sum of a column; NaN if there is no such column. */
  public double total(String name) {
    return Optional.ofNullable(columns.get(name))
        .map(values -> Arrays.stream(values).sum())
        .orElse(Double.NaN);
  }

  @Nullable Object[] row(int position) {
    @Nullable Object[] values = new Object[1 + columns.size()];
    values[0] = ids.get(position);
    int field = 1;
    for (Map.Entry<String, double[]> column : columns.entrySet()) {
      double value = column.getValue()[position];
      values[field++] =
          column.getKey().equals(BOTTLENECK)
              ? (Object) (value > 0)
              : Double.isNaN(value)
                  ? null
                  : column.getKey().equals(MatchedSets.SUBCLASS)
                          || column.getKey().equals(Members.CLUSTER)
                      ? (Object) (long) value
                      : (Object) value;
    }
    return values;
  }
}
