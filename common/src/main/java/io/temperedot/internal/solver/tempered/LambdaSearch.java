package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.vertex.Vertex;
import java.util.Optional;
import java.util.function.Function;

/**
 * Finds the λ that gives so many links, or that reaches a divergence.
 *
 * <p>Only the λ of a geometric grid are tried, and the grid passes through a λ that follows from
 * the costs alone. So the answer does not depend on the way there: not on partitions, the form of
 * the input, or the unit of cost.
 */
public final class LambdaSearch {
  /** The most steps of the links' grid that λ moves at once. */
  private static final int LONGEST_JUMP = 8;

  /** The change in log(links) that one step of the grid makes, roughly. */
  private static final double LINK_STEP = 0.12;

  /** A measure that changes by less over a longest jump has stopped changing. */
  private static final double FLAT = 0.015;

  /** The grid for a radius is this much finer. */
  private static final int FINER = 20_000;

  /** Asking for every last pair would send λ to 0, and the costs would stop mattering. */
  private static final double MOST_OF_ALLOWED = 0.95;

  /** Once the links exceed the optimum's ties by less, no λ can give many fewer. */
  private static final double NEAR_FLOOR = 1.05;

  /** A floor that ties set, far above a tree's, is reached in a few jumps. So it is gone nearer. */
  private static final double NEAR_TIES = 1.002;

  private static final int MOST_PROBES = 200;

  /**
   * A solved λ.
   *
   * @param excess the logarithm of how much too dense, or too near R, the plan is
   */
  private record Probe(long step, Fit fit, double excess, PlanCounts counts) {}

  /**
   * What a search found.
   *
   * @param clear whether it was nearer the target than its neighbour by a safe margin
   */
  public record Found(Fit fit, boolean clear) {}

  /**
   * How plans are counted.
   *
   * @param knowsTies whether the counts include the unregularised optimum's ties
   * @param points how many rows and columns there are
   */
  public record Counting(Function<Fit, PlanCounts> counter, boolean knowsTies, long points) {
    /** By a pass over a plan's pairs, beside the unregularised optimum if that is known. */
    public static Counting of(Instance instance, Settings settings, Optional<Vertex> optimum) {
      return new Counting(
          fit -> PlanCounts.of(fit, instance, settings, optimum, Integer.MAX_VALUE),
          optimum.isPresent(),
          instance.points());
    }
  }

  private final Instance instance;
  private final Settings settings;
  private final Counting counting;
  private final double anchor;
  private final boolean byRadius;
  private final double gridStep;
  private final long longest;
  private final double target;

  /**
   * Prepares a search.
   *
   * @param anchor a λ of the grid
   * @param allowed how many pairs may carry mass
   */
  public LambdaSearch(
      Instance instance, Settings settings, Counting counting, double anchor, double allowed) {
    this.instance = instance;
    this.settings = settings;
    this.counting = counting;
    this.anchor = anchor;
    byRadius = settings.strength() instanceof Strength.Radius;
    gridStep = gridStep(settings) / (byRadius ? FINER : 1);
    longest = (long) LONGEST_JUMP * (byRadius ? FINER : 1);
    double asked = settings.strength().value();
    target =
        byRadius
            ? asked
            : Math.min(asked * instance.linkedPoints(), Math.ceil(MOST_OF_ALLOWED * allowed));
  }

  /** In log λ. A sparse plan's links fall about as λ^(−p/(p+1)), and p/(p+1) is 2 − t. */
  static double gridStep(Settings settings) {
    return settings.sparse() ? LINK_STEP / (2 - settings.t()) : 1.5 * LINK_STEP;
  }

  /** The λ of the grid that is nearest to a guess. */
  double nearest(double guess) {
    return lambda(step(guess));
  }

  private long step(double lambda) {
    return Math.round(Math.log(lambda / anchor) / gridStep);
  }

  /**
   * Searches from a guess, solving each λ to the tolerance.
   *
   * @param sticky whether to keep the anchor while it still serves, as an earlier result's λ is
   *     kept so that nightly plans stay comparable
   */
  public Found find(
      Fit.Solver solver, double guess, double[] from, double tolerance, boolean sticky) {
    Probe last = probe(solver, step(guess), from, tolerance);
    if (sticky && !byRadius && last.step == 0 && Math.abs(last.excess) < 0.8 * LINK_STEP) {
      return new Found(remarked(last), false);
    }
    boolean rising = last.excess >= 0;
    Optional<Found> near = nearby(solver, last, tolerance);
    if (near.isPresent()) {
      return near.get();
    }
    Probe mark = last;
    double slope = LINK_STEP * LONGEST_JUMP / longest;
    for (int count = 0; ; count++) {
      long jump = Math.max(1, Math.min(longest, Math.round(Math.abs(last.excess) / slope)));
      Probe next = beyond(solver, last, last.step + (rising ? jump : -jump), tolerance);
      if (next.excess >= 0 != rising) {
        return narrow(solver, rising ? last : next, rising ? next : last, tolerance);
      }
      slope = Math.max(Math.abs(next.excess - last.excess) / jump, slope / 4);
      last = next;
      if (Math.abs(last.step - mark.step) >= longest) {
        if (isSettled(mark, last, rising) || count > MOST_PROBES) {
          Remark end = byRadius ? Remark.RADIUS_SLACK : Remark.FEWEST_LINKS;
          return new Found(
              (rising ? mark : last).fit.with(Optional.of(rising ? end : Remark.MOST_LINKS)),
              false);
        }
        mark = last;
      }
    }
  }

  /** The λ that gives the links at these potentials as they are, by row solves alone. */
  Fit estimate(NewtonSolver solver, double guess, double[] potentials) {
    return find(
            (lambda, from, tolerance) -> solver.unsolved(lambda, from), guess, potentials, 1, true)
        .fit();
  }

  /** Row solves alone count a neighbour's links well enough for all but a close call. */
  private Optional<Found> nearby(Fit.Solver solver, Probe solved, double tolerance) {
    if (!settings.sparse() || byRadius || !(Math.abs(solved.excess) < LINK_STEP)) {
      return Optional.empty();
    }
    long step = solved.step + (solved.excess >= 0 ? 1 : -1);
    Probe neighbour = count(step, solved.fit.unsolvedAt(lambda(step)));
    double margin = Math.abs(neighbour.excess) - Math.abs(solved.excess);
    if (neighbour.excess >= 0 == solved.excess >= 0
        || Math.abs(margin) <= FLAT
        || isAtFloor(neighbour)
        || isAtFloor(solved)) {
      return Optional.empty();
    }
    Probe best = margin > 0 ? solved : probe(solver, step, solved.fit.potentials(), tolerance);
    return Optional.of(new Found(best.fit, true));
  }

  /** Costs on two scales hold the measure still for a while, so only the optimum's ties end it. */
  private boolean isSettled(Probe mark, Probe last, boolean rising) {
    boolean optimal = !counting.knowsTies || last.counts.tiedLinks == last.counts.links;
    return !(Math.abs(last.excess - mark.excess) >= FLAT) && (optimal || !rising);
  }

  private Found narrow(Fit.Solver solver, Probe denser, Probe sparser, double tolerance) {
    Probe low = denser;
    Probe high = sparser;
    for (int count = 0; high.step - low.step > 1; count++) {
      double share = low.excess / (low.excess - high.excess);
      share = share > 0 && share < 1 && count % 4 < 3 ? share : 0.5;
      long step = low.step + Math.round(share * (high.step - low.step));
      step = Math.max(low.step + 1, Math.min(high.step - 1, step));
      Probe next = beyond(solver, share > 0.5 ? high : low, step, tolerance);
      low = next.excess >= 0 ? next : low;
      high = next.excess >= 0 ? high : next;
    }
    boolean atFloor = isAtFloor(high);
    return new Found(
        remarked(byRadius || (low.excess <= -high.excess && !atFloor) ? low : high),
        atFloor || (!byRadius && Math.abs(low.excess + high.excess) > FLAT));
  }

  private boolean isAtFloor(Probe probe) {
    return !byRadius && floor(probe.counts) > target;
  }

  private double floor(PlanCounts counts) {
    return counts.tiedLinks * (counts.tiedLinks > 2 * counting.points ? NEAR_TIES : NEAR_FLOOR);
  }

  private Fit remarked(Probe probe) {
    return probe.fit.with(isAtFloor(probe) ? Optional.of(Remark.FEWEST_LINKS) : Optional.empty());
  }

  /** A λ whose seed holds no plan counts as too sparse. */
  private Probe beyond(Fit.Solver solver, Probe from, long step, double tolerance) {
    try {
      return probe(solver, step, from.fit.potentials(), tolerance);
    } catch (HallViolation violation) {
      if (settings.objective() == Settings.Objective.EXPECTED || step < from.step) {
        throw violation;
      }
      return new Probe(step, from.fit, Double.NEGATIVE_INFINITY, from.counts);
    }
  }

  private Probe probe(Fit.Solver solver, long step, double[] from, double tolerance) {
    return count(step, solver.solve(lambda(step), from, tolerance));
  }

  private double lambda(long step) {
    return anchor * Math.exp(step * gridStep);
  }

  private Probe count(long step, Fit fit) {
    PlanCounts counts = counting.counter.apply(fit);
    double excess;
    if (byRadius) {
      double reference = instance.rows().total() * instance.columns().total();
      double unequal = instance.marginals().balanced() ? 0 : reference - counts.mass;
      double divergence = counts.divergence + unequal / (2 - settings.t());
      excess = Math.log(target / Math.max(divergence, Double.MIN_NORMAL));
    } else {
      double links = settings.sparse() ? counts.links : counts.effectiveLinks;
      excess = Math.log(links / Math.max(target, floor(counts)));
    }
    return new Probe(step, fit, excess, counts);
  }
}
