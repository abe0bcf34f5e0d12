package io.temperedot.internal.option;

import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.NamedColumn.Holder;
import io.temperedot.internal.read.column.NamedColumn.Use;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the options say of single pairs.
 *
 * @param calipers those that ask for equality first, which is the order in which cells are cut
 * @param charges the columns of at most one charge for each side
 * @param forbids whether a table lists forbidden pairs
 * @param moveCost NaN without an earlier plan
 * @param pairMax +∞ if it is not given
 */
public record Rules(
    List<Caliper> calipers,
    List<NamedColumn> charges,
    boolean forbids,
    double moveCost,
    Terms.Bound pairMax)
    implements Serializable {
  /** The most by which a pair may differ in a column. */
  public record Caliper(NamedColumn column, double width) implements Serializable {
    static Caliper of(String text) {
      int sign = text.lastIndexOf('=');
      String value = text.substring(sign + 1).strip();
      double width = value.matches(Terms.NUMBER) ? Double.parseDouble(value) : Double.NaN;
      if (sign < 1 || !(width >= 0)) {
        throw new InvalidInput(
            "--caliper takes COLUMN=WIDTH with a width of 0 or more, as in age=5,sex=0, but has %s.",
            Quoted.value(text));
      }
      String name = text.substring(0, sign).strip();
      return new Caliper(
          NamedColumn.onBothSides(
              Option.CALIPER.toString(), name, width == 0 ? Use.KEY : Use.NUMBER),
          width + 0.0);
    }
  }

  static Rules of(Options options) {
    double moveCost = options.number(Option.MOVE_COST).orElse(0.0);
    if (!(moveCost >= 0 && moveCost < CostStrip.FORBIDDEN_FROM)) {
      throw new InvalidInput("--move-cost must be from 0 to below 1e30, but is %s.", moveCost);
    }
    if (options.has(Option.MOVE_COST) && !options.has(Option.PREVIOUS)) {
      throw new InvalidInput("--move-cost needs --previous. Give it, or leave both out.");
    }
    Terms.Bound pairMax = Terms.bound(options, Option.PAIR_MAX, Double.POSITIVE_INFINITY);
    if (pairMax.number() == 0) {
      throw new InvalidInput("--pair-max must be above 0, or a column's name, but is 0.");
    }
    List<NamedColumn> charges = new ArrayList<>();
    for (Role role : Role.values()) {
      Option option = role == Role.SOURCE ? Option.SOURCE_COST : Option.TARGET_COST;
      options
          .text(option)
          .ifPresent(
              name ->
                  charges.add(
                      NamedColumn.of(option.toString(), name, Use.NUMBER, Holder.of(role))));
    }
    return new Rules(
        options.list(Option.CALIPER).stream()
            .map(Caliper::of)
            .sorted(Comparator.comparing(caliper -> caliper.width > 0))
            .toList(),
        charges,
        options.has(Option.FORBID),
        options.has(Option.PREVIOUS) ? moveCost : Double.NaN,
        pairMax);
  }

  /** Whether there is an earlier plan to count moves from. */
  public boolean countsMoves() {
    return !Double.isNaN(moveCost);
  }

  List<NamedColumn> columns() {
    return Stream.of(calipers.stream().map(Caliper::column), charges.stream(), limits().stream())
        .flatMap(some -> some)
        .toList();
  }

  private Optional<NamedColumn> limits() {
    return Optional.of(pairMax.column())
        .filter(name -> !name.isEmpty())
        .map(name -> NamedColumn.of(Option.PAIR_MAX.toString(), name, Use.BOUND, Holder.EDGE));
  }

  PairMax most(NamedColumns named) {
    return limits()
        .map(column -> PairMax.inColumn(named.get(column).extra()))
        .orElse(PairMax.of(pairMax.number()));
  }

  /** Null if the points need no traits. */
  @Nullable PairRules ofTraits() {
    return calipers.isEmpty() && charges.isEmpty() && !forbids && !countsMoves()
        ? null
        : new PairRules(
            calipers.stream().mapToDouble(Caliper::width).toArray(), countsMoves() ? moveCost : 0);
  }
}
