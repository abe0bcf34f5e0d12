package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.pricing.ColumnPicks;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The pairs that Newton's method works on between full passes. They stay in strips, on the workers.
 *
 * <p>In a full pass, a row keeps every pair that carries mass at the current potentials, as many
 * again and a few more, and its earlier candidates that carried mass or nearly did. So at those
 * potentials the plan on the candidates is the plan on all pairs, and keeping the earlier support
 * makes the objective fall from pass to pass. Each column adds its best few.
 */
final class Candidates implements AutoCloseable {
  /** A row's spare pairs, where a pass is cheap. Where it is dear, memory buys fewer passes. */
  private static final int LEAST_SPARE = 10;

  private static final int MOST_SPARE = 40;
  private static final double WORK_PER_SPARE = 200;
  private static final int SPARES_IN_ALL = 4_000_000;

  private final Instance instance;
  private final SparseCosts backbone;
  private final int spare;
  private final int first;
  private @Nullable Strips<CostStrip> strips;

  /**
   * No pairs yet.
   *
   * @param links how many a row is expected to need
   * @param backbone pairs that always stay, since they hold a plan
   */
  Candidates(Instance instance, double links, SparseCosts backbone) {
    this.instance = instance;
    this.backbone = backbone;
    double worth = instance.geometry().workPerRow() / WORK_PER_SPARE;
    spare =
        (int)
            Math.max(
                LEAST_SPARE,
                Math.min(worth, Math.min(MOST_SPARE, SPARES_IN_ALL / instance.rows().size())));
    first = (int) Math.min(instance.columns().size(), 2 * Math.ceil(links) + spare);
  }

  Strips<CostStrip> strips() {
    return Objects.requireNonNull(strips);
  }

  /** How many pairs a row chooses while there is no λ. */
  int firstCount() {
    return first;
  }

  /**
   * Takes a full pass at these column potentials, under a closed form if there is a λ yet.
   *
   * @param light whether the potentials have moved so little that adding a few pairs will do
   */
  void choose(double[] potentials, @Nullable ClosedForm form, boolean light) {
    double[] masked = instance.columns().masked(potentials);
    Pricer pricer = instance.geometry().pricer(masked);
    ClosedForm there = form == null ? null : form.at(potentials);
    RowChoice choice =
        new RowChoice(instance.marginals(), pricer, masked, there, first, spare, light);
    Strips<CostStrip> costs = instance.costs();
    try (Strips<RowChoice.Chosen> chosen =
        strips == null
            ? costs.map("choose", strip -> choice.in(strip, null))
            : costs.zip("choose", strips, (strip, earlier) -> choice.in(strip, earlier))) {
      close();
      SparseCosts more = light ? backbone : columnPicks(chosen, choice).union(backbone);
      strips = chosen.map("candidates", part -> part.pairs().union(more));
    }
  }

  private SparseCosts columnPicks(Strips<RowChoice.Chosen> chosen, RowChoice choice) {
    double[] rows = ColumnPicks.finite(chosen.byRow("row minima", part -> part.least()));
    double[] bars = choice.columnBars();
    int each = choice.perColumn();
    return ColumnPicks.byRow(
        instance.geometry().columnPicks(() -> merged(chosen, bars.length, each), rows, bars, each),
        rows.length);
  }

  private static ColumnPicks merged(Strips<RowChoice.Chosen> chosen, int width, int each) {
    return chosen.reduce(
        "pick",
        Pass.<RowChoice.Chosen, ColumnPicks>of(
            () -> new ColumnPicks(0, width, each, Vectors.filled(width, Double.POSITIVE_INFINITY)),
            (picks, part) -> picks.addAll(part.picks()),
            (earlier, later) -> earlier.addAll(later)));
  }

  @Override
  public void close() {
    if (strips != null) {
      strips.close();
      strips = null;
    }
  }
}
