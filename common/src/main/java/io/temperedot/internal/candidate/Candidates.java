package io.temperedot.internal.candidate;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Lowest;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.cost.PointSearch;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.seed.ExactLaw;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Tally;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The pairs that the exact solver works on between full passes. They hold every pair that carries
 * mass at the potentials they were chosen at, so there the plan on them is the plan on all pairs.
 *
 * @param allowed how many pairs of the whole matrix are allowed; only the first pass counts them
 *     all
 * @param feasible whether some plan is known to exist on these pairs
 * @param gap the median {@link Survey#gap} of the reduced costs, if they were chosen without a law
 * @param chosenAt the column potentials that they were chosen at
 * @param floors by row, under the reduced costs of all other pairs at those potentials
 */
public record Candidates(
    Strips<CostStrip> strips,
    long allowed,
    boolean feasible,
    double gap,
    double[] chosenAt,
    double[] floors)
    implements AutoCloseable {

  /**
   * How many pairs are chosen.
   *
   * @param first by a row, in the first pass
   * @param spare by a row later, beyond twice those that carry mass
   * @param perColumn by a column
   */
  public record Sizes(int first, int spare, int perColumn) implements Serializable {
    /** Generous where a pass is dear and memory is not; lean where a search makes passes cheap. */
    public static Sizes of(Scene scene, double links) {
      int rows = scene.sides().rows().size();
      int spare = scene.searchable() ? 10 : Math.max(10, Math.min(40, 4_000_000 / rows));
      int first = (int) Math.min(1 << 30, 2 * Math.ceil(links) + spare);
      return new Sizes(first, spare, scene.searchable() ? 6 : spare / 2);
    }

    /** More of each, for candidates that held no plan. */
    public Sizes doubled() {
      return new Sizes(first, Math.min(1 << 29, 2 * spare), Math.min(64, 2 * perColumn));
    }
  }

  /** The first full pass. */
  public static Candidates first(Scene scene, double[] potentials, Sizes sizes) {
    RowChoice choice = choice(scene, potentials, null, sizes, false);
    return complete(
        scene, scene.costs().map("choose", strip -> choice.apply(strip, null)), sizes, potentials);
  }

  /** A later full pass, at the law's potentials. Closes these candidates. */
  public Candidates next(
      Scene scene, ExactLaw law, double[] potentials, Sizes sizes, boolean keepAll) {
    RowChoice choice = choice(scene, potentials, law.at(potentials), sizes, keepAll);
    double rise =
        IntStream.range(0, potentials.length)
            .mapToDouble(j -> potentials[j] - chosenAt[j])
            .max()
            .orElse(0);
    double[] outside = Arrays.stream(floors).map(floor -> floor - rise).toArray();
    Strips<Selection> selections =
        scene
            .costs()
            .zip("choose", strips, (costs, earlier) -> choice.apply(costs, earlier, outside));
    close();
    return complete(scene, selections, sizes, potentials);
  }

  private static RowChoice choice(
      Scene scene, double[] potentials, @Nullable ExactLaw law, Sizes sizes, boolean keepAll) {
    Sides sides = scene.sides();
    PointSearch search = scene.searchable() ? scene.searchColumns(potentials) : null;
    return new RowChoice(
        sides,
        sides.columns().masked(potentials),
        law,
        search,
        Staircase.of(sides),
        sizes,
        keepAll);
  }

  private static Candidates complete(
      Scene scene, Strips<Selection> selections, Sizes sizes, double[] potentials) {
    try (selections) {
      Tally tally =
          selections.reduce(
              "count",
              Tally.pass(
                  0,
                  0,
                  2,
                  (sums, strip) -> {
                    sums.addRows(strip.least(), strip.gaps(), strip.floors());
                    sums.totals()[0] += (double) strip.allowed();
                    sums.totals()[1] += strip.feasible() ? 0 : 1;
                  }));
      int width = scene.sides().columns().size();
      List<Picks> picks =
          scene.searchable()
              ? searchPicks(scene, tally.rows(0), sizes.perColumn())
              : List.of(selections.reduce("pick", new Merging(width, sizes.perColumn())));
      SparseCosts picked = Picks.byRow(picks, scene.sides().rows().size());
      return new Candidates(
          selections.map("candidates", strip -> strip.joinedWith(picked)),
          (long) tally.totals()[0],
          tally.totals()[1] == 0,
          Survey.positiveMedian(tally.rows(1)),
          potentials,
          tally.rows(2));
    }
  }

  private static List<Picks> searchPicks(Scene scene, double[] rowPotentials, int each) {
    PointSearch search = scene.searchRows(rowPotentials);
    return scene
        .costs()
        .reduce(
            "pick",
            Pass.<CostStrip, Picks>listing(
                strip -> {
                  PointCosts share = ((PointCosts) strip).transposedShare();
                  Picks picks = new Picks(share.firstRow(), share.rows(), each);
                  Lowest lowest = new Lowest();
                  for (int j = share.firstRow(); j < share.firstRow() + share.rows(); j++) {
                    lowest.reset(each);
                    search.find(share.rowPoints().point(j), lowest);
                    for (int k = 0; k < lowest.size(); k++) {
                      picks.offer(j, lowest.position(k), lowest.cost(k), lowest.value(k));
                    }
                  }
                  return picks;
                }));
  }

  @Override
  public void close() {
    strips.close();
  }

  private record Merging(int width, int each) implements Pass<Selection, Picks> {
    @Override
    public Picks start() {
      return new Picks(0, width, each);
    }

    @Override
    public void add(Picks partial, Selection strip) {
      partial.addAll(strip.picks());
    }

    @Override
    public void merge(Picks earlier, Picks later) {
      earlier.addAll(later);
    }
  }
}
