package io.temperedot.internal.candidate;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.SparseBuilder;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.strip.Strip;

/**
 * What a full pass chose in one strip.
 *
 * @param least each row's lowest reduced cost
 * @param gaps each row's {@link Survey#gap}
 * @param floors under the reduced costs of the pairs that each row left
 * @param picks what the columns chose among the pairs that the rows left
 * @param allowed how many pairs are allowed
 * @param feasible whether the whole {@link Staircase} is among the chosen
 */
record Selection(
    SparseCosts chosen,
    double[] least,
    double[] gaps,
    double[] floors,
    Picks picks,
    long allowed,
    boolean feasible)
    implements Strip {
  @Override
  public long bytes() {
    return chosen.bytes() + 24L * least.length + picks.bytes();
  }

  /** The rows' choice joined with the columns'. */
  CostStrip joinedWith(SparseCosts picked) {
    int first = chosen.firstRow();
    int more = picked.starts()[first + chosen.rows()] - picked.starts()[first];
    SparseBuilder joined = new SparseBuilder(first, chosen.rows(), chosen.values().length + more);
    for (int k = 0; k < chosen.rows(); k++) {
      int own = chosen.starts()[k];
      int other = picked.starts()[first + k];
      while (own < chosen.starts()[k + 1] || other < picked.starts()[first + k + 1]) {
        int a = own < chosen.starts()[k + 1] ? chosen.columns()[own] : Integer.MAX_VALUE;
        int b =
            other < picked.starts()[first + k + 1] ? picked.columns()[other] : Integer.MAX_VALUE;
        joined.add(Math.min(a, b), a <= b ? chosen.values()[own] : picked.values()[other]);
        own += a <= b ? 1 : 0;
        other += b <= a ? 1 : 0;
      }
      joined.endRow();
    }
    return joined.build();
  }
}
