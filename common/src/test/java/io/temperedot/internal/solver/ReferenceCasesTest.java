package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.strip.Row;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReferenceCasesTest {
  private static final Fixture REFERENCE = Fixture.read("small-cases.json");
  private static final Case PROBLEM = REFERENCE.problem();

  static Stream<JsonNode> cases() {
    return REFERENCE.cases("cases");
  }

  private static Settings.Builder settings(JsonNode known) {
    return Case.sinkhorn(known.get("t").asDouble(), known.get("lambda").asDouble())
        .objective(
            Settings.Objective.valueOf(known.get("objective").asText().toUpperCase(Locale.ROOT)))
        .tolerance(1e-11);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("cases")
  void seedMatches(JsonNode known) {
    Settings settings = settings(known).build();
    Marginals sides = new Marginals(new Fixed(PROBLEM.sources()), new Fixed(PROBLEM.targets()));
    Seed seed = new Seed(settings.objective(), settings.t(), settings.strength().value(), sides);
    double[][] actual = new double[4][5];
    Row row = new Row();
    for (RowCursor costs = new DenseCosts(0, PROBLEM.costs()).cursor(); costs.next(); ) {
      seed.logs(costs, row);
      for (int k = 0; k < row.length; k++) {
        boolean measured = settings.objective() == Settings.Objective.MEASURED;
        double reference = PROBLEM.sources()[costs.row()] * PROBLEM.targets()[row.columns[k]];
        actual[costs.row()][row.columns[k]] = Math.exp(row.values[k]) * (measured ? reference : 1);
      }
    }
    Case.assertClose(actual, Fixture.matrix(known.get("seed")), 1e-12);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("cases")
  void sinkhornMatchesOrProvesInfeasible(JsonNode known) {
    for (boolean transposed : new boolean[] {false, true}) {
      Solution solution = Case.solve(PROBLEM.problem(3, transposed), settings(known));
      if (known.has("sinkhorn")) {
        assertMatches(solution, known.get("sinkhorn"), 1e-9);
      } else {
        Case negated =
            new Case(PROBLEM.sources(), PROBLEM.targets(), Fixture.matrix(known.get("seed")))
                .map(k -> -k);
        double excess = PROBLEM.assertTrueProof(solution, negated.below(0));
        assertThat(excess).isLessThanOrEqualTo(known.get("unroutable_mass").asDouble() + 1e-12);
        assertThat(solution.remark()).contains(Remark.SEED_ONLY);
      }
    }
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("cases")
  void exactMatches(JsonNode known) {
    for (boolean transposed : new boolean[] {false, true}) {
      Solution solution =
          Case.solve(
              PROBLEM.problem(3, transposed),
              settings(known).solver(Settings.Solver.EXACT).tolerance(1e-9));
      assertMatches(solution, known.get("exact"), 1e-7);
    }
  }

  private static void assertMatches(Solution solution, JsonNode known, double tolerance) {
    Case.assertClose(Case.dense(solution), Fixture.matrix(known.get("plan")), tolerance);
    Plan plan = Case.converged(solution);
    assertThat(plan.expectedCost())
        .isCloseTo(known.get("expected_cost").asDouble(), within(tolerance));
    assertThat(plan.measuredCost())
        .isCloseTo(known.get("measured_cost").asDouble(), within(tolerance));
    assertThat(plan.objectiveValue())
        .isCloseTo(known.get("objective_value").asDouble(), within(tolerance));
    assertThat(plan.divergence())
        .isCloseTo(known.get("divergence").asDouble(), withinPercentage(1e-4));
    assertThat(plan.costLowerBound().orElseThrow())
        .isLessThanOrEqualTo(REFERENCE.root().get("unregularized_cost").asDouble() + 1e-12);
  }
}
