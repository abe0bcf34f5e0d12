package io.temperedot.internal.solver;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.plan.LopsidedSolution;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.RowPlan;
import io.temperedot.internal.plan.ShardAssembly;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.plan.SplitByWeight;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.LopsidedProblem;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.ShardLayout;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The way in for problems whose longer side stays on the workers. As for any other, the simplex
 * comes first, and then Newton's method tempers. Both start from a {@link Rehearsal}, and the
 * simplex goes only as far as the lower bound needs, unless its plan or its ties may be wanted.
 */
public final class LopsidedTransport {

  private final Settings settings;
  private final Workers workers;
  private final Progress progress;
  private final DriverRoom room;
  private final Deque<Runnable> releases = new ArrayDeque<>();
  private ShardLayout laid;
  private Optional<Strips<MarkedRows>> marked = Optional.empty();
  private int[] bottleneck = {};
  private @Nullable CostScale scale;

  private LopsidedTransport(
      LopsidedProblem problem,
      Settings settings,
      Workers workers,
      int spent,
      Observer observer,
      IntFunction<DriverRoom> rooms) {
    this.settings = settings;
    this.workers = workers;
    laid = ShardLayout.of(problem, settings, workers);
    releases.push(laid::close);
    room = rooms.apply(laid.layout().columns().size());
    progress = new Progress(settings, observer, laid.layout()::start, spent);
  }

  /** Whether these settings can do without the longer side on the driver. */
  public static boolean serves(Settings settings) {
    return settings.sparse() && !settings.relaxed();
  }

  /** As {@link Transport#solve}. A start has potentials only for the shorter side. */
  public static LopsidedSolution solve(
      LopsidedProblem problem,
      Settings settings,
      Workers workers,
      Optional<Start> start,
      Observer observer) {
    return solve(problem, settings, workers, start, observer, DriverRoom::forColumns);
  }

  static LopsidedSolution solve(
      LopsidedProblem problem,
      Settings settings,
      Workers workers,
      Optional<Start> start,
      Observer observer,
      IntFunction<DriverRoom> rooms) {
    int spent = start.map(Start::iterations).orElse(0);
    LopsidedTransport transport =
        new LopsidedTransport(problem, settings, workers, spent, observer, rooms);
    try {
      return transport.solve(problem.frame().constraints().fewestUnmatched(), start);
    } catch (NotConverged ended) {
      Remark cause = transport.progress.exhausted() ? Remark.OUT_OF_ITERATIONS : ended.cause;
      return transport.ended(Optional.of(cause), Optional.empty());
    } catch (Exception thrown) { // Spark throws checked exceptions without declaring them.
      transport.release();
      throw thrown;
    }
  }

  private LopsidedSolution solve(boolean fewestUnmatched, Optional<Start> start) {
    progress.phase("simplex");
    if (fewestUnmatched) {
      leaveFewestUnmatched();
    }
    Sharded sharded = laid.sharded();
    Optional<Shortfall> ofTotals = shortfallOfTotals(sharded);
    if (ofTotals.isPresent()) {
      return infeasible(ofTotals.get());
    }
    boolean tempers =
        settings.solver() != Settings.Solver.SIMPLEX
            && !(settings.vertexAllowed() && settings.strength().value() <= 1);
    Rehearsal rehearsal = rehearsal(start, tempers);

    boolean boundOnly =
        tempers
            && rehearsal.tempered().isPresent()
            && !(settings.strength() instanceof Strength.Links links
                && Strategy.needsOptimumForLinks(links.value()));
    Optional<Double> sampled =
        rehearsal.plan().filter(any -> boundOnly).map(plan -> plan.cost(sharded));
    Exchange exchange = new Exchange(sharded, rehearsal, room, progress);
    releases.push(exchange::close);
    sampled.ifPresent(exchange::compareWith);
    if (exchange.hasStrandedRows() || !exchange.improve(boundOnly ? SparseMethod.TIGHT : 0)) {
      return infeasible(exchange.shortfall());
    }
    if (boundOnly) {
      ShardNewton newton = new ShardNewton(sharded, settings, progress, exchange, this::scale);
      Optional<PriceSearch.Priced> early =
          newton
              .attempt(rehearsal)
              .filter(
                  found ->
                      found.fit().error() <= settings.tolerance()
                          && !hasTooManyLinks(newton, found.fit()));
      if (early.isPresent()) {
        return tempered(newton, early.get(), exchange);
      }
      progress.phase("simplex");
      exchange.improve(0);
    }
    Optional<Remark> reason = reasonForVertex(exchange);
    if (reason.isPresent() || settings.solver() == Settings.Solver.SIMPLEX) {
      return vertex(exchange, reason);
    }
    ShardNewton newton = new ShardNewton(sharded, settings, progress, exchange, this::scale);
    PriceSearch.Priced found = newton.from(exchange.prices(), rehearsal.lambda());
    return hasTooManyLinks(newton, found.fit())
        ? vertex(exchange, Optional.of(Remark.VERTEX_FOR_TIES))
        : tempered(newton, found, exchange);
  }

  private static Optional<Shortfall> shortfallOfTotals(Sharded sharded) {
    try {
      HallViolation.checkTotals(sharded.outline());
      return Optional.empty();
    } catch (HallViolation violation) {
      return Optional.of(Shortfall.ofTotals(sharded, violation));
    }
  }

  /** As {@link FewestUnmatched}: what cannot be moved sets the amount to move. */
  private void leaveFewestUnmatched() {
    Sharded asked = laid.sharded();
    boolean transposed = laid.layout().transposed();
    Marginal columns = asked.outline().columns();
    Sharded plain =
        asked.with(
            rows -> FewestUnmatched.plain(rows, transposed),
            FewestUnmatched.plain(columns, !transposed));
    releases.push(plain::close);
    Optional<Shortfall> worst = worstShortfall(plain);
    if (worst.isEmpty()) {
      return;
    }
    marked = worst.get().rows();
    bottleneck = transposed ? worst.get().violation().proof(laid.layout()).positions() : new int[0];
    Marginal sources = asked.outline().marginals().side(transposed);
    double matched =
        Math.max(
            0, Vectors.sum(sources.size(), sources::least) - worst.get().violation().shortfall());
    boolean ranged = laid.ofRows().ranged();
    Marginal given = laid.layout().columns().given();
    Sharded priced =
        transposed
            ? asked.with(rows -> rows, ((Bounded) columns).fallingShortAt(1).withQuota(matched))
            : asked.with(
                rows -> ((Bounded) rows).fallingShortAt(1, ranged).withQuota(matched), columns);
    releases.push(priced::close);
    laid =
        laid.with(
            priced, transposed ? ((Bounded) given).fallingShortAt(1).withQuota(matched) : given);
  }

  private Optional<Shortfall> worstShortfall(Sharded plain) {
    if (plain.outline().geometry().isComplete() && Double.isInfinite(plain.outline().pairLimit())) {
      return shortfallOfTotals(plain);
    }
    Progress aside = Progress.unobserved(Settings.builder().build());
    try (Exchange exchange = new Exchange(plain, Rehearsal.nothing(plain), room, aside)) {
      return exchange.improve(Double.POSITIVE_INFINITY) && !exchange.hasStrandedRows()
          ? Optional.empty()
          : Optional.of(exchange.shortfall());
    }
  }

  /** A start from the simplex has no λ, so a tempered plan still takes that from samples. */
  private Rehearsal rehearsal(Optional<Start> start, boolean tempers) {
    Optional<Prices> earlier = start.flatMap(this::recalled);
    double lambda = start.map(Start::lambda).orElse(Double.NaN);
    if (earlier.isPresent() && (lambda > 0 || !tempers)) {
      return new Rehearsal(earlier.get(), Optional.empty(), lambda, earlier.filter(any -> tempers));
    }
    Rehearsal fresh = Rehearsal.of(laid.sharded(), settings, tempers, room, workers);
    return new Rehearsal(
        earlier.orElse(fresh.plain()), fresh.plan(), fresh.lambda(), fresh.tempered());
  }

  /** An earlier solve's prices. A column that it did not know gets those of the one before it. */
  private Optional<Prices> recalled(Start start) {
    double[] known = laid.layout().potentials(start, true);
    OptionalDouble first = Arrays.stream(known).filter(Double::isFinite).findFirst();
    if (first.isEmpty()) {
      return Optional.empty();
    }
    for (int j = 0; j < known.length; j++) {
      known[j] = Double.isFinite(known[j]) ? known[j] : j == 0 ? first.getAsDouble() : known[j - 1];
    }
    return Optional.of(new Prices(known, Double.NaN));
  }

  private Optional<Remark> reasonForVertex(Exchange exchange) {
    Instance outline = laid.sharded().outline();
    double asked = settings.strength().value();
    if (!settings.vertexAllowed()) {
      return Optional.empty();
    }
    if (asked <= 1 || asked * (double) outline.linkedPoints() <= (double) exchange.links()) {
      return Optional.of(Remark.VERTEX_FOR_COUNT);
    }
    progress.countPass();
    double tied =
        new ShardVertex(laid.sharded(), exchange).tiedPairs(Vertex.tiesCounted(outline, settings));
    return Optional.of(Remark.VERTEX_FOR_TIES)
        .filter(ties -> Vertex.areTooMany(tied, outline, settings));
  }

  private boolean hasTooManyLinks(ShardNewton newton, Fit fit) {
    return settings.vertexAllowed()
        && fit.remark().isPresent()
        && Vertex.areTooMany(newton.dual.count(fit).links, laid.sharded().outline(), settings);
  }

  private LopsidedSolution tempered(
      ShardNewton newton, PriceSearch.Priced found, Exchange exchange) {
    Sharded sharded = laid.sharded();
    Fit fit = found.fit();
    Layout layout = laid.layout();
    Strips<MassStrip> merged = newton.dual.masses(fit);
    Strips<MassStrip> strips =
        layout.columns().hasRepeats() ? merged.view(SplitByWeight.ofColumns(layout)) : merged;
    releases.push(merged::close);
    double[] columns =
        layout.columns().spread(sharded.outline().columns().masked(fit.potentials()));
    RowPlan plan =
        new RowPlan(
            strips,
            1,
            columns,
            0,
            fit.lambda(),
            found.price(),
            new LowerBound(exchange.gap().bound(), exchange.isOptimal()));
    exchange.close();
    return checked(Settings.Solver.EXACT, fit.remark(), plan);
  }

  private LopsidedSolution vertex(Exchange exchange, Optional<Remark> reason) {
    if (!exchange.isResolved()) {
      throw new NotConverged(Remark.UNRESOLVED);
    }
    Axis columns = laid.layout().columns();
    RowPlan plan =
        new RowPlan(
            new ShardVertex(laid.sharded(), exchange).masses(columns),
            exchange.units().total(),
            columns.spread(exchange.gap().columnPotentials()),
            0,
            Double.NaN,
            exchange.prices().quota(),
            new LowerBound(exchange.gap().bound(), true));
    exchange.close();
    return checked(Settings.Solver.SIMPLEX, reason, plan);
  }

  /** Nothing is called converged on trust: the entries that will be written are summed anew. */
  private LopsidedSolution checked(Settings.Solver solver, Optional<Remark> remark, RowPlan found) {
    releases.push(found.strips()::close);
    progress.phase("summarise");
    ShardAssembly summed = ShardAssembly.of(found, laid, settings, bottleneck);
    releases.push(summed.release());
    Plan plan = summed.assembly().plan();
    progress.reached(found.lambda(), summed.assembly().error());
    double width = (1 + Math.abs(plan.divergence())) / found.lambda();
    boolean blurred = Transport.isBlurred(found.columnPotentials(), width, this::scale);
    if (blurred || !(summed.assembly().error() <= settings.tolerance())) {
      throw new NotConverged(blurred ? Remark.UNRESOLVED : Remark.STALLED);
    }
    return new LopsidedSolution(
        solution(solver, remark, Optional.of(plan), Optional.empty()),
        Optional.of(summed.margins()),
        marked);
  }

  private LopsidedSolution infeasible(Shortfall shortfall) {
    marked = shortfall.rows();
    return ended(Optional.empty(), Optional.of(shortfall.violation().proof(laid.layout())));
  }

  private LopsidedSolution ended(Optional<Remark> remark, Optional<Proof> proof) {
    return new LopsidedSolution(
        solution(settings.solver(), remark, Optional.empty(), proof), Optional.empty(), marked);
  }

  private Solution solution(
      Settings.Solver solver, Optional<Remark> remark, Optional<Plan> plan, Optional<Proof> proof) {
    return progress.solution(solver, remark, laid.layout(), plan, proof, this::release);
  }

  /** Measured at most once. */
  private CostScale scale() {
    if (scale == null) {
      scale = CostScale.of(laid.sharded(), progress);
    }
    return scale;
  }

  private void release() {
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
  }
}
