package io.temperedot.internal.solver;

import io.temperedot.internal.plan.Labels;
import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.plan.assembly.Assembly;
import io.temperedot.internal.plan.assembly.Members;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.plan.assembly.SplitByWeight;
import io.temperedot.internal.plan.proof.Feasibility;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Design;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.problem.TargetSets;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.regularizer.NegativeCost;
import io.temperedot.internal.solver.budget.BudgetSolver;
import io.temperedot.internal.solver.budget.Stranded;
import io.temperedot.internal.solver.line.LineSolver;
import io.temperedot.internal.solver.start.WarmStart;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.vertex.Ties;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One solve of a {@link Session}, from the choice of method to the last check.
 *
 * <p>For a sparse plan the simplex goes first, and Newton's method then tempers: that is quick once
 * the potentials are near the answer, and the simplex gets them there however far mass must travel.
 * The simplex is left out, or cut short, only where a start is near already and a tight bound is
 * proved.
 */
final class Solve {
  /** Potentials may be rounded by this share of the costs' steps, or of the plan's width. */
  private static final double RESOLUTION = 1e-4;

  private final Session session;
  private final Settings settings;
  private final Optional<Start> start;
  private final boolean last;
  private final Session.Prepared prepared;
  private final RowSet rows;
  private final Layout layout;
  private final Progress progress;
  private final Releases releases = new Releases();

  private Optional<Strips<Labels>> labels = Optional.empty();

  /** A plan, the solver that made it and the layout that it counts by. */
  private record Outcome(
      Settings.Solver solver, Layout layout, RowPlan plan, Optional<Remark> remark) {}

  /** If it is the session's last, its solution closes the session. */
  Solve(
      Session session, Settings settings, Optional<Start> start, Observer observer, boolean last) {
    this.session = session;
    this.settings = settings;
    this.start = start;
    this.last = last;
    prepared = session.prepared(settings, settings.sparse(), observer);
    rows = prepared.rows();
    layout = rows.layout();
    progress = new Progress(settings, observer, layout, start.map(Start::iterations).orElse(0));
    if (last) {
      releases.add(session::close);
    }
  }

  /** This solve, with the optimum's plan replaced as in {@link Members#rounded}. */
  Solve rounding(Strips<Labels> whole) {
    labels = Optional.of(whole);
    return this;
  }

  Solution run() {
    Instance instance = layout.instance();
    boolean inSets = TargetSets.suit(layout.problem(), settings, layout.demands());
    boolean priced = layout.problem().constraints().budgets().isPresent() && !inSets;
    progress.took(
        "method",
        priced
            ? "prices"
            : settings.sparse()
                ? "simplex"
                : DenseMethod.scales(settings) ? "sinkhorn" : "dense_newton");
    progress.took("rows", layout.sharded().isPresent() ? "sharded" : "resident");
    progress.took("start", "cold");
    progress.took("search", priced || !settings.sparse() ? "scan" : search(instance));
    try {
      if (design().isSet()) {
        return checked(designed());
      }
      rows.checkTotals();
      if (inSets) {
        return inSets();
      }
      if (priced) {
        return underBudgets();
      }
      Cuts.checkLightPoints(rows, session::rows, progress);
      return checked(find());
    } catch (HallViolation violation) {
      return infeasible(violation);
    } catch (NotConverged ended) {
      Remark cause = progress.exhausted() ? Remark.OUT_OF_ITERATIONS : ended.cause;
      return ended(
          Optional.of(isBlurred(progress.potentials(), 0) ? Remark.UNRESOLVED : cause),
          Optional.empty());
    } catch (Exception thrown) { // Spark wraps a task's exception in a checked one, undeclared.
      releases.close();
      for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
        if (cause instanceof NegativeCost fault) {
          throw negative(fault);
        }
      }
      throw thrown;
    }
  }

  private Solution inSets() {
    progress.took("method", "simplex_with_prices");
    progress.phase("simplex");
    SetLedger ledger = new SetLedger(layout, TargetSets.of(layout));
    try {
      double[] potentials = ((ResidentRows) rows).optimise(ledger.sets(), progress);
      Plan plan =
          summed(new Outcome(Settings.Solver.SIMPLEX, layout, rows.vertex(), Optional.empty()));
      return solution(
          Settings.Solver.SIMPLEX,
          Optional.empty(),
          Optional.of(plan),
          Optional.empty(),
          Optional.empty(),
          Optional.of(ledger.of(plan, potentials)));
    } catch (TargetSets.Conflict conflict) {
      return solution(
          Settings.Solver.SIMPLEX,
          Optional.of(Remark.LIMITS_CONFLICT),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.of(ledger.of(conflict)));
    }
  }

  private Design design() {
    return layout.problem().constraints().design();
  }

  private Outcome designed() {
    Optional<Guess> warm = start.flatMap(from -> WarmStart.of(from, layout, settings, progress));
    Request request = new Request(settings, warm, progress, releases);
    progress.phase("simplex");
    if (!design().full()) {
      RatioMatching.Found found =
          RatioMatching.solve(layout, design().ratio(), session::rows, request);
      return new Outcome(Settings.Solver.SIMPLEX, found.layout(), found.plan(), Optional.empty());
    }
    try (RowSet linked = session.rows(FullMatching.withoutLoners(layout))) {
      linked.optimise(request);
      RowPlan stars = FullMatching.inStars(linked.vertex(), linked.layout(), releases);
      return new Outcome(Settings.Solver.SIMPLEX, linked.layout(), stars, Optional.empty());
    }
  }

  /**
   * Such a plan's entries have been held against every limit, which its potentials need not show.
   */
  private Solution underBudgets() {
    Optional<double[]> warm = start.map(from -> layout.potentials(from, true));
    warm.ifPresent(any -> progress.took("start", "warm"));
    try {
      BudgetSolver.Found found = BudgetSolver.solve(layout, settings, warm, progress, releases);
      progress.phase("summarise");
      Optional<Plan> plan =
          found
              .plan()
              .map(
                  made -> {
                    releases.keep(made.strips());
                    return Assembly.of(made, layout, settings, new int[0], releases).plan();
                  });
      boolean plain = found.plan().filter(made -> Double.isNaN(made.lambda())).isPresent();
      return solution(
          plain ? Settings.Solver.SIMPLEX : settings.solver(),
          found.remark(),
          plan,
          Optional.empty(),
          Optional.empty(),
          Optional.of(found.ledger()));
    } catch (Stranded stranded) {
      Optional<Strips<MarkedRows>> marked =
          Optional.of(releases.keep(stranded.rows)).filter(any -> layout.sharded().isPresent());
      return solution(
          settings.solver(),
          Optional.of(Remark.FITS_NOWHERE),
          Optional.empty(),
          marked,
          Optional.of(stranded.proof(layout)),
          Optional.empty());
    }
  }

  private String search(Instance instance) {
    return settings.solver() == Settings.Solver.SIMPLEX && LineSolver.suits(instance)
        ? "line"
        : instance.geometry().pricer(new double[instance.columns().size()]).search();
  }

  private Outcome find() {
    Optional<CostShift> far = CostShift.of(layout.instance(), settings, progress);
    if (far.isEmpty()) {
      Optional<Guess> warm = start.flatMap(from -> WarmStart.of(from, layout, settings, progress));
      warm.ifPresent(any -> progress.took("start", "warm"));
      return find(rows, new Request(settings, warm, progress, releases));
    }
    CostShift shift = far.get();
    Outcome near =
        find(
            session.rows(layout.with(shift.nearMarginals())),
            new Request(shift.nearSettings(), shift.start(layout.instance()), progress, releases));
    releases.keep(near.plan.strips());
    return new Outcome(near.solver, layout, shift.restored(near.plan), near.remark);
  }

  private Outcome find(RowSet over, Request request) {
    if (settings.sparse()) {
      return sparse(over, request);
    }
    Supplier<ResidentRows> merged =
        () -> (ResidentRows) session.prepared(settings, true, Observer.SILENT).rows();
    if (settings.vertexAllowed()
        && over.layout().instance().mayHaveVertexWith(settings.strength())
        && hasLinks(DenseMethod.optimised(merged.get(), layout, request))) {
      return vertex(merged.get(), Optional.of(Remark.VERTEX_FOR_COUNT));
    }
    return tempered(over, DenseMethod.solve((ResidentRows) over, merged, request));
  }

  private Outcome sparse(RowSet over, Request request) {
    progress.phase("simplex");
    Optional<RowSet.TemperedPlan> early =
        request.tempers()
            ? over.temperFirst(request).filter(plan -> !hasTooManyLinks(plan))
            : Optional.empty();
    if (early.isPresent() && (settings.relaxed() || early.get().bound().value().isPresent())) {
      progress.took("method", "newton");
      return tempered(over, early.get());
    }
    progress.phase("simplex");
    over.optimise(request);
    Optional<Remark> reason = settings.vertexAllowed() ? reasonForVertex(over) : Optional.empty();
    if (reason.isPresent() || settings.solver() == Settings.Solver.SIMPLEX) {
      return vertex(over, reason);
    }
    progress.took("method", "simplex_then_newton");
    RowSet.TemperedPlan plan =
        early.isPresent() ? early.get().with(over.bound()) : over.temper(request);
    return hasTooManyLinks(plan)
        ? vertex(over, Optional.of(Remark.VERTEX_FOR_TIES))
        : tempered(over, plan);
  }

  private Optional<Remark> reasonForVertex(RowSet over) {
    if (hasLinks(over)) {
      return Optional.of(Remark.VERTEX_FOR_COUNT);
    }
    progress.countPass();
    double ties = over.ties(Ties.worthCounting(layout.instance(), settings));
    return Optional.of(Remark.VERTEX_FOR_TIES)
        .filter(any -> Ties.areTooMany(ties, layout.instance(), settings));
  }

  /** Whether the optimum has the links that are asked for, which leaves tempering no room. */
  private boolean hasLinks(RowSet over) {
    double each = settings.strength().value();
    return each <= 1
        || each * (double) over.layout().instance().linkedPoints() <= (double) over.links();
  }

  private boolean hasTooManyLinks(RowSet.TemperedPlan plan) {
    return settings.vertexAllowed()
        && plan.found().fit().remark().isPresent()
        && Ties.areTooMany(plan.links().getAsDouble(), layout.instance(), settings);
  }

  private Outcome vertex(RowSet over, Optional<Remark> reason) {
    progress.took("method", labels.isPresent() ? "simplex_with_prices" : "simplex");
    RowPlan plan = over.vertex();
    if (labels.isPresent()) {
      releases.keep(plan.strips());
      plan = Members.rounded(plan, over.layout(), labels.get());
    }
    return new Outcome(Settings.Solver.SIMPLEX, over.layout(), plan, reason);
  }

  /** With repeated points apart again. */
  private Outcome tempered(RowSet over, RowSet.TemperedPlan plan) {
    Layout laid = over.layout();
    Fit fit = plan.found().fit();
    Strips<MassStrip> merged = releases.keep(plan.masses().get());
    boolean repeats = laid.rows().hasRepeats() || laid.columns().hasRepeats();
    RowPlan apart =
        new RowPlan(
            repeats ? merged.view(SplitByWeight.of(laid)) : merged,
            1,
            laid.columns().spread(laid.instance().columns().masked(fit.potentials())),
            fit.rowOffset(),
            fit.lambda(),
            plan.found().price(),
            plan.bound());
    return new Outcome(settings.solver(), laid, apart, fit.remark());
  }

  private Solution checked(Outcome outcome) {
    return solution(
        outcome.solver, outcome.remark, Optional.of(summed(outcome)), prepared.bottleneck());
  }

  /** Nothing is called converged on trust: the entries that will be written are summed anew. */
  private Plan summed(Outcome outcome) {
    RowPlan found = outcome.plan;
    releases.keep(found.strips());
    if (last) {
      rows.close();
    }
    progress.phase("summarise");
    int[] bottleneck =
        prepared.bottleneck().map(cut -> cut.proof(layout).positions()).orElse(new int[0]);
    Assembly assembly = Assembly.of(found, outcome.layout, settings, bottleneck, releases);
    double error =
        labels.isPresent() ? Members.excess(assembly.plan(), layout.problem()) : assembly.error();
    progress.reached(found.lambda(), error);
    boolean blurred =
        isBlurred(
            found.columnPotentials(),
            (1 + Math.abs(assembly.plan().divergence())) / found.lambda());
    if (error <= settings.tolerance() && !blurred) {
      return assembly.plan();
    }
    Instance instance = layout.instance();
    if (layout.sharded().isEmpty() && !instance.geometry().isComplete()) {
      // The iterations watch only the columns, so a row without partners may show only now.
      Feasibility feasibility = new Feasibility(instance.marginals());
      feasibility.check(
          instance.costs(), feasibility.allowed(), new double[instance.columns().size()]);
    }
    throw new NotConverged(blurred ? Remark.UNRESOLVED : Remark.STALLED);
  }

  /**
   * A tempered plan is the optimum for costs that are off by the rounding of its potentials. This
   * tells whether that hides the steps between the costs, and shows in a plan of this width.
   *
   * @param width the change of cost over which an entry changes much; NaN for a vertex
   */
  private boolean isBlurred(double[] potentials, double width) {
    double blur = Arrays.stream(potentials).filter(Double::isFinite).map(Math::ulp).max().orElse(0);
    return settings.objective() == Settings.Objective.EXPECTED
        && blur > RESOLUTION * width
        && blur > RESOLUTION * rows.scale(progress).gap();
  }

  /** If the violation stands on all allowed pairs, then another solver is no remedy. */
  private Solution infeasible(HallViolation found) {
    found.marked().ifPresent(releases::keep);
    Instance instance = layout.instance();
    Optional<HallViolation> general = Optional.of(found);
    if (settings.confinedToSeed()) {
      general =
          instance.geometry().isComplete()
              ? Optional.empty()
              : new Feasibility(instance.marginals()).confirm(found, instance.costs());
    }
    return ended(
        general.isEmpty() ? Optional.of(Remark.SEED_ONLY) : Optional.empty(),
        Optional.of(general.orElse(found)));
  }

  private Unsolvable negative(NegativeCost fault) {
    int row = layout.rows().members()[fault.row];
    int column = layout.columns().members()[fault.column];
    boolean transposed = layout.transposed();
    return new Unsolvable(
        new Unsolvable.Negative(transposed ? column : row, transposed ? row : column, fault.cost));
  }

  private Solution ended(Optional<Remark> remark, Optional<HallViolation> cut) {
    return solution(settings.solver(), remark, Optional.empty(), cut);
  }

  /** The cut is a plan's bottleneck, or else the proof that there is none. */
  private Solution solution(
      Settings.Solver solver,
      Optional<Remark> remark,
      Optional<Plan> plan,
      Optional<HallViolation> cut) {
    return solution(
        solver,
        remark,
        plan,
        cut.flatMap(HallViolation::marked),
        cut.filter(any -> plan.isEmpty()).map(violation -> violation.proof(layout)),
        Optional.empty());
  }

  private Solution solution(
      Settings.Solver solver,
      Optional<Remark> remark,
      Optional<Plan> plan,
      Optional<Strips<MarkedRows>> marked,
      Optional<Proof> proof,
      Optional<Ledger> ledger) {
    return new Solution(
        solver,
        remark,
        settings.strength() instanceof Strength.Lambda given ? given.value() : progress.lambda(),
        layout.instance().linkedPoints(),
        progress.iterations(),
        progress.passes(),
        progress.error(),
        progress.errors(),
        Optional.ofNullable(layout.demands().rescaling()),
        progress.strategy(),
        marked,
        plan,
        proof,
        ledger,
        releases::close);
  }
}
