package io.temperedot.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

class FingerprintTest {
  private static final int[] NONE = {};
  private static final int[] FIRST = {0};

  /** A release computed these, and its checkpoints hold them. */
  @Test
  void aProblemWithoutRulesOnPairsKeepsItsFingerprint() {
    assertThat(print(CostRule.AS_GIVEN, Costs.Traits.NONE)).isEqualTo(3814330135475528481L);
    assertThat(print(new CostRule(true, 5), Costs.Traits.NONE)).isEqualTo(2488619351462261476L);
  }

  @Test
  void everyRuleOnPairsAndEveryTraitCounts() {
    double[] usual = PairRules.traits(0, new double[] {1}, NONE);
    double[] charged = PairRules.traits(2, new double[] {1}, NONE);
    assertThat(
            List.of(
                print(CostRule.AS_GIVEN, Costs.Traits.NONE),
                print(0, 0, usual, usual),
                print(1, 0, usual, usual),
                print(0, 1, usual, usual),
                print(0, 0, charged, usual),
                print(0, 0, usual, charged),
                print(0, 0, usual, PairRules.traits(0, new double[] {2}, NONE)),
                print(0, 0, usual, PairRules.traits(0, new double[] {1}, new int[] {~0})),
                print(0, 0, usual, PairRules.traits(0, new double[] {1}, FIRST))))
        .doesNotHaveDuplicates();
  }

  private static long print(double caliper, double moveCost, double[] source, double[] target) {
    PairRules pairs = new PairRules(new double[] {caliper}, moveCost);
    return print(
        new CostRule(false, Double.POSITIVE_INFINITY, pairs),
        new Costs.Traits(new double[][] {source}, new double[][] {target}));
  }

  private static long print(CostRule rule, Costs.Traits traits) {
    Costs costs =
        new Costs.Points(
            new double[][] {{0, 1}}, new double[][] {{2, 3}}, Metric.EUCLIDEAN, traits);
    Constraints constraints =
        new Constraints(
            Optional.empty(),
            Optional.empty(),
            false,
            rule,
            OptionalDouble.empty(),
            OptionalDouble.empty());
    Problem problem = new Problem(new double[] {1}, new double[] {1}, costs).with(constraints);
    return Fingerprint.of(problem, Settings.builder().build());
  }
}
