package io.temperedot.internal.solver.line;

import io.temperedot.internal.cost.point.Line;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The unregularised optimum of points on a line, proved by a pricing pass over all pairs. */
public final class LineSolver {
  /** A quota's price falls by this factor while it blurs the potentials. */
  private static final double CHEAPER = 256;

  private final Instance instance;
  private final Line line;
  private final Progress progress;
  private final Marginals steps;
  private final FlowUnits units;

  /** To move one more unit changes the cost of transport by less than this. */
  private final double dearest;

  private LineSolver(Instance instance, Line line, Progress progress) {
    this.instance = instance;
    this.line = line;
    this.progress = progress;
    Bounded rows = instance.rows().steps(instance.columns().total());
    Bounded columns = instance.columns().steps(instance.rows().total());
    steps = new Marginals(rows, columns);
    double beyondReach = FlowUnits.beyondReach(instance, instance.points(), rows, columns);
    units = FlowUnits.of(instance, instance.points(), beyondReach, 0);
    double[] x = line.rows();
    double[] y = line.columns();
    double length = Math.max(x[x.length - 1], y[y.length - 1]) - Math.min(x[0], y[0]);
    double reach = length;
    while (line.costOf(reach / 2) > line.limit() && reach * instance.points() > length) {
      reach /= 2;
    }
    double bound = 2 * line.costOf(2 * reach) * (length / reach);
    dearest = bound > 0 ? bound : 1;
  }

  /** Whether {@link #optimum} is likely to give an answer. */
  public static boolean suits(Instance instance) {
    return Double.isInfinite(instance.pairLimit()) && instance.geometry().line().isPresent();
  }

  /**
   * Empty if the costs are not those of a {@link Line}, or some pair carries more than its limit.
   * An answer that is not resolved is a start for the simplex.
   *
   * @throws HallViolation if a side's minima cannot be met
   */
  public static Optional<Vertex> optimum(Instance instance, Progress progress) {
    return instance
        .geometry()
        .line()
        .filter(any -> Double.isInfinite(instance.pairLimit()) || instance.isWhole())
        .map(line -> new LineSolver(instance, line, progress))
        .filter(solver -> Double.isFinite(solver.dearest))
        .flatMap(LineSolver::solve)
        .filter(
            found ->
                Arrays.stream(found.links().masses())
                    .allMatch(mass -> mass <= instance.pairLimit()));
  }

  /** Throws the violation with the largest shortfall. The instance must {@link #suits suit}. */
  public static void checkCuts(Instance instance) {
    Line line = instance.geometry().line().orElseThrow();
    new LineSolver(instance, line, Progress.aside()).checkCuts();
  }

  private void checkCuts() {
    LineCuts.check(Band.of(line), false, side(steps, false), side(steps, true), units);
    LineCuts.check(Band.of(line.transposed()), true, side(steps, true), side(steps, false), units);
  }

  private static Bounded side(Marginals marginals, boolean ofColumns) {
    return marginals.side(ofColumns).steps(1);
  }

  /** Whether every point moves its weight, so that there is nothing to choose. */
  private boolean isSettled() {
    return instance.marginals().balanced() && Double.isInfinite(line.limit());
  }

  private Optional<Vertex> solve() {
    if (Double.isInfinite(instance.pairLimit()) && !isSettled()) {
      checkCuts();
    }
    if (steps.quota().isEmpty()) {
      return Optional.of(prove(trial(Double.NaN)));
    }
    double quota = (double) Math.round(steps.quota().orElseThrow().quota() * units.total());
    Optional<Vertex> found = Optional.empty();
    for (double price = dearest; price > 0; price /= CHEAPER) {
      Trial dear = trial(price);
      if (dear.taken > quota + units.rounding()) {
        return Optional.of(prove(meet(quota, trial(-dearest), dear)));
      }
      if (dear.taken < quota - units.rounding()) {
        break;
      }
      found = Optional.of(prove(dear));
      if (found.get().resolved()) {
        break;
      }
    }
    return found;
  }

  /**
   * The best plan at one price of the quota.
   *
   * @param taken how many units of the quota it takes
   */
  private record Trial(Marginals marginals, Levels levels, Staircase plan, double taken) {}

  private Trial trial(double price) {
    Marginals priced = steps.atPrice(price);
    double highest =
        Stream.of(false, true)
            .flatMapToDouble(ofColumns -> Arrays.stream(side(priced, ofColumns).prices()))
            .map(Math::abs)
            .sum();
    Steps rows = Steps.of(side(priced, false), units, 2 * (dearest + highest));
    Steps columns = Steps.of(side(priced, true), units, 2 * (dearest + highest));
    Levels levels = new Levels(line, rows, columns, units.of(units.beyondReach()));
    Shooting.Amounts amounts =
        isSettled()
            ? new Shooting.Amounts(rows.levels()[0], columns.levels()[0], new int[0])
            : levels.solve();
    Steps side = priced.rows().hasQuota() ? rows : columns;
    long[] sums = priced.rows().hasQuota() ? amounts.rows() : amounts.columns();
    double taken =
        Vectors.sum(Double.isNaN(price) ? 0 : sums.length, k -> side.filled(1, k, sums[k]));
    return new Trial(priced, levels, Staircase.of(line, amounts), taken);
  }

  /**
   * Finds the price at which a plan under the quota and one over it are both the best (Eisner and
   * Severance, 1976). So is every plan whose running totals follow the second from the first as far
   * as the quota allows, since the cost is L♮-convex in them (Murota, 2003).
   */
  private Trial meet(double quota, Trial under, Trial over) {
    Trial next = trial((over.plan.cost() - under.plan.cost()) / (over.taken - under.taken));
    if (Math.abs(next.taken - quota) <= units.rounding()) {
      return next;
    }
    if (under.taken < next.taken && next.taken < over.taken) {
      return next.taken < quota ? meet(quota, next, over) : meet(quota, under, next);
    }
    long more = (long) (quota - under.taken);
    Shooting.Amounts from = under.plan.amounts();
    Shooting.Amounts to = over.plan.amounts();
    Shooting.Amounts between =
        new Shooting.Amounts(
            toward(from.rows(), to.rows(), more),
            toward(from.columns(), to.columns(), more),
            from.path());
    return new Trial(next.marginals, next.levels, Staircase.of(line, between), quota);
  }

  private static long[] toward(long[] from, long[] to, long most) {
    long[] amounts = new long[from.length];
    long ahead = 0;
    long followed = 0;
    for (int k = 0; k < from.length; k++) {
      ahead += to[k] - from[k];
      long step = Math.max(-most, Math.min(most, ahead)) - followed;
      amounts[k] = from[k] + step;
      followed += step;
    }
    return amounts;
  }

  /** Trusts nothing of the trial but its links, and its potentials only as a guess. */
  private Vertex prove(Trial trial) {
    Marginals marginals = trial.marginals;
    double[] rowSums = shares(trial.plan.sums(false));
    double[] columnSums = shares(trial.plan.sums(true));
    Bounded down = side(marginals, false);
    Bounded across = side(marginals, true);
    double[] g = across.masked(trial.plan.potentials(trial.levels.rows(), trial.levels.columns()));
    progress.countPass();
    double[] minima = line.minima(g);
    double[] f = down.masked(finite(down, minima));
    // A column that is too light to carry a unit has no link to take its potential from.
    if (Arrays.stream(g).anyMatch(Double::isInfinite)) {
      double[] highest = finite(across, line.transposed().minima(f));
      Arrays.setAll(g, j -> Double.isFinite(g[j]) || across.weights()[j] == 0 ? g[j] : highest[j]);
    }
    double[] rowPotentials = down.complementary(f, rowSums);
    double[] columnPotentials = across.complementary(g, columnSums);
    progress.countIteration(Double.NaN, columnPotentials, 0, Double.POSITIVE_INFINITY);

    LinkList links = links(trial.plan);
    double[] costs = links.pairs().values();
    double cost = Vectors.sum(costs.length, k -> links.masses()[k] / units.total() * costs[k]);
    double typical = cost > 0 ? Precision.typicalCost(Precision.medianSize(costs, 4096), cost) : 0;
    double largest = Math.max(Precision.largest(f), Precision.largest(g));
    double blur = Precision.blur(largest);
    double tolerance = Math.max(Precision.TOLERANCE * typical, blur);
    // Rounding adds up along a run of links.
    double slack = Math.max(tolerance, blur * Math.sqrt((double) instance.points()));
    double worst = Math.max(moved(f, rowPotentials), moved(g, columnPotentials));
    double gap = 0;
    double doubt = 0;
    for (int k = 0; k < trial.plan.masses().length; k++) {
      double own = trial.plan.cost(k);
      double ofColumn = g[trial.plan.columns()[k]];
      double reduced = own - ofColumn - f[trial.plan.rows()[k]];
      double share = trial.plan.masses()[k] / units.total();
      doubt += share * (reduced + Precision.blur(ofColumn)) / Math.max(own, typical);
      worst = Math.max(worst, reduced);
      gap += share * reduced;
    }
    double missed = down.error(rowPotentials, rowSums) + across.error(columnPotentials, columnSums);
    boolean resolved =
        worst <= slack
            && (cost == 0 || doubt <= Precision.BLURRED)
            && missed <= 4 * Math.max(HallViolation.ROUNDING, units.rounding() / units.total());
    return new Vertex(
        links,
        units.total(),
        marginals,
        rowPotentials,
        columnPotentials,
        resolved
            ? cost - gap + down.penalty(rowSums) + across.penalty(columnSums)
            : marginals.value(f, g),
        Math.max(tolerance, worst),
        trial.plan.components(tolerance),
        resolved);
  }

  /** The nearest potentials that have a meaning, and 0 for a point that has no partner. */
  private static double[] finite(Bounded side, double[] minima) {
    return Vectors.of(
        minima.length,
        k -> {
          double potential = Math.min(minima[k], side.clamp(k, minima[k]));
          return Double.isFinite(potential) ? potential : 0;
        });
  }

  private static double moved(double[] from, double[] to) {
    return IntStream.range(0, from.length)
        .mapToDouble(k -> from[k] == to[k] ? 0 : Math.abs(from[k] - to[k]))
        .max()
        .orElse(0);
  }

  private double[] shares(long[] sums) {
    return Vectors.of(sums.length, k -> sums[k] / units.total());
  }

  private LinkList links(Staircase plan) {
    int[] starts = new int[line.rows().length + 1];
    int[] kept = new int[plan.masses().length];
    int size = 0;
    for (int k = 0; k < kept.length; k++) {
      double row = instance.rows().weights()[plan.rows()[k]];
      double column = instance.columns().weights()[plan.columns()[k]];
      if (!units.isDust((double) plan.masses()[k], row, column)) {
        starts[plan.rows()[k] + 1]++;
        kept[size++] = k;
      }
    }
    Vectors.accumulate(starts);
    int[] columns = new int[size];
    Arrays.setAll(columns, k -> plan.columns()[kept[k]]);
    return new LinkList(
        new SparseCosts(0, starts, columns, Vectors.of(size, k -> plan.cost(kept[k]))),
        Vectors.of(size, k -> (double) plan.masses()[kept[k]]));
  }
}
