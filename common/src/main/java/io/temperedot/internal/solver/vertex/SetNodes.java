package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.TargetSets;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/**
 * The nodes of {@link TargetSets} in a network. A target's steps lead to its set, and the set's to
 * the root. So a target's potential is its set's and its own together.
 *
 * @param arcs the sets, as further points of the targets' side
 */
record SetNodes(TargetSets sets, StepArcs targets, StepArcs arcs) {
  /** The sets start at their minima, and their nodes at this one. */
  static SetNodes of(TargetSets sets, StepArcs rows, StepArcs columns, int first) {
    StepArcs targets = sets.ofColumns() ? columns : rows;
    double[] zeros = new double[sets.bounds().size()];
    return new SetNodes(
        sets, targets, StepArcs.of(sets.bounds(), first, targets.sign(), 0, zeros, 0));
  }

  /** A set's supply is what its targets start with beyond its own start. */
  void describe(FlowUnits units, long[] supplies, double[] potentials) {
    arcs.describeNodes(units, new double[sets.bounds().size()], supplies, potentials);
    for (int j = 0; j < sets.sets().length; j++) {
      supplies[node(j)] -= targets.sign() * targets.start(units, j);
    }
  }

  /** Adds the steps of both sides and of the sets. */
  void addTo(NetworkSimplex simplex, FlowUnits units, StepArcs rows, StepArcs columns) {
    (sets.ofColumns() ? rows : columns).addTo(simplex, units);
    targets.addTo(simplex, units, this::node);
    arcs.addTo(simplex, units);
  }

  /** The sets' potentials, at which they ask for what these links give them. */
  double[] potentials(NetworkSimplex simplex, LinkList links, double units) {
    double[] received = sets.sums(links.sums(sets.ofColumns(), sets.sets().length));
    return sets.bounds()
        .complementary(
            arcs.potentials(simplex, simplex.root()),
            Vectors.of(received.length, k -> received[k] / units));
  }

  /**
   * Throws if a closed set of nodes, in which the columns or else the rows lack, holds some sets.
   */
  void refuse(boolean ofColumns, boolean[] closed) {
    double sign = ofColumns == sets.ofColumns() ? -1 : 1;
    double[] ofSets = Vectors.of(sets.bounds().size(), k -> closed[arcs.first() + k] ? sign : 0);
    if (Arrays.stream(ofSets).anyMatch(mark -> mark != 0)) {
      throw new TargetSets.Conflict(
          ofSets,
          Vectors.of(
              sets.sets().length,
              j -> (closed[targets.first() + j] ? sign : 0) - ofSets[sets.sets()[j]]));
    }
  }

  private int node(int target) {
    return arcs.first() + sets.sets()[target];
  }
}
