package io.temperedot.internal.solver;

import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.solver.tempered.PriceSearch;
import io.temperedot.internal.strip.Strips;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * A problem's rows, wherever they lie, with what the sparse solvers can find of them. They keep
 * their unregularised optimum until they are closed.
 */
interface RowSet extends AutoCloseable {
  /**
   * A tempered plan between the merged points.
   *
   * @param masses its rows, which the caller closes
   * @param links counts its non-zeros, which may take a pass
   */
  record TemperedPlan(
      PriceSearch.Priced found,
      Supplier<Strips<MassStrip>> masses,
      DoubleSupplier links,
      LowerBound bound) {
    TemperedPlan with(LowerBound better) {
      return new TemperedPlan(found, masses, links, better);
    }
  }

  Layout layout();

  /** Throws a {@link HallViolation} if a side must move more than the other can take. */
  default void checkTotals() {
    HallViolation.checkTotals(layout().instance());
  }

  /** Throws the {@link HallViolation} with the largest shortfall, if there is one. */
  void checkCuts(Progress progress);

  /** Takes a pass the first time. */
  CostScale scale(Progress progress);

  /**
   * Tempers without the whole optimum, if a start is near enough for that. The plan has a bound
   * only if that is tight enough to stand.
   */
  Optional<TemperedPlan> temperFirst(Request request);

  /** Finds the unregularised optimum, unless it is known. The methods below need it. */
  void optimise(Request request);

  LowerBound bound();

  /** The optimum's non-zeros. */
  long links();

  /** About how many links any tempered plan has at least. A row counts at most so many ties. */
  double ties(int most);

  /** The optimum, with repeated points apart again. The caller closes its strips. */
  RowPlan vertex();

  /** Tempers from the optimum. */
  TemperedPlan temper(Request request);

  /**
   * How a plan pulls at the columns, which are points. Unless it is to be the optimum, any will do
   * that costs no more than the plan from before they moved.
   */
  Pull pull(Request request, boolean exact);

  /** The same rows, with their plan as a start, under a layout that {@link Layout#moved} gave. */
  RowSet moved(Layout other);

  @Override
  void close();
}
