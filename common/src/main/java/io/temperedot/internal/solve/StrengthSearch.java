package io.temperedot.internal.solve;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.seed.RowPlanner;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Tally;

/**
 * Finds the λ that gives so many links, or that reaches a divergence.
 *
 * <p>Only the λ of a geometric grid are tried, and the grid hangs on a scale of the costs. So the
 * answer does not depend on the way there: not on partitions, the form of the input, or the unit of
 * cost.
 */
final class StrengthSearch {
  /** The most steps of the links' grid that λ moves at once. */
  static final int LONGEST_JUMP = 8;

  /** The change in log(links) that one step of the grid makes, roughly. */
  private static final double LINK_STEP = 0.12;

  /** A measure that changes by less over a longest jump has stopped changing. */
  private static final double FLAT = 0.015;

  /** The grid for a radius is this much finer. */
  private static final int FINER = 20_000;

  /** A solved λ; {@code excess} is the logarithm of how much too dense, or too near R, it is. */
  private record Probe(long step, Fit fit, double excess) {}

  private final Run run;
  private final Sides sides;
  private final double anchor;
  private final boolean byRadius;
  private final boolean sparse;
  private final double gridStep;
  private final long longest;
  private double target;
  private String caveat = "";
  private boolean clear;

  /**
   * Prepares a search.
   *
   * @param anchor a λ of the grid
   * @param allowed how many pairs may carry mass
   */
  StrengthSearch(Run run, Sides sides, double anchor, long allowed) {
    this.run = run;
    this.sides = sides;
    this.anchor = anchor;
    Strength strength = run.settings.strength();
    byRadius = strength instanceof Strength.Radius;
    sparse = SparseExact.applies(run.settings);
    gridStep = gridStep(run.settings) / (byRadius ? FINER : 1);
    longest = (long) LONGEST_JUMP * (byRadius ? FINER : 1);
    // Asking for every last pair would send λ to 0, and the costs would stop mattering.
    target =
        byRadius
            ? strength.value()
            : Math.min(strength.value() * sides.larger(), Math.ceil(0.95 * allowed));
  }

  /** In log λ. A sparse plan's links fall about as λ^(−p/(p+1)), and p/(p+1) is 2 − t. */
  static double gridStep(Settings settings) {
    return SparseExact.applies(settings) ? LINK_STEP / (2 - settings.t()) : 1.5 * LINK_STEP;
  }

  /** What to tell the user about the last result; empty if it is what was asked for. */
  String caveat() {
    return caveat;
  }

  /** Whether the last result was nearer the target than its neighbour by a safe margin. */
  boolean clear() {
    return clear;
  }

  /** Searches from a guess, solving each λ to the tolerance. */
  Fit find(Stage stage, double guess, double[] potentials, double tolerance) {
    caveat = "";
    clear = false;
    long step = Math.round(Math.log(guess / anchor) / gridStep);
    Probe last = probe(stage, step, potentials, tolerance);
    // An earlier result's λ is kept while it still serves, so that nightly plans stay comparable.
    if (run.followsResult() && !byRadius && step == 0 && Math.abs(last.excess) < 0.8 * LINK_STEP) {
      return last.fit;
    }
    boolean rising = last.excess >= 0;
    Probe mark = last;
    double slope = LINK_STEP * LONGEST_JUMP / longest;
    for (int count = 0; ; count++) {
      long jump = Math.max(1, Math.min(longest, Math.round(Math.abs(last.excess) / slope)));
      Probe next = beyond(stage, last, last.step + (rising ? jump : -jump), tolerance);
      if (next.excess >= 0 != rising) {
        return narrow(stage, rising ? last : next, rising ? next : last, tolerance);
      }
      slope = Math.max(Math.abs(next.excess - last.excess) / jump, slope / 4);
      last = next;
      if (Math.abs(last.step - mark.step) >= longest) {
        if (!(Math.abs(last.excess - mark.excess) >= FLAT) || count > 200) {
          return settle(rising ? mark : last, rising);
        }
        mark = last;
      }
    }
  }

  private Fit settle(Probe probe, boolean rising) {
    if (!rising) {
      caveat =
          byRadius
              ? " The allowed pairs hold no plan within the radius; this one is the nearest found."
              : " The allowed pairs give no more.";
    } else if (byRadius) {
      caveat = " The divergence stops growing below the radius, so the bound does not bind.";
    } else {
      caveat = " The count stops falling there as λ grows: ties, or the weights, set a floor.";
    }
    return probe.fit;
  }

  private Fit narrow(Stage stage, Probe denser, Probe sparser, double tolerance) {
    Probe low = denser;
    Probe high = sparser;
    for (int count = 0; high.step - low.step > 1; count++) {
      double share = low.excess / (low.excess - high.excess);
      share = share > 0 && share < 1 && count % 4 < 3 ? share : 0.5;
      long step = low.step + Math.round(share * (high.step - low.step));
      step = Math.max(low.step + 1, Math.min(high.step - 1, step));
      Probe next = beyond(stage, share > 0.5 ? high : low, step, tolerance);
      low = next.excess >= 0 ? next : low;
      high = next.excess >= 0 ? high : next;
    }
    clear = !byRadius && Math.abs(low.excess + high.excess) > FLAT;
    return byRadius || low.excess <= -high.excess ? low.fit : high.fit;
  }

  /** A λ whose seed holds no plan counts as too sparse. */
  private Probe beyond(Stage stage, Probe from, long step, double tolerance) {
    try {
      return probe(stage, step, from.fit.potentials(), tolerance);
    } catch (Obstacle obstacle) {
      if (run.settings.objective() == Settings.Objective.EXPECTED || step < from.step) {
        throw obstacle;
      }
      return new Probe(step, from.fit, Double.NEGATIVE_INFINITY);
    }
  }

  private Probe probe(Stage stage, long step, double[] from, double tolerance) {
    Fit fit = stage.solve(anchor * Math.exp(step * gridStep), from, tolerance);
    if (!sparse) {
      run.countPass();
    }
    double excess;
    if (byRadius) {
      excess =
          Math.log(target / Math.max(Totals.of(fit, sides, run.settings.t()).divergence(), 1e-300));
    } else {
      excess = Math.log(links(fit, sparse) / target);
    }
    return new Probe(step, fit, excess);
  }

  /** The non-zeros of a sparse plan. A row of a dense one counts as (Σ mass)²/Σ mass². */
  static double links(Fit fit, boolean sparse) {
    RowPlanner.Rule rule = fit.rule();
    Tally.Step<CostStrip> step =
        (tally, strip) -> {
          RowPlanner planner = rule.planner();
          Row row = new Row();
          for (RowCursor costs = strip.cursor(); costs.next(); ) {
            planner.plan(costs, row);
            double largest = sparse ? 1 : row.max();
            double sum = 0;
            double squares = 0;
            for (int k = 0; !sparse && k < row.length; k++) {
              sum += row.values[k] / largest;
              squares += (row.values[k] / largest) * (row.values[k] / largest);
            }
            tally.totals()[0] += squares > 0 ? sum * sum / squares : row.length;
          }
        };
    return fit.pairs().reduce("count links", Tally.pass(0, 0, 1, step)).totals()[0];
  }
}
