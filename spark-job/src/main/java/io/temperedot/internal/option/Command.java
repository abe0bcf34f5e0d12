package io.temperedot.internal.option;

import static io.temperedot.internal.option.Option.Kind.BUDGETS;
import static io.temperedot.internal.option.Option.Kind.CARRYING;
import static io.temperedot.internal.option.Option.Kind.COSTS;
import static io.temperedot.internal.option.Option.Kind.DRAWING;
import static io.temperedot.internal.option.Option.Kind.EFFORT;
import static io.temperedot.internal.option.Option.Kind.GROUPS;
import static io.temperedot.internal.option.Option.Kind.LIMITS;
import static io.temperedot.internal.option.Option.Kind.LISTS;
import static io.temperedot.internal.option.Option.Kind.POINTS;
import static io.temperedot.internal.option.Option.Kind.PUBLISHING;
import static io.temperedot.internal.option.Option.Kind.RESULT;
import static io.temperedot.internal.option.Option.Kind.RULES;
import static io.temperedot.internal.option.Option.Kind.SIZES;
import static io.temperedot.internal.option.Option.Kind.SOLVING;
import static io.temperedot.internal.option.Option.Kind.SORTING;
import static io.temperedot.internal.option.Option.Kind.STUDY;
import static io.temperedot.internal.option.Option.Kind.TABLES;
import static io.temperedot.internal.option.Option.Kind.TOTALS;
import static io.temperedot.internal.option.Option.Kind.WHOLE;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What the product can do, each with the kinds of option that it takes. */
public enum Command {
  SOLVE(
      COSTS,
      TABLES,
      POINTS,
      SOLVING,
      EFFORT,
      TOTALS,
      LIMITS,
      RULES,
      LISTS,
      WHOLE,
      BUDGETS,
      GROUPS,
      RESULT,
      PUBLISHING),
  MATCH(
      COSTS,
      TABLES,
      POINTS,
      EFFORT,
      LIMITS,
      RULES,
      LISTS,
      STUDY,
      SIZES,
      BUDGETS,
      GROUPS,
      RESULT,
      PUBLISHING),
  ROUND(DRAWING, PUBLISHING),
  APPLY(TABLES, CARRYING, PUBLISHING),
  DISTANCE(TABLES, POINTS, SOLVING, EFFORT, GROUPS, SORTING, DRAWING, PUBLISHING),
  SWEEP(COSTS, TABLES, POINTS, SOLVING, EFFORT, TOTALS, LIMITS, RULES, LISTS),
  CONVERT(COSTS, TABLES, POINTS, PUBLISHING),
  VERIFY(COSTS, TABLES, POINTS, LISTS);

  private final Set<Option.Kind> kinds;

  Command(Option.Kind... kinds) {
    this.kinds = Set.of(kinds);
  }

  /** The options that it takes, in the order of the help text. */
  public List<Option> options() {
    return Arrays.stream(Option.values()).filter(option -> kinds.contains(option.kind())).toList();
  }

  /** Whether it finds a plan, and leaves that as its result. */
  public boolean findsPlan() {
    return this == SOLVE || this == MATCH;
  }

  /** Whether it starts from the output folder of another. */
  public boolean readsResult() {
    return this == ROUND || this == APPLY || this == VERIFY;
  }

  /** As typed. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
