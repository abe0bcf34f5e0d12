package io.temperedot.internal.option;

import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Gives points the traits that the {@link PairRules} read, wherever the points lie.
 *
 * @param numberings by caliper, a number for each key of a side that is on the driver. The other
 *     side's further keys match nothing, and so can share one
 */
public record SideTraits(Rules rules, NamedColumns named, List<Map<String, Integer>> numberings)
    implements Serializable {
  private static final Pattern NEEDLESS_ZEROS =
      Pattern.compile("^(-?\\d+)(?:\\.0+|(\\.\\d*[1-9])0+)$");

  static SideTraits of(Rules rules, Loaded loaded) {
    SidePoints here =
        loaded.side(loaded.shards(Role.SOURCE).isPresent() ? Role.TARGET : Role.SOURCE);
    List<Map<String, Integer>> numberings = new ArrayList<>();
    for (Rules.Caliper caliper : rules.calipers()) {
      Map<String, Integer> numbers = new HashMap<>();
      if (caliper.width() == 0) {
        Stream.of(keys(here, loaded.named().get(caliper.column()).name(), Option.CALIPER))
            .sorted()
            .forEach(key -> numbers.putIfAbsent(key, numbers.size()));
      }
      numberings.add(numbers);
    }
    return new SideTraits(rules, loaded.named(), numberings);
  }

  /** Of a whole side or of one shard. It is empty without rules on pairs. */
  public double[][] of(Role role, SidePoints side) {
    double[][] traits = new double[rules.ofTraits() == null ? 0 : side.size()][];
    double[][] values = new double[numberings.size()][];
    Arrays.setAll(values, k -> values(k, side));
    double[] charges =
        rules.charges().stream()
            .map(named::get)
            .filter(column -> column.holder().role() == role)
            .map(column -> side.column(column.name()))
            .findAny()
            .orElseGet(() -> new double[traits.length]);
    SparseCosts marks = side.marks().rows() > 0 ? side.marks() : SparseCosts.empty(traits.length);
    Arrays.setAll(
        traits,
        i ->
            PairRules.traits(
                charges[i],
                Vectors.of(values.length, k -> values[k][i]),
                Arrays.copyOfRange(marks.columns(), marks.starts()[i], marks.starts()[i + 1])));
    return traits;
  }

  private double[] values(int k, SidePoints side) {
    Rules.Caliper caliper = rules.calipers().get(k);
    String name = named.get(caliper.column()).name();
    if (caliper.width() > 0) {
      return side.column(name);
    }
    int[] numbers =
        Stream.of(keys(side, name, Option.CALIPER))
            .mapToInt(key -> numberings.get(k).getOrDefault(key, -1))
            .toArray();
    int[] codes = side.labels(name).coded().codes();
    return Vectors.of(codes.length, i -> numbers[codes[i]]);
  }

  /** A column's distinct values as text, in which 7 and 7.0 are one. */
  static String[] keys(SidePoints side, String name, Option option) {
    PackedIds.Coded labels = side.labels(name).coded();
    int missing = ArrayUtils.indexOf(labels.codes(), labels.distinct().firstMissing());
    if (missing >= 0) {
      throw new InvalidInput(
          "%s, id %s: the value in %s is missing, so %s cannot compare it. Fill it in, or remove the row.",
          side.table(), Quoted.value(side.ids().get(missing)), Quoted.value(name), option);
    }
    return Stream.of(labels.distinct().unpacked())
        .map(
            key ->
                (key instanceof Double || key instanceof Float)
                        && Double.isFinite(((Number) key).doubleValue())
                    ? new BigDecimal(key.toString()).toPlainString()
                    : Ids.textOf(key))
        .map(text -> NEEDLESS_ZEROS.matcher(text).replaceFirst("$1$2"))
        .toArray(String[]::new);
  }
}
