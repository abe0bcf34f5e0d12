package io.temperedot.internal.option;

import io.temperedot.internal.problem.Design;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.NamedColumn.Use;
import io.temperedot.internal.read.column.Role;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the options ask of a matching as a study: the form of its sets, and their balance.
 *
 * @param compared the columns of both sides whose balance is reported beside the coordinates'
 */
public record Study(Design design, List<NamedColumn> compared) implements Serializable {
  /** Each partner is a step of every source's demand, and may take a maximum flow. */
  private static final int MOST_PARTNERS = 100;

  static Study of(Options options) {
    List<Option> designs = List.of(Option.RATIO, Option.FULL);
    options.refuse(
        List.of(Option.RATIO), List.of(Option.FULL), "both set the form of the sets. Give one");
    options.refuse(
        designs,
        List.of(
            Option.SOURCE_MIN, Option.SOURCE_MAX, Option.UNMATCHED, Option.MASS, Option.PAIR_MAX),
        "both say how many partners a source gets. Give one");
    options.refuse(
        List.of(Option.FULL),
        List.of(Option.TARGET_MIN, Option.TARGET_MAX),
        "both say how many partners a target gets. Give one");
    options.refuse(
        List.of(Option.FULL),
        List.of(Option.MAXIMIZE),
        "do not go together, as more pairs would always score more. Turn the scores into costs of 0 or more");
    int ratio = options.whole(Option.RATIO).orElse(0);
    if (options.has(Option.RATIO) && (ratio < 1 || ratio > MOST_PARTNERS)) {
      throw new InvalidInput(
          "--ratio must be from 1 to %d, but is %d. To use every target, give --full.",
          MOST_PARTNERS, ratio);
    }
    Stream<NamedColumn> calipers =
        Rules.of(options).calipers().stream()
            .map(Rules.Caliper::column)
            .map(
                own ->
                    own.use() == Use.KEY
                        ? NamedColumn.onBothSides(own.option(), own.name(), Use.ANY)
                        : own);
    Stream<NamedColumn> more =
        options.list(Option.BALANCE).stream()
            .map(name -> NamedColumn.onBothSides(Option.BALANCE.toString(), name, Use.ANY));
    return new Study(
        new Design(ratio, options.isOn(Option.FULL)), Stream.concat(calipers, more).toList());
  }

  /** A side's bounds under the design, or else those that are given. */
  Terms.Range range(Role role, Terms.Range given) {
    if (design.full()) {
      return Terms.Range.between(1, Double.POSITIVE_INFINITY);
    }
    return design.ratio() > 0 && role == Role.SOURCE
        ? Terms.Range.between(0, design.ratio())
        : given;
  }
}
