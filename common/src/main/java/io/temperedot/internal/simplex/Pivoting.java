package io.temperedot.internal.simplex;

import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;

/** Takes a basis to the optimum. */
final class Pivoting {
  /** Shifting potentials blurs them by far less than this share of the largest shift. */
  static final double DRIFT = 1e-10;

  private static final int PIVOTS_PER_REPORT = 1 << 12;

  private final Arcs arcs;
  private final double tolerance;
  private final LongConsumer listener;
  SpanningTree tree;
  long pivots;

  /** The listener is told of each further lot of pivots, on any thread. */
  Pivoting(Arcs arcs, SpanningTree tree, double tolerance, LongConsumer listener) {
    this.arcs = arcs;
    this.tree = tree;
    this.tolerance = tolerance;
    this.listener = listener;
  }

  /** Pivots until no arc gains more than the tolerance, or than the potentials may have drifted. */
  void toOptimum() {
    double scale = Arrays.stream(tree.potentials.all()).map(Math::abs).max().orElseThrow();
    Shortlist shortlist = new Shortlist(arcs, tree);
    for (int arc; (arc = shortlist.findEnteringArc(Math.max(tolerance, DRIFT * scale))) >= 0; ) {
      scale = Math.max(scale, -tree.reducedCost(arcs, arc));
      shortlist.replaceEntering(tree.pivot(arcs, arc, 0));
      if (++pivots % PIVOTS_PER_REPORT == 0) {
        listener.accept(PIVOTS_PER_REPORT);
      }
    }
  }

  /**
   * Takes each of a few {@link Cells} to its own optimum, after the cells within it. That leaves
   * mostly the pivots near their borders.
   *
   * @param ordered among so many first nodes, those with near numbers have arcs to the same nodes
   */
  void inCells(int ordered, Cells.Split split, Workers workers) {
    if (!Strategy.pivotsInCells(ordered)) {
      return;
    }
    Cells cells = new Cells(arcs, tree, ordered, split);
    double least = tolerance;
    try (Strips<Cells.Cell> all = workers.generate(cells.count(), cells::copy)) {
      Pass.Reader<Cells.Cell, Cells.Outcome> solve =
          workers instanceof Threads
              ? cell -> solve(cell, least, workers, listener)
              : cell -> solve(cell, least, Threads.all(), count -> {});
      List<Cells.Outcome> outcomes = all.reduce("pivot", Pass.listing(solve));
      pivots += outcomes.stream().mapToLong(Cells.Outcome::pivots).sum();
      tree = cells.joined(outcomes, tree);
    }
  }

  private static Cells.Outcome solve(
      Cells.Cell cell, double tolerance, Workers workers, LongConsumer listener) {
    Pivoting pivoting =
        new Pivoting(
            cell.arcs(),
            new SpanningTree(cell.arcs(), cell.above(), cell.flows()),
            tolerance,
            listener);
    pivoting.inCells(cell.ordered(), Cells.Split.QUARTERS, workers);
    pivoting.toOptimum();
    return cell.at(pivoting.tree, pivoting.pivots);
  }
}
