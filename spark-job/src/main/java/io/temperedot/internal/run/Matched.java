package io.temperedot.internal.run;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.plan.assembly.MatchedSets;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.report.Balance;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.SummaryJson;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a matching amounts to as a study. Those of the parts of a side, and of groups, add up.
 *
 * @param points how many sources, and how many targets, have a partner
 * @param stars whether every set is one
 */
record Matched(Balance balance, double[] points, long sets, boolean stars) implements Serializable {
  /** The summary lists so many columns, those that differ most after matching. */
  private static final int COLUMNS_LISTED = 30;

  static Matched none() {
    return new Matched(new Balance(), new double[2], 0, true);
  }

  /** Of one problem. It takes a job if a side lies in shards. */
  static Matched of(Posed posed, Function<Role, Parts<Answer.Tabled>> tables) {
    List<String> axes = posed.loaded().coordinates();
    List<NamedColumn.Found> compared =
        posed.terms().study().compared().stream().map(posed.loaded().named()::get).toList();
    return Stream.of(Role.values())
        .map(
            role ->
                tables
                    .apply(role)
                    .reduce("balance", part -> of(role, part, axes, compared), Matched::beside))
        .reduce(none(), Matched::beside);
  }

  private static Matched of(
      Role role, Answer.Tabled part, List<String> axes, List<NamedColumn.Found> compared) {
    double[] weights = part.table().column(MatchedSets.WEIGHT);
    double[] subclasses = part.table().column(MatchedSets.SUBCLASS);
    double[] sets =
        IntStream.range(0, weights.length)
            .filter(k -> weights[k] > 0)
            .mapToDouble(k -> subclasses[k])
            .toArray();
    double[] points = new double[2];
    points[role.ordinal()] = sets.length;
    double last = Arrays.stream(sets).max().orElse(0);
    return new Matched(
        Balance.of(role, part.side(), weights, axes, compared),
        points,
        (long) last,
        !Double.isNaN(last));
  }

  /** With other points of the same sets. It changes this one's balance. */
  private Matched beside(Matched more) {
    return plus(more, Math.max(sets, more.sets));
  }

  /** With another group, likewise. */
  Matched plus(Matched more) {
    return plus(more, sets + more.sets);
  }

  private Matched plus(Matched more, long count) {
    return new Matched(
        balance.plus(more.balance),
        Vectors.of(2, k -> points[k] + more.points[k]),
        count,
        stars && more.stars);
  }

  /**
   * Some tables of this matching as they are written. As in MatchIt (Ho and others, 2011), the
   * matched targets' weights average 1.
   *
   * @param earlier how many sets the groups before them have
   */
  ResultParts finish(ResultParts parts, long earlier) {
    double scale = points[1] / Math.max(1, points[0]);
    return stars
        ? parts.with(table -> table.afterSets(earlier, 1), table -> table.afterSets(earlier, scale))
        : parts.with(PointTable::withoutSets, PointTable::withoutSets);
  }

  /** Adds the counts and the worst columns to the summary. */
  void tell(Run run) {
    List<Balance.Row> rows = balance.rows();
    Comparator<Balance.Row> worstFirst =
        Comparator.comparingDouble(row -> -Math.abs(row.figures()[1]));
    SummaryJson summary =
        run.summary()
            .put("matched_sources", (long) points[0])
            .put("matched_targets", (long) points[1]);
    if (stars) {
      summary.put("subclasses", sets);
    }
    if (!rows.isEmpty()) {
      summary
          .put("balance_columns", rows.size())
          .putAll(
              "balance",
              rows.stream()
                  .sorted(worstFirst)
                  .limit(COLUMNS_LISTED)
                  .map(Balance.Row::toJson)
                  .toList());
    }
    if (!balance.leftOut().isEmpty()) {
      run.note(
          "Left out of the balance, as a text with too many values: %s."
              .formatted(Quoted.names(balance.leftOut())));
    }
  }
}
