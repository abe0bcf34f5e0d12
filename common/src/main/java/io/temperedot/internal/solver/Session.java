package io.temperedot.internal.solver;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.plan.Labels;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.TargetSets;
import io.temperedot.internal.solver.exchange.DriverLimits;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The one way in to the solvers: a problem that is laid out once, and solved as often as is wanted.
 * A later solve with the same weighting uses the unregularised optimum that an earlier one found.
 * Each solution is closed before the next solve. The problem's own strips stay open.
 */
public final class Session implements AutoCloseable {
  private final Workers workers;
  private final IntFunction<DriverLimits> limits;
  private final Releases releases = new Releases();

  /** By whether they are laid out for a sparse solver. */
  private final Map<Boolean, Prepared> prepared = new HashMap<>();

  private final boolean moving;

  /** The rows as they were first laid out, and what was made from those for the last move. */
  private @Nullable Layout unmoved;

  private Releases ofMove = new Releases();

  private Problem problem;
  private @Nullable Demands demands;

  /** The potentials of the last plan, and whether the next solve is to start from them. */
  private Optional<Start> last = Optional.empty();

  private boolean moved;

  /**
   * Rows that are ready to be solved.
   *
   * @param bottleneck where as few as possible stay unmatched, the cut that shows how many must
   */
  record Prepared(RowSet rows, Optional<HallViolation> bottleneck) {}

  Session(Problem problem, Workers workers, IntFunction<DriverLimits> limits) {
    this(problem, workers, limits, false);
  }

  Session(Problem problem, Workers workers, IntFunction<DriverLimits> limits, boolean moving) {
    this.moving = moving;
    this.problem = problem;
    this.workers = workers;
    this.limits = limits;
  }

  /** Reads nothing yet. */
  public static Session open(Problem problem, Workers workers) {
    return new Session(problem, workers, DriverLimits::forColumns);
  }

  /**
   * The same for points whose targets are to {@link #move}, and whose pairs are all allowed. The
   * rows then stay laid out, and the simplex goes on from its last plan.
   */
  public static Session withMovingTargets(Problem problem, Workers workers) {
    return new Session(problem, workers, DriverLimits::forColumns, true);
  }

  /** As {@link #solve}, in a session that ends when the solution is closed. */
  public static Solution solveOnce(
      Problem problem,
      Settings settings,
      Workers workers,
      Optional<Start> start,
      Observer observer) {
    Session session = open(problem, workers);
    try {
      return new Solve(session, settings, start, observer, true).run();
    } catch (Exception thrown) { // Spark throws checked exceptions without declaring them.
      session.close();
      throw thrown;
    }
  }

  /**
   * Solves. A plan is called converged only if the entries that it yields, summed anew, meet the
   * tolerance. Where a side lies in shards, the settings must {@link Settings#allowsShards allow}
   * it.
   *
   * @throws Unsolvable if the totals differ, or a cost is negative where it may not be
   */
  public Solution solve(Settings settings, Optional<Start> start, Observer observer) {
    Solution solution =
        new Solve(this, settings, start.or(() -> last.filter(any -> moved)), observer, false).run();
    moved = false;
    Function<Plan, Start> potentials =
        plan ->
            new Start(
                solution.lambda(), plan.sources().potentials(), plan.targets().potentials(), 0);
    last = solution.plan().map(potentials);
    return solution;
  }

  /**
   * How the optimum, or else a plan no dearer than the last, pulls at {@link #withMovingTargets
   * moving targets}. That spares the plan's sums and checks. It is empty if there is no plan, and
   * {@link #solve} then tells why.
   */
  public Optional<Pull> pull(Settings settings, boolean exact, Observer observer) {
    RowSet rows = prepared(settings, true, observer).rows();
    Progress progress = new Progress(settings, observer, rows.layout(), 0);
    try (Releases own = new Releases()) {
      return Optional.of(rows.pull(new Request(settings, Optional.empty(), progress, own), exact));
    } catch (HallViolation | NotConverged noPlan) {
      close();
      return Optional.empty();
    }
  }

  /**
   * The solution in which each source goes whole to its label, with the optimum of the problem as
   * its bound. The labels must stay open with it.
   */
  public Solution rounded(Settings settings, Strips<Labels> labels, Observer observer) {
    return new Solve(this, settings, Optional.empty(), observer, false).rounding(labels).run();
  }

  /** Gives the targets other coordinates. The next solve starts from the last one. */
  public void move(double[][] targets) {
    if (!(problem.costs() instanceof Costs.Points old)
        || targets.length != problem.targetWeights().length) {
      throw new IllegalArgumentException("Only targets on the driver can move, and all at once");
    }
    if (Arrays.deepEquals(targets, old.targets())) {
      return;
    }
    problem = problem.with(new Costs.Points(old.sources(), targets, old.metric(), old.traits()));
    Prepared before = prepared.get(true);
    if (!moving || before == null || problem.constraints().budgets().isPresent()) {
      close();
      moved = true;
      return;
    }
    unmoved = Objects.requireNonNullElse(unmoved, before.rows().layout());
    try (Releases earlier = ofMove) {
      ofMove = new Releases();
      RowSet rows = before.rows().moved(unmoved.moved(problem, ofMove));
      ofMove.add(rows::close);
      prepared.put(true, new Prepared(rows, Optional.empty()));
      earlier.add(before.rows()::close);
    }
  }

  /** Lays the problem out, unless that has been done under the same weighting. */
  Prepared prepared(Settings settings, boolean sparse, Observer observer) {
    Demands known = demands;
    if (known == null || !known.settings().weighting().equals(settings.weighting())) {
      close();
      known = Demands.of(problem, settings);
      demands = known;
    }
    if (!prepared.containsKey(sparse)) {
      boolean priced =
          problem.constraints().budgets().isPresent() && !TargetSets.suit(problem, settings, known);
      Problem turned =
          priced && problem.costs() instanceof Costs.Stored stored
              ? problem.with(stored.bySources(problem.sourceWeights().length, workers))
              : problem;
      Layout layout =
          Cuts.withoutIdleColumns(
              Layout.of(turned, known, sparse && !priced, moving, workers, releases));
      Optional<HallViolation> worst =
          problem.constraints().fewestUnmatched() && !priced
              ? Cuts.ofMinima(layout, this::rows, new Progress(settings, observer, layout, 0))
              : Optional.empty();
      worst.flatMap(HallViolation::marked).ifPresent(releases::keep);
      RowSet rows = rows(worst.map(cut -> Cuts.leavingUnmatched(layout, cut)).orElse(layout));
      releases.add(rows::close);
      prepared.put(sparse, new Prepared(rows, worst));
    }
    return Objects.requireNonNull(prepared.get(sparse));
  }

  RowSet rows(Layout layout) {
    return layout.sharded().isPresent()
        ? new ShardedRows(layout, limits.apply(layout.columns().size()))
        : new ResidentRows(layout);
  }

  @Override
  public void close() {
    prepared.clear();
    unmoved = null;
    ofMove.close();
    releases.close();
  }
}
