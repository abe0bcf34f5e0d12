package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.solver.Guess;

/**
 * The unregularised optimum, with the potentials that prove it.
 *
 * @param links with masses in units
 * @param units the source total
 * @param marginals with any quota at its price
 * @param bound the dual objective: no plan has a lower cost and penalty together
 * @param tolerance reduced costs up to this are ties
 * @param components by row and then by column. A tie carries mass in some optimal plan only if both
 *     its ends have one label
 * @param resolved whether doubles hold the potentials well enough to prove the optimum
 */
public record Vertex(
    LinkList links,
    double units,
    Marginals marginals,
    double[] rowPotentials,
    double[] columnPotentials,
    double bound,
    double tolerance,
    int[] components,
    boolean resolved) {

  /** This optimum as a start, beside the λ of any earlier plan. */
  public Guess guess(double lambda, boolean fromResult) {
    return new Guess(columnPotentials, pairs(), lambda, fromResult);
  }

  /** The links' pairs, with the columns of each row ascending. */
  public SparseCosts pairs() {
    return links.transposed(columnPotentials.length).transposed(rowPotentials.length).pairs();
  }
}
