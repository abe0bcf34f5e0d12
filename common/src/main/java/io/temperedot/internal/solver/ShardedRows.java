package io.temperedot.internal.solver;

import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.exchange.DriverLimits;
import io.temperedot.internal.solver.exchange.Exchange;
import io.temperedot.internal.solver.exchange.Prices;
import io.temperedot.internal.solver.exchange.ShardCut;
import io.temperedot.internal.solver.exchange.ShardVertex;
import io.temperedot.internal.solver.start.SampleStart;
import io.temperedot.internal.solver.tempered.PriceSearch;
import io.temperedot.internal.solver.tempered.ShardNewton;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.solver.vertex.Ties;
import io.temperedot.internal.strategy.Strategy;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Rows that stay in their shards. Both solvers start from a sample, and for a tempered plan the
 * simplex goes only as far as the lower bound needs.
 */
final class ShardedRows implements RowSet {
  /** The first plan to columns that will move anyway may be so far above the optimum. */
  private static final double FIRST_GAP = 1e-3;

  private final Layout layout;
  private final Sharded sharded;
  private final DriverLimits limits;
  private @Nullable CostScale scale;
  private @Nullable Exchange exchange;

  /** The start of the solve that is under way. */
  private @Nullable SampleStart start;

  ShardedRows(Layout layout, DriverLimits limits) {
    this.layout = layout;
    this.limits = limits;
    sharded = layout.sharded().orElseThrow();
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public void checkTotals() {
    try {
      RowSet.super.checkTotals();
    } catch (HallViolation violation) {
      throw ShardCut.ofTotals(sharded, violation);
    }
  }

  @Override
  public void checkCuts(Progress progress) {
    try (Exchange any = new Exchange(sharded, SampleStart.nothing(sharded), limits, progress)) {
      if (!any.improve(Double.POSITIVE_INFINITY, progress) || any.hasStrandedRows()) {
        throw any.violation();
      }
    }
  }

  @Override
  public CostScale scale(Progress progress) {
    if (scale == null) {
      scale = CostScale.of(sharded, progress);
    }
    return scale;
  }

  @Override
  public Optional<TemperedPlan> temperFirst(Request request) {
    Settings settings = request.settings();
    SampleStart near = start(request);
    if (near.tempered().isEmpty()
        || (settings.strength() instanceof Strength.Links links
            && Strategy.needsOptimumForLinks(links.value()))) {
      return Optional.empty();
    }
    improve(request, Precision.TIGHT);
    ShardNewton newton = newton(request);
    return newton
        .attempt(near)
        .filter(found -> found.fit().error() <= settings.tolerance())
        .map(found -> plan(newton, found));
  }

  @Override
  public void optimise(Request request) {
    improve(request, 0);
  }

  @Override
  public Pull pull(Request request, boolean exact) {
    if (exchange == null) {
      exchange = new Exchange(sharded, start(request), limits, request.progress());
    }
    if (exact) {
      improve(request, 0);
    } else if (!exchange.lower(FIRST_GAP, request.progress())) {
      throw exchange.violation();
    }
    return new ShardVertex(sharded, exchange()).pull(layout.columns(), layout.demands().unit());
  }

  @Override
  public RowSet moved(Layout other) {
    ShardedRows rows = new ShardedRows(other, limits);
    rows.exchange = exchange == null ? null : exchange.moved(rows.sharded);
    return rows;
  }

  private void improve(Request request, double gap) {
    if (exchange == null) {
      SampleStart near = start(request);
      // The sample's plan bounds the optimum from above, which may prove the gap at once.
      Optional<Double> sampled = near.plan().filter(any -> gap > 0).map(plan -> plan.cost(sharded));
      exchange = new Exchange(sharded, near, limits, request.progress());
      sampled.ifPresent(exchange::compareWith);
    } else if (request.progress().passes() == 0) {
      request.progress().took("start", "session");
    }
    if (exchange.hasStrandedRows() || !exchange.improve(gap, request.progress())) {
      throw exchange.violation();
    }
  }

  /** A start from the simplex has no λ, so a tempered plan still takes that from samples. */
  private SampleStart start(Request request) {
    if (start != null) {
      return start;
    }
    Optional<Prices> earlier =
        request.warm().map(guess -> new Prices(guess.potentials(), Double.NaN));
    double lambda = request.warm().map(Guess::lambda).orElse(Double.NaN);
    SampleStart found;
    if (earlier.isPresent() && (lambda > 0 || !request.tempers())) {
      found =
          new SampleStart(
              earlier.get(), Optional.empty(), lambda, earlier.filter(any -> request.tempers()));
    } else {
      SampleStart fresh =
          SampleStart.of(
              sharded,
              request.settings(),
              request.tempers(),
              limits,
              layout.workers(),
              request.progress());
      found =
          new SampleStart(
              earlier.orElse(fresh.plain()), fresh.plan(), fresh.lambda(), fresh.tempered());
      if (earlier.isEmpty() && fresh.plan().isPresent()) {
        request.progress().took("start", "sample");
      }
    }
    start = found;
    found.plan().ifPresent(plan -> request.releases().add(plan::close));
    request.releases().add(() -> start = null);
    return found;
  }

  private Exchange exchange() {
    return Objects.requireNonNull(exchange);
  }

  @Override
  public LowerBound bound() {
    return LowerBound.of(exchange().gap().bound(), exchange().isOptimal());
  }

  @Override
  public long links() {
    return exchange().links();
  }

  @Override
  public double ties(int most) {
    return Ties.of(
        sharded,
        exchange().prices().columns(),
        exchange().prices().quota(),
        exchange().tolerance(),
        most);
  }

  @Override
  public RowPlan vertex() {
    Exchange optimum = exchange();
    if (!optimum.isResolved()) {
      throw new NotConverged(Remark.UNRESOLVED);
    }
    return new RowPlan(
        new ShardVertex(sharded, optimum).masses(layout.columns()),
        optimum.units().total(),
        layout.columns().spread(optimum.gap().columnPotentials()),
        0,
        Double.NaN,
        optimum.prices().quota(),
        bound());
  }

  @Override
  public TemperedPlan temper(Request request) {
    ShardNewton newton = newton(request);
    return plan(newton, newton.from(exchange().prices(), start(request).lambda()));
  }

  private ShardNewton newton(Request request) {
    return new ShardNewton(
        sharded,
        request.settings(),
        request.progress(),
        exchange(),
        () -> scale(request.progress()));
  }

  private TemperedPlan plan(ShardNewton newton, PriceSearch.Priced found) {
    return new TemperedPlan(
        found,
        () -> newton.dual.masses(found.fit()),
        () -> newton.dual.count(found.fit()).links,
        bound());
  }

  @Override
  public void close() {
    if (exchange != null) {
      exchange.close();
      exchange = null;
    }
  }
}
