package io.temperedot.internal.candidate;

import io.temperedot.internal.cost.Cloud;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.PointSearch;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;

/**
 * A problem in rows and columns.
 *
 * @param clouds present when the costs are between points of few dimensions, in {@link
 *     SpatialOrder} and all with weight, so that a search can stand in for reading rows
 */
public record Scene(Sides sides, Strips<CostStrip> costs, Optional<Clouds> clouds) {
  /** The points of the rows and the columns; {@code skipping} is off only to test the search. */
  public record Clouds(Cloud rows, Cloud columns, boolean skipping) {}

  /** The same, with the weights sent to the workers once and not with each pass. */
  public Scene residentOn(Workers workers) {
    return new Scene(sides.residentOn(workers), costs, clouds);
  }

  public boolean searchable() {
    return clouds.isPresent();
  }

  /** A search for the columns that are cheapest at these potentials. */
  public PointSearch searchColumns(double[] potentials) {
    return new PointSearch(clouds.orElseThrow().columns, potentials, clouds.get().skipping);
  }

  /** A search for the rows that are cheapest at these potentials. */
  public PointSearch searchRows(double[] potentials) {
    return new PointSearch(clouds.orElseThrow().rows, potentials, clouds.get().skipping);
  }
}
