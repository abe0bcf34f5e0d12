package io.temperedot.internal.option;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.NamedColumn.Holder;
import io.temperedot.internal.read.column.NamedColumn.Use;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the options say of sizes, budgets and whole sources.
 *
 * @param size the column of {@code --size}
 * @param tempersLimits whether a tempered plan is asked for under {@code --pair-max}, which only
 *     the solver of budgets can give
 */
public record Spending(
    boolean unsplit,
    @Nullable NamedColumn size,
    List<Clause> budgets,
    double gap,
    boolean tempersLimits)
    implements Serializable {
  private static final double DEFAULT_GAP = 1e-4;
  private static final String MASS = "mass";
  private static final Pattern CLAUSE =
      Pattern.compile(
          "([^<>=]*[^<>=\\s])\\s*(<=|>=|=)\\s*([^<>=\\s][^<>=]*?)(?:\\s+(?i:per)\\s+([^<>=]+))?");

  /**
   * One budget, as in {@code spend<=quota per region}.
   *
   * @param column as typed
   * @param amount null for the mass itself
   * @param number the limit, unless a column has it
   */
  public record Clause(
      String column,
      String sign,
      @Nullable NamedColumn amount,
      double number,
      @Nullable NamedColumn limit,
      @Nullable NamedColumn key)
      implements Serializable {
    static Clause of(String text) {
      Matcher parts = CLAUSE.matcher(text.strip());
      if (!parts.matches()) {
        throw new InvalidInput(
            "--budget takes COLUMN<=LIMIT, with >= or = for a minimum or an exact amount, and perhaps 'per KEY', as in 'spend<=5000,mass>=quota per region'. It has %s.",
            Quoted.value(text));
      }
      String column = parts.group(1);
      String limit = parts.group(3);
      String key = parts.group(4);
      double number = limit.matches(Terms.NUMBER) ? Double.parseDouble(limit) : Double.NaN;
      if (Double.isInfinite(number) || (Double.isNaN(number) && key == null)) {
        throw new InvalidInput(
            "The limit in --budget %s is no finite number. Give one, or name a column and add 'per KEY'.",
            Quoted.value(text));
      }
      String option = Option.BUDGET.toString();
      return new Clause(
          column,
          parts.group(2),
          column.equalsIgnoreCase(MASS)
              ? null
              : NamedColumn.of(
                  option, column, Use.NUMBER, Holder.EDGE, Holder.SOURCE, Holder.TARGET),
          number,
          Double.isNaN(number)
              ? NamedColumn.of(option, limit, Use.NUMBER, Holder.SOURCE, Holder.TARGET)
              : null,
          key == null ? null : NamedColumn.of(option, key, Use.KEY, Holder.SOURCE, Holder.TARGET));
    }
  }

  static Spending of(Options options) {
    double gap = options.number(Option.GAP).orElse(DEFAULT_GAP);
    if (!(gap >= 0 && gap < 1)) {
      throw new InvalidInput(
          "--gap is a share of the optimum, from 0 to below 1, but is %s. For 1%%, give 0.01.",
          gap);
    }
    Spending spending =
        new Spending(
            options.isOn(Option.UNSPLIT),
            options
                .text(Option.SIZE)
                .map(
                    name ->
                        NamedColumn.of(
                            Option.SIZE.toString(), name, Use.SIZE, Holder.EDGE, Holder.SOURCE))
                .orElse(null),
            options.list(Option.BUDGET).stream().map(Clause::of).toList(),
            gap,
            options.tempersLimits());
    if (options.has(Option.GAP) && !spending.isAsked()) {
      throw new InvalidInput(
          "--gap needs --unsplit, --size or --budget. Without them the simplex proves the very optimum, so leave it out.");
    }
    options.refuse(
        List.of(Option.RATIO, Option.FULL),
        List.of(Option.SIZE, Option.BUDGET),
        "do not go together. Set the counts of partners with --source-min and --source-max");
    return spending;
  }

  public boolean isAsked() {
    return tempersLimits || unsplit || sized() || !budgets.isEmpty();
  }

  public boolean sized() {
    return size != null;
  }

  List<NamedColumn> columns() {
    return Stream.concat(
            Stream.of(size),
            budgets.stream().flatMap(clause -> Stream.of(clause.amount, clause.limit, clause.key)))
        .filter(Objects::nonNull)
        .toList();
  }
}
