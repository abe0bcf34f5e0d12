package io.temperedot.internal.solver.budget;

import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.NotConverged;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One solve under sizes and budgets. It starts very smooth, where Newton's method is sure, and
 * sharpens in stages until the plan has the links that are asked for or the bound is near enough.
 */
public final class BudgetSolver {
  /** The smoothing narrows by this factor from stage to stage. */
  private static final double SHARPER = 4;

  /** At a width this many times below the costs' spread, their rounding shows in the masses. */
  private static final double SHARPEST = 1e8;

  /** A stage ends when no limit is missed by more. */
  private static final double ROUGHLY = 3e-2;

  /** A sample goes through so many stages after the first. Later ones would show its noise. */
  private static final int SAMPLED_STAGES = 2;

  private static final double FULLY = 1e-10;

  /** A plan this near its bound, beside the size of the sums, is the optimum. */
  private static final double PROVED = 1e-9;

  /**
   * What came of a solve.
   *
   * @param plan absent if the remark tells why there is none
   */
  public record Found(Optional<RowPlan> plan, Optional<Remark> remark, Ledger ledger) {}

  private final Layout layout;
  private final Budgets budgets;
  private final Settings settings;
  private final Progress progress;
  private final Releases releases;
  private final SharedLimits limits;
  private final Menus.Kind kind;
  private final Strips<Menus> rows;
  private final Scales scales;

  private BudgetSolver(
      Layout layout,
      Settings settings,
      Progress progress,
      Releases releases,
      SharedLimits limits,
      Menus.Kind kind) {
    this.layout = layout;
    this.settings = settings;
    this.progress = progress;
    this.releases = releases;
    this.limits = limits;
    this.kind = kind;
    budgets = layout.problem().constraints().budgets().orElseThrow();
    rows = releases.keep(Menus.of(layout, budgets, limits, kind));
    progress.countPass();
    scales = Scales.of(rows, limits.size());
  }

  /**
   * Solves a layout whose rows are the sources.
   *
   * @param start the columns' potentials in an earlier plan
   * @throws Stranded if some sources fit nowhere
   */
  public static Found solve(
      Layout layout,
      Settings settings,
      Optional<double[]> start,
      Progress progress,
      Releases releases) {
    Constraints constraints = layout.problem().constraints();
    Budgets budgets = constraints.budgets().orElseThrow();
    SharedLimits limits = SharedLimits.of(layout, budgets);
    double shortPrice = constraints.fewestUnmatched() ? 0 : layout.demands().unmatchedPrice();
    Menus.Kind kind =
        new Menus.Kind(
            layout.demands(),
            constraints.rule().most(),
            constraints.matching(),
            budgets.unsplit(),
            shortPrice,
            1);
    double[] prices = new double[limits.size()];
    start.ifPresent(
        known ->
            Arrays.setAll(
                prices, k -> k < known.length && Double.isFinite(known[k]) ? -known[k] : 0));
    try {
      Optional<Drawn> fallback = Optional.empty();
      if (constraints.fewestUnmatched()) {
        BudgetSolver first =
            new BudgetSolver(layout, settings, progress, releases, limits, kind.costless(1));
        PriceAscent fewest = first.optimum(new double[limits.size()], FULLY);
        double unmatched = fewest.point().sums().used[limits.unmatched()];
        if (kind.whole()) {
          fallback =
              Optional.of(
                  first.drawn(
                      fewest, Math.ceil(fewest.bestBound() - 1e-6) * (kind.matching() ? 1 : 0)));
          unmatched = fallback.get().used[limits.unmatched()];
          if (!first.keepsLimits(fallback.get().used)) {
            return first.whole(fewest, Optional.empty());
          }
        } else {
          double rounding = PROVED * layout.demands().unit();
          unmatched = unmatched < rounding ? 0 : unmatched + rounding;
        }
        limits = limits.leavingUnmatched(unmatched);
      }
      return new BudgetSolver(layout, settings, progress, releases, limits, kind)
          .find(prices, fallback);
    } catch (Conflict conflict) {
      return new Found(
          Optional.empty(),
          Optional.of(Remark.LIMITS_CONFLICT),
          limits.ledger(layout, new double[limits.size()], conflict.prices));
    }
  }

  private Found find(double[] start, Optional<Drawn> fallback) {
    if (kind.whole()) {
      return whole(optimum(start, budgets.gap()), fallback);
    }
    if (settings.solver() != Settings.Solver.SIMPLEX
        && !(settings.vertexAllowed() && settings.strength().value() <= 1)) {
      return tempered(start);
    }
    PriceAscent ascent = optimum(start, budgets.gap());
    DualSums sums = ascent.point().sums();
    return found(
        fractional(ascent.point(), ascent.bestPrices()),
        sums.used,
        sums.cost,
        ascent.bestPrices(),
        ascent.bestBound(),
        Double.NaN,
        Optional.empty());
  }

  private PriceAscent ascent(double[] start, Smoothing smoothing) {
    if (scales.stranded > 0) {
      throw new Stranded(rows, limits.size());
    }
    progress.phase("prices");
    boolean warm = Arrays.stream(start).anyMatch(price -> price != 0);
    int stride = warm ? 1 : Strategy.samplesEvery(scales.rows, limits.size());
    double[] prices = start;
    double[] free = new double[start.length];
    Smoothing first =
        warm && !smoothing.tempered() ? smoothing.times(SHARPER * SHARPER) : smoothing;
    if (stride > 1 && !smoothing.tempered()) {
      PriceAscent sample =
          new PriceAscent(rows, limits, scales, Progress.aside(), stride, start, smoothing, free);
      for (int stage = 0; sample.converge(ROUGHLY); stage++) {
        prices = sample.point().prices();
        first = sample.point().smoothing();
        free = Arrays.stream(sample.point().sums().free).map(count -> count * stride).toArray();
        progress.took("start", "sample");
        if (stage == SAMPLED_STAGES) {
          break;
        }
        sample.sharpen(SHARPER);
      }
    }
    PriceAscent ascent = new PriceAscent(rows, limits, scales, progress, 1, prices, first, free);
    require(ascent, ROUGHLY);
    return ascent;
  }

  private void require(PriceAscent ascent, double aim) {
    if (!ascent.converge(aim) && ascent.error() > Math.max(aim, settings.tolerance())) {
      throw new NotConverged(Remark.STALLED);
    }
  }

  /** Sharpens until the fractional plan is within the gap, or doubles resolve no more. */
  private PriceAscent optimum(double[] start, double gap) {
    PriceAscent ascent =
        ascent(start, Smoothing.quadratic(1 / scales.spread(), kind.whole() ? 0.5 : 1));
    for (double factor = SHARPER; ; ) {
      PriceAscent.Point known = ascent.point();
      boolean sharpest = known.smoothing().kappa() * scales.spread() >= SHARPEST;
      if (sharpest || isNear(ascent, gap)) {
        int before = progress.iterations();
        settle(ascent, gap);
        if (before == progress.iterations() || isNear(ascent, gap) || sharpest) {
          return ascent;
        }
        known = ascent.point();
      }
      int before = progress.iterations();
      ascent.sharpen(factor);
      if (!ascent.converge(ROUGHLY)) {
        ascent.restore(known);
        settle(ascent, gap);
        return ascent;
      }
      // Once the prices are predicted well, the stages may be longer.
      factor = progress.iterations() - before <= 1 ? SHARPER * SHARPER : SHARPER;
    }
  }

  /** A whole plan loses something in the rounding too. */
  private boolean isNear(PriceAscent ascent, double gap) {
    ascent.sharpenBound();
    DualSums sums = ascent.point().sums();
    return isWithin(
        sums.bound + sums.blur - ascent.bestBound(), sums, gap / (kind.whole() ? 4 : 1.01));
  }

  /** Meets the limits fully, or for a whole plan so nearly that its core can mend the rest. */
  private void settle(PriceAscent ascent, double gap) {
    if (kind.whole()) {
      ascent.converge(
          Math.max(FULLY, Math.min(ROUGHLY, 30 * gap)), Core.optionsForEach(limits.size()) / 4.0);
    } else {
      require(ascent, FULLY);
    }
  }

  /** The gap is a share of the cost without what is paid for falling short. */
  private boolean isWithin(double distance, DualSums sums, double gap) {
    double plain = sums.cost - shortfall(sums.used);
    return distance
        <= Math.max(
            gap * (Math.abs(plain) - distance),
            PROVED / 2 * (sums.magnitude + 1e-3 * scales.spread() * layout.demands().unit()));
  }

  private double shortfall(double[] used) {
    return kind.shortPrice() > 0 ? kind.shortPrice() * used[limits.unmatched()] : 0;
  }

  /** The tempered optimum at the given λ, or at one that gives the links. */
  private Found tempered(double[] start) {
    double t = settings.t();
    boolean given = settings.strength() instanceof Strength.Lambda;
    double aim =
        settings.strength().value() * (given ? 1 : (double) layout.instance().linkedPoints());
    double smoothest = 1 / (scales.spread() * Smoothing.tempered(t, 1).kappa());
    double lambda = given ? Math.min(aim, smoothest) : smoothest;
    PriceAscent ascent = ascent(start, Smoothing.tempered(t, lambda));
    Optional<Remark> remark = Optional.empty();
    double dense = 0;
    double sparse = Double.POSITIVE_INFINITY;
    for (; given ? lambda < aim : lambda < SHARPEST * smoothest; ) {
      DualSums sums = ascent.point().sums();
      if (!given) {
        boolean many = sums.links > aim;
        dense = many ? lambda : dense;
        sparse = many ? sparse : lambda;
        if (Math.abs(sums.links / aim - 1) < 0.02 || sparse < 1.01 * dense) {
          break;
        }
        if (many
            ? Double.isInfinite(sparse) && isWithin(sums.blur, sums, 1e-6)
            : lambda <= smoothest) {
          remark = Optional.of(many ? Remark.FEWEST_LINKS : Remark.MOST_LINKS);
          break;
        }
      }
      double before = lambda;
      lambda =
          Double.isFinite(sparse)
              ? Math.sqrt(dense * sparse)
              : given ? Math.min(aim, SHARPER * lambda) : SHARPER * lambda;
      ascent.sharpen(lambda / before);
      require(ascent, ROUGHLY);
    }
    require(ascent, FULLY);
    PriceAscent.Point end = ascent.point();
    return found(
        fractional(end, null),
        end.sums().used,
        end.sums().cost,
        end.prices(),
        end.sums().bound,
        lambda,
        remark);
  }

  /** The rows' potentials are those of the unsmoothed choice at some prices, or else their own. */
  private Strips<MassStrip> fractional(PriceAscent.Point point, double @Nullable [] shown) {
    double[] prices = point.prices();
    Smoothing smoothing = point.smoothing();
    return rows.view(
        strip ->
            new MassStrip(
                strip.costs().firstRow(),
                strip.costs().rows(),
                strip.bytes(),
                () -> RowMasses.cursor(strip, prices, smoothing, shown)));
  }

  /** A drawn and repaired plan. */
  private record Drawn(Draw.From from, Map<Long, int[]> changes, double[] used) {}

  private Drawn drawn(PriceAscent ascent, double goodEnough) {
    progress.phase("repair");
    Draw.From from =
        new Draw.From(
            ascent.point().prices(),
            ascent.point().smoothing(),
            Vectors.of(limits.size(), scales::typical),
            scales.unit() / ascent.point().smoothing().kappa());
    CorePlan plan = new CorePlan(Core.of(rows, from), limits.terms().size(), ascent.bestPrices());
    progress.countPass();
    progress.countPass();
    Repair.run(plan, limits, scales, ascent.bestPrices(), goodEnough);
    return new Drawn(from, plan.changes(), plan.used);
  }

  private Found whole(PriceAscent ascent, Optional<Drawn> fallback) {
    double bound = ascent.bestBound();
    double[] prices = ascent.bestPrices();
    Drawn best =
        drawn(
            ascent,
            bound + budgets.gap() * Math.abs(bound - shortfall(ascent.point().sums().used)));
    boolean own = keepsLimits(best.used) || fallback.isEmpty();
    Draw.From from = (own ? best : fallback.get()).from;
    Map<Long, int[]> changes = (own ? best : fallback.get()).changes;
    Menus.Kind drawnAs = own ? kind : kind.costless(1);
    progress.countPass();
    Strips<WholeStrip> plan =
        releases.keep(
            rows.map("whole plan", strip -> WholeStrip.of(strip, drawnAs, from, changes, prices)));
    double[] sums =
        plan.reduce(
            "check the limits",
            Pass.<WholeStrip>sums(
                prices.length + 1, (all, strip) -> Vectors.addInto(all, strip.sums())));
    if (keepsLimits(sums)) {
      return found(
          plan.view(strip -> strip.masses()),
          sums,
          sums[prices.length],
          prices,
          bound,
          Double.NaN,
          Optional.empty());
    }
    ascent.converge(FULLY); // A conflict may be too slight to have shown yet.
    return new Found(
        Optional.empty(), Optional.of(Remark.NO_WHOLE_PLAN), limits.ledger(layout, sums, prices));
  }

  private double miss(double[] used) {
    return IntStream.range(0, limits.size())
        .mapToDouble(k -> Math.abs(limits.excess(k, used[k])) / scales.scale(limits, k))
        .max()
        .orElse(0);
  }

  private boolean keepsLimits(double[] used) {
    return miss(used) <= Scales.ROUNDING;
  }

  private Found found(
      Strips<MassStrip> masses,
      double[] used,
      double cost,
      double[] prices,
      double bound,
      double lambda,
      Optional<Remark> remark) {
    progress.reached(lambda, keepsLimits(used) ? 0 : miss(used));
    double unit = layout.demands().unit();
    boolean reached = Double.isNaN(lambda) && cost - bound <= PROVED * Math.abs(cost);
    Ledger ledger = limits.ledger(layout, used, prices);
    double quota =
        Arrays.stream(ledger.mass().prices()).map(price -> 0 - price).findAny().orElse(Double.NaN);
    RowPlan plan =
        new RowPlan(
            masses,
            unit,
            Vectors.of(limits.end(0), j -> 0 - prices[j]),
            Double.isNaN(quota) ? 0 : quota,
            lambda,
            quota,
            LowerBound.of(Math.min(cost, bound) / unit, reached));
    return new Found(Optional.of(plan), remark, ledger);
  }
}
