package io.temperedot.internal.option;

import static io.temperedot.internal.option.Option.Kind.CARRYING;
import static io.temperedot.internal.option.Option.Kind.COSTS;
import static io.temperedot.internal.option.Option.Kind.POINTS;
import static io.temperedot.internal.option.Option.Kind.PUBLISHING;
import static io.temperedot.internal.option.Option.Kind.RESULT;
import static io.temperedot.internal.option.Option.Kind.SOLVING;
import static io.temperedot.internal.option.Option.Kind.TABLES;
import static io.temperedot.internal.option.Option.Kind.TOTALS;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What the product can do, each with the kinds of option that it takes. */
public enum Command {
  SOLVE(COSTS, TABLES, POINTS, SOLVING, TOTALS, RESULT, PUBLISHING),
  APPLY(TABLES, CARRYING, PUBLISHING),
  DISTANCE(TABLES, POINTS, SOLVING),
  SWEEP(COSTS, TABLES, POINTS, SOLVING, TOTALS),
  CONVERT(COSTS, TABLES, POINTS, PUBLISHING),
  VERIFY(COSTS, TABLES, POINTS);

  private final Set<Option.Kind> kinds;

  Command(Option.Kind... kinds) {
    this.kinds = Set.of(kinds);
  }

  /** The options that it takes, in the order of the help text. */
  public List<Option> options() {
    return Arrays.stream(Option.values()).filter(option -> kinds.contains(option.kind())).toList();
  }

  /** As typed. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
