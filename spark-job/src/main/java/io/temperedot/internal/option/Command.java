package io.temperedot.internal.option;

import static io.temperedot.internal.option.Option.Kind.BUDGETS;
import static io.temperedot.internal.option.Option.Kind.CAPACITIES;
import static io.temperedot.internal.option.Option.Kind.CARRYING;
import static io.temperedot.internal.option.Option.Kind.CENTRES;
import static io.temperedot.internal.option.Option.Kind.CLUSTERING;
import static io.temperedot.internal.option.Option.Kind.COORDINATES;
import static io.temperedot.internal.option.Option.Kind.COSTS;
import static io.temperedot.internal.option.Option.Kind.DRAWING;
import static io.temperedot.internal.option.Option.Kind.EFFORT;
import static io.temperedot.internal.option.Option.Kind.GROUPS;
import static io.temperedot.internal.option.Option.Kind.LIMITS;
import static io.temperedot.internal.option.Option.Kind.LISTS;
import static io.temperedot.internal.option.Option.Kind.POWERS;
import static io.temperedot.internal.option.Option.Kind.PUBLISHING;
import static io.temperedot.internal.option.Option.Kind.RESULT;
import static io.temperedot.internal.option.Option.Kind.RESUMING;
import static io.temperedot.internal.option.Option.Kind.RULES;
import static io.temperedot.internal.option.Option.Kind.SCALING;
import static io.temperedot.internal.option.Option.Kind.SETS;
import static io.temperedot.internal.option.Option.Kind.SIZES;
import static io.temperedot.internal.option.Option.Kind.SOLVING;
import static io.temperedot.internal.option.Option.Kind.SORTING;
import static io.temperedot.internal.option.Option.Kind.STUDY;
import static io.temperedot.internal.option.Option.Kind.TABLES;
import static io.temperedot.internal.option.Option.Kind.TARGETS;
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
      TARGETS,
      COORDINATES,
      POWERS,
      SCALING,
      SOLVING,
      EFFORT,
      TOTALS,
      LIMITS,
      CAPACITIES,
      RULES,
      LISTS,
      WHOLE,
      BUDGETS,
      GROUPS,
      RESULT,
      RESUMING,
      PUBLISHING),
  MATCH(
      COSTS,
      TABLES,
      TARGETS,
      COORDINATES,
      POWERS,
      SCALING,
      EFFORT,
      LIMITS,
      CAPACITIES,
      RULES,
      LISTS,
      STUDY,
      SIZES,
      BUDGETS,
      GROUPS,
      RESULT,
      RESUMING,
      PUBLISHING),
  CLUSTER(
      TABLES,
      COORDINATES,
      SCALING,
      EFFORT,
      CAPACITIES,
      GROUPS,
      CLUSTERING,
      CENTRES,
      DRAWING,
      RESULT,
      PUBLISHING),
  BARYCENTER(TABLES, COORDINATES, EFFORT, SETS, CENTRES, DRAWING, RESULT, PUBLISHING),
  ROUND(DRAWING, PUBLISHING),
  APPLY(TABLES, TARGETS, CARRYING, PUBLISHING),
  DISTANCE(
      TABLES,
      TARGETS,
      COORDINATES,
      POWERS,
      SCALING,
      SOLVING,
      EFFORT,
      GROUPS,
      SORTING,
      DRAWING,
      PUBLISHING),
  SWEEP(
      COSTS,
      TABLES,
      TARGETS,
      COORDINATES,
      POWERS,
      SCALING,
      SOLVING,
      EFFORT,
      TOTALS,
      LIMITS,
      CAPACITIES,
      RULES,
      LISTS),
  CONVERT(COSTS, TABLES, TARGETS, COORDINATES, POWERS, SCALING, PUBLISHING),
  VERIFY(COSTS, TABLES, TARGETS, COORDINATES, POWERS, SCALING, LISTS);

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
    return this == SOLVE || this == MATCH || findsCentres();
  }

  /** Whether it finds the targets too. */
  public boolean findsCentres() {
    return this == CLUSTER || this == BARYCENTER;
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
