package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.Budgeted.Condition;
import io.temperedot.internal.solver.Budgeted.Kind;
import io.temperedot.internal.solver.exchange.DriverLimits;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds sizes, budgets and whole sources against ojAlgo's LP and MIP solvers. */
class BudgetsTest {
  private static final int SEEDS = Integer.getInteger("seeds", 80);
  private static final Settings SIMPLEX =
      Settings.builder().solver(Settings.Solver.SIMPLEX).build();

  static {
    System.setProperty("shut.up.ojAlgo", "true");
  }

  @ParameterizedTest
  @EnumSource
  void agreesWithAnIndependentSolver(Kind kind) {
    int dearer = 0;
    Set<String> seen = new TreeSet<>();
    for (int seed = 0; seed < SEEDS; seed++) {
      Budgeted given = Budgeted.of(new Random(seed * 7919L), kind);
      try (Solution solution = solve(given.problem(), SIMPLEX, seed % 2 == 0)) {
        seen.add(solution.remark().map(Remark::name).orElse(solution.status().name()));
        dearer += check(given, solution, kind != Kind.FRACTIONAL) ? 0 : 1;
      } catch (AssertionError | RuntimeException fault) {
        throw new AssertionError("seed " + seed, fault);
      }
    }
    assertThat(dearer).isLessThanOrEqualTo(kind == Kind.FRACTIONAL ? 0 : SEEDS / 40);
    assertThat(seen).contains("CONVERGED", "LIMITS_CONFLICT", "FITS_NOWHERE");
  }

  private static Solution solve(Problem problem, Settings settings, boolean sharded) {
    return sharded && !(problem.costs() instanceof Costs.Stored stored && stored.transposed())
        ? InShards.of(problem, 3)
            .solve(settings, Optional.empty(), Observer.SILENT, DriverLimits::forColumns)
        : Session.solveOnce(problem, settings, Case.THREADS, Optional.empty(), Observer.SILENT);
  }

  private static double[][] masses(Budgeted given, Plan plan) {
    double[][] masses = new double[given.costs().length][given.costs()[0].length];
    for (PlanStrip strip : ((ThreadStrips<PlanStrip>) plan.strips()).toList()) {
      strip
          .links()
          .forEachRemaining(
              links ->
                  IntStream.range(0, links.masses().length)
                      .forEach(
                          k ->
                              masses[links.sources()[k]][links.targets()[k]] += links.masses()[k]));
    }
    return masses;
  }

  /** Tells whether the outcome is the optimum, which a whole plan need not be. */
  private static boolean check(Budgeted given, Solution solution, boolean whole) {
    solution.plan().ifPresent(plan -> given.judge(masses(given, plan), whole));
    OptionalDouble fewest = given.optimum(whole, given.shared(), Double.NaN);
    assertThat(solution.plan().isPresent())
        .as("a plan, with %s", solution.remark())
        .isEqualTo(fewest.isPresent());
    if (fewest.isEmpty()) {
      checkFailure(given, solution);
      return true;
    }
    Plan plan = solution.plan().orElseThrow();
    double[][] masses = masses(given, plan);
    double cost = given.judge(masses, whole);
    boolean counted = given.problem().constraints().fewestUnmatched();
    if (counted) {
      assertThat(given.unmatched(masses)).isCloseTo(fewest.getAsDouble(), within(1e-5));
    }
    double best =
        given
            .optimum(
                whole, given.shared(), counted ? given.unmatched(masses) + 1e-7 : Budgeted.NONE)
            .orElseThrow();
    double unit = Arrays.stream(given.units()).sum();
    double bound =
        given.problem().constraints().rule().shown(plan.costLowerBound().orElseThrow()) * unit
            + given.price() * given.unmatched(masses);
    double slack = 1e-5 * (1 + Math.abs(best));
    assertThat(bound).as("the bound").isLessThanOrEqualTo(best + slack);

    double relaxed =
        given
            .optimum(
                false, given.shared(), counted ? given.unmatched(masses) + 1e-7 : Budgeted.NONE)
            .orElseThrow();
    assertThat(bound).as("the bound's strength").isGreaterThanOrEqualTo(relaxed - 10 * slack);
    if (plan.boundIsOptimum()) {
      assertThat(cost).isCloseTo(bound, within(1e-6));
    }
    assertThat(joined(solution.ledger().orElseThrow(), Ledger.Account::used))
        .containsExactly(
            given.shared().stream().mapToDouble(limit -> limit.sum(masses)).toArray(),
            within(1e-9));
    return cost <= best + 10 * slack;
  }

  private static void checkFailure(Budgeted given, Solution solution) {
    Remark remark = solution.remark().orElse(null);
    if (remark == Remark.LIMITS_CONFLICT) {
      double[] prices = joined(solution.ledger().orElseThrow(), Ledger.Account::prices);
      // A target that may take nothing has no pairs, and so needs no price.
      List<Condition> named =
          IntStream.range(0, prices.length)
              .filter(k -> prices[k] != 0 || given.shared().get(k).most() == 0)
              .mapToObj(given.shared()::get)
              .toList();
      assertThat(given.optimum(false, named, Double.NaN)).as("the named limits").isEmpty();
    } else if (remark == Remark.NO_WHOLE_PLAN) {
      assertThat(given.optimum(false, given.shared(), Double.NaN))
          .as("a fractional plan")
          .isPresent();
      double[] used = joined(solution.ledger().orElseThrow(), Ledger.Account::used);
      List<Condition> wider =
          IntStream.range(0, used.length)
              .mapToObj(
                  k ->
                      new Condition(
                          given.shared().get(k).factors(),
                          Math.min(used[k], given.shared().get(k).least()),
                          Math.max(used[k], given.shared().get(k).most())))
              .toList();
      assertThat(given.optimum(true, wider, Double.NaN)).as("with more room").isPresent();
    } else {
      assertThat(solution.proof()).as("%s", remark).isPresent();
    }
  }

  private static double[] joined(Ledger ledger, Function<Ledger.Account, double[]> part) {
    return Vectors.joined(
        Stream.of(List.of(ledger.targets()), ledger.budgets(), List.of(ledger.mass()))
            .flatMap(List::stream)
            .toList(),
        part);
  }

  /** A plan of this form that keeps the limits, with prices only on tight ones, is the optimum. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 1.2, 1.5, 1.8})
  void aTemperedPlanMeetsTheConditionsOfItsOptimum(double t) {
    double lambda = 0.7;
    Settings settings =
        Settings.builder()
            .solver(Settings.Solver.EXACT)
            .t(t)
            .strength(new Strength.Lambda(lambda))
            .build();
    for (int seed = 0; seed < SEEDS / 3; seed++) {
      Budgeted given = Budgeted.of(new Random(seed * 7919L), Kind.FRACTIONAL);
      try (Solution solution = solve(given.problem(), settings, t > 1 && seed % 2 == 0)) {
        assertThat(solution.plan().isPresent())
            .as("seed %d: %s", seed, solution.remark())
            .isEqualTo(given.optimum(false, given.shared(), Double.NaN).isPresent());
        if (solution.plan().isPresent()) {
          checkTempered(given, solution, t, lambda);
        }
      }
    }
  }

  private static void checkTempered(Budgeted given, Solution solution, double t, double lambda) {
    Plan plan = solution.plan().orElseThrow();
    double[][] masses = masses(given, plan);
    given.judge(masses, false);
    double[] prices = joined(solution.ledger().orElseThrow(), Ledger.Account::prices);
    for (int k = 0; k < prices.length; k++) {
      Condition limit = given.shared().get(k);
      assertThat(limit.sum(masses))
          .isCloseTo(
              prices[k] > 0 ? limit.most() : prices[k] < 0 ? limit.least() : limit.sum(masses),
              within(1e-6));
    }
    CostRule rule = given.problem().constraints().rule();
    int priced = prices.length - solution.ledger().orElseThrow().mass().prices().length;
    double unit = Arrays.stream(given.units()).sum();
    for (int i = 0; i < masses.length; i++) {
      for (int j = 0; j < masses[i].length; j++) {
        double gain = rule.shown(plan.sources().potentials()[i]) - given.costs()[i][j];
        for (int k = 0; k < priced; k++) {
          gain -= prices[k] * given.shared().get(k).factors()[i][j];
        }
        if (masses[i][j] > 1e-6 && masses[i][j] < rule.most().amount() - 1e-6) {
          double share = masses[i][j] / (given.units()[i] / unit);
          double wanted =
              t == 1
                  ? Math.log(share)
                  : (Math.pow(share, (t - 1) / (2 - t)) - 1) / ((t - 1) * (2 - t));
          assertThat(lambda * gain).isCloseTo(wanted, within(1e-4 * (1 + Math.abs(wanted))));
        } else if (t > 1
            && masses[i][j] == 0
            && given.shared().get(j).most() > 0
            && !Double.isNaN(gain)) {
          assertThat(1 + (t - 1) * (2 - t) * lambda * gain).isLessThan(1e-6);
        }
      }
    }
  }

  /** So many rows start from a sample, and only some of them reach the driver's repair. */
  @Test
  void aLongSideInShardsComesNearItsBoundAndStartsWarmAfterAMove() {
    Random random = new Random(1);
    double[][] from =
        Stream.generate(() -> random.doubles(2).toArray()).limit(80_000).toArray(double[][]::new);
    double[] weights = random.doubles(from.length).map(x -> Math.ceil(Math.exp(6 * x))).toArray();
    double room = Math.ceil(1.02 * Arrays.stream(weights).sum() / 5);
    Problem split =
        new Problem(
            weights,
            Vectors.filled(5, room),
            new Costs.Points(from, Arrays.copyOf(from, 5), Metric.SQEUCLIDEAN));
    Budgets unsplit =
        new Budgets(true, Budgets.Amount.MASS, List.of(), 1e-4, new double[0][], new double[0][]);
    Settings settings =
        Settings.builder().solver(Settings.Solver.SIMPLEX).targetCapacity(true).build();
    InShards shards = InShards.of(split.with(split.constraints().with(Optional.of(unsplit))), 4);
    try (Session session = shards.open(DriverLimits::forColumns)) {
      for (String start : List.of("sample", "warm")) {
        try (Solution whole =
            shards.joined(session.solve(settings, Optional.empty(), Observer.SILENT))) {
          Plan plan = whole.plan().orElseThrow();
          assertThat(whole.strategy()).containsEntry("start", start);
          assertThat(plan.nonzeros()).isEqualTo(from.length);
          assertThat(plan.sources().masses()).isEqualTo(weights);
          assertThat(Arrays.stream(plan.targets().masses()).max().orElseThrow())
              .isLessThanOrEqualTo(room);

          assertThat(plan.gap()).isLessThanOrEqualTo(1e-4);
        }
        session.move(
            Arrays.stream(from, 0, 5)
                .map(x -> new double[] {x[0] + 1e-3, x[1]})
                .toArray(double[][]::new));
      }
    }
  }
}
