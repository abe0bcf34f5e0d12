package io.temperedot.internal.report;

import java.util.List;

/**
 * All that the page of one plan is drawn from, beside the run's summary. Its size does not grow
 * with the plan's.
 *
 * <p>The sketches can be filled in tasks and merged, in any order. Sketch the links first, since
 * the sides must keep the {@link LinkSketch#ends ends} of the heaviest.
 *
 * @param errors the marginal error after each iteration; may be empty
 * @param limits tables of the targets and of the budgets
 */
public record ReportInput(
    Space space,
    SideSketch sources,
    SideSketch targets,
    LinkSketch links,
    double[] errors,
    List<Listing> limits) {
  /** Without tables of limits. */
  public ReportInput(
      Space space, SideSketch sources, SideSketch targets, LinkSketch links, double[] errors) {
    this(space, sources, targets, links, errors, List.of());
  }
}
