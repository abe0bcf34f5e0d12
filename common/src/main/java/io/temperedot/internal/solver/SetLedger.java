package io.temperedot.internal.solver;

import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.TargetSets;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Shows what the simplex found of {@link TargetSets} as the use and the price of each budget. */
record SetLedger(Layout layout, TargetSets sets) {
  /** Of a plan, and the sets' potentials. */
  Ledger of(Plan plan, double[] potentials) {
    double[] own = plan.targets().potentials();
    return of(
        plan.targets().masses(),
        Vectors.of(potentials.length, k -> 0 - potentials[k]),
        Vectors.of(own.length, j -> Double.isNaN(own[j]) ? 0 : -layout.rule().shown(own[j])),
        -layout.rule().shown(plan.price()));
  }

  /** A target's minimum of 0 is no limit worth naming. */
  Ledger of(TargetSets.Conflict conflict) {
    Axis targets = layout.axis(sets.ofColumns());
    double[] marks = targets.scatter(conflict.ofTargets, 0);
    Arrays.setAll(marks, j -> marks[j] < 0 && targets.given().least(j) == 0 ? 0 : marks[j]);
    return of(new double[marks.length], conflict.ofSets, marks, 0);
  }

  private Ledger of(double[] received, double[] ofSets, double[] ofTargets, double ofMass) {
    Constraints constraints = layout.problem().constraints();
    Axis targets = layout.axis(sets.ofColumns());
    double[] used = sets.sums(Vectors.pick(received, targets.members()));
    double[] unclaimed = ofSets.clone();
    List<Ledger.Account> budgets = new ArrayList<>();
    for (Budgets.Budget budget : constraints.budgets().orElseThrow().list()) {
      // A set's price goes to the first budget that has the bound which binds.
      double[] prices = new double[used.length];
      for (int k = 0; k < prices.length; k++) {
        double bound =
            (unclaimed[k] > 0 ? budget.most() : budget.least())[k] / layout.demands().unit();
        if (bound == (unclaimed[k] > 0 ? sets.bounds().most(k) : sets.bounds().least(k))) {
          prices[k] = unclaimed[k];
          unclaimed[k] = 0;
        }
      }
      budgets.add(new Ledger.Account(budget.least(), budget.most(), used, prices));
    }
    double[] mass = constraints.mass().stream().toArray();
    return new Ledger(
        new Ledger.Account(
            Vectors.of(received.length, j -> layout.demands().amount(targets.given().least(j))),
            Vectors.of(received.length, j -> layout.demands().amount(targets.given().most(j))),
            received,
            ofTargets),
        budgets,
        new Ledger.Account(mass, mass, mass, Vectors.filled(mass.length, ofMass)));
  }
}
