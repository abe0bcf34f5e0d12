package io.temperedot.internal.run;

import io.temperedot.internal.option.Accounts;
import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.write.BudgetTable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;

/** Puts into sentences what a solve under sizes or budgets found, where that is no optimum. */
record LimitWords(Accounts accounts, Problem problem) {
  private static final int NAMES_SHOWN = 5;

  /** One limit: its name, the bound that is meant, and by how much that is missed. */
  private record Named(String name, String sign, double bound, double miss) {
    @Override
    public String toString() {
      return "%s %s %s".formatted(name, sign, Numerals.plain(bound, 12));
    }
  }

  /** Empty where the usual words will do. */
  Optional<String> of(Solution solution) {
    Optional<String> failure =
        solution
            .remark()
            .map(
                remark ->
                    switch (remark) {
                      case LIMITS_CONFLICT -> conflict(solution.ledger().orElseThrow());
                      case NO_WHOLE_PLAN -> noWholePlan(solution.ledger().orElseThrow());
                      case FITS_NOWHERE -> fitsNowhere(solution.proof().orElseThrow());
                      default -> null;
                    });
    boolean near = solution.ledger().isPresent() && solution.solver() == Settings.Solver.SIMPLEX;
    return failure.or(
        () -> solution.plan().filter(plan -> near && !plan.boundIsOptimum()).map(this::near));
  }

  private String near(Plan plan) {
    String side = problem.constraints().rule().maximize() ? "below" : "above";
    String kind = problem.constraints().matching() ? "matching" : "plan";
    return plan.costLowerBound().orElse(0) > 0 && Double.isFinite(plan.gap())
        ? "Found a %s that keeps every limit, at most %s%% %s the optimum."
            .formatted(kind, roundedUp(100 * plan.gap(), 3), side)
        : "Found a %s that keeps every limit. The optimum is no further away than cost_lower_bound."
            .formatted(kind);
  }

  private String conflict(Ledger ledger) {
    List<Named> limits = named(ledger, (account, k) -> account.prices()[k]);
    return "No plan exists, not even with fractions: %s while each source stays within its own bounds. Loosen %s, or allow more pairs%s."
        .formatted(
            (limits.size() == 1 ? "%s cannot hold" : "these limits cannot all hold (%s)")
                .formatted(listed(limits, Named::toString)),
            limits.size() == 1 ? "it" : "one of them",
            problem.constraints().unmatchedPrice().isPresent()
                ? ""
                : ", or give --unmatched fewest to let sources fall short");
  }

  private String noWholePlan(Ledger ledger) {
    List<Named> limits =
        named(
                ledger,
                (account, k) ->
                    Math.max(0, account.used()[k] - account.most()[k])
                        + Math.min(0, account.used()[k] - account.least()[k]))
            .stream()
            .filter(limit -> limit.miss > 1e-12 * Math.abs(limit.bound))
            .sorted(Comparator.comparingDouble(limit -> -limit.miss / Math.abs(limit.bound)))
            .toList();
    double share =
        limits.stream()
            .mapToDouble(limit -> limit.miss / Math.abs(limit.bound))
            .max()
            .orElse(Double.NaN);
    return "No whole plan was found, though a fractional one exists. The nearest needs more room: %s. %s would give a whole plan."
        .formatted(
            listed(limits, limit -> limit + " is missed by " + roundedUp(limit.miss, 6)),
            Double.isFinite(share)
                ? roundedUp(100 * share, 3)
                    + "% more room on "
                    + (limits.size() == 1 ? "it" : "each")
                : "That much more room");
  }

  private String fitsNowhere(Proof proof) {
    String names =
        Arrays.stream(proof.positions())
            .limit(NAMES_SHOWN)
            .mapToObj(problem.sourceName())
            .collect(Collectors.joining(", "));
    return "No plan exists: %s nowhere. Even with all targets to itself, %s has too few allowed pairs with room for it. Raise the targets' capacities, allow more pairs, or give --unmatched fewest."
        .formatted(
            proof.count() == 1
                ? "source %s fits".formatted(names)
                : "%d sources (%s%s) fit"
                    .formatted(proof.count(), names, proof.count() > NAMES_SHOWN ? ", ..." : ""),
            proof.count() == 1 ? "it" : "each");
  }

  /** The budgets and then the other limits, where a measure is not 0. Its sign picks the bound. */
  private List<Named> named(Ledger ledger, ToDoubleBiFunction<Ledger.Account, Integer> measure) {
    List<Named> all = new ArrayList<>();
    BiConsumer<Ledger.Account, IntFunction<String>> adding =
        (account, name) -> {
          for (int k = 0; k < account.used().length; k++) {
            double value = measure.applyAsDouble(account, k);
            String sign = account.least()[k] == account.most()[k] ? "=" : value > 0 ? "<=" : ">=";
            if (value != 0) {
              all.add(
                  new Named(
                      name.apply(k),
                      sign,
                      (value > 0 ? account.most() : account.least())[k],
                      Math.abs(value)));
            }
          }
        };
    List<BudgetTable> budgets = BudgetTable.of(GroupKey.NONE, accounts, Optional.of(ledger));
    for (int b = 0; b < budgets.size(); b++) {
      BudgetTable budget = budgets.get(b);
      adding.accept(
          ledger.budgets().get(b),
          k ->
              "the budget "
                  + budget.column()
                  + (budget.keys().isEmpty() ? "" : " for " + Quoted.value(budget.keys().get(k))));
    }
    adding.accept(ledger.mass(), k -> "--mass");
    adding.accept(ledger.targets(), j -> "the load of target " + problem.targetName().apply(j));
    return all;
  }

  private static String listed(List<Named> limits, Function<Named, String> words) {
    return limits.stream()
        .limit(NAMES_SHOWN)
        .map(words)
        .collect(
            Collectors.joining(
                "; ",
                "",
                limits.size() > NAMES_SHOWN
                    ? "; and %d more".formatted(limits.size() - NAMES_SHOWN)
                    : ""));
  }

  private static String roundedUp(double value, int digits) {
    return Numerals.plain(
        new BigDecimal(value * (1 - 1e-12), new MathContext(digits, RoundingMode.UP)).doubleValue(),
        digits);
  }
}
