package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.simplex.Auction;
import io.temperedot.internal.solver.CostScale;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A large problem in which each row must have one column to itself, and none is left over. An
 * {@link Auction} among each row's cheapest pairs solves it, or else brings the simplex close.
 */
public final class Assignment {

  /** Each row bids among its so many cheapest pairs. */
  private static final int PICKS = 24;

  /** The auction's last ε for a start, as a share of the range of a row's costs. */
  private static final double ACCURACY = 1e-7;

  /** Errors of ε add up along paths, so the optimal potentials may be so many times as far. */
  private static final double PATH = 500;

  private final Instance instance;
  private final Progress progress;
  private final SparseCosts pairs;
  private final double range;
  private final Auction auction;

  /** Takes the pass that finds the pairs. */
  private Assignment(Instance instance, Progress progress) {
    this.instance = instance;
    this.progress = progress;
    double[] zeros = new double[instance.columns().size()];
    List<SparseCosts> picked = price(zeros, PICKS).byRows();
    range = CostScale.firstRadius(picked, zeros);
    pairs = SparseCosts.joined(picked);
    auction = new Auction(pairs.starts(), pairs.columns(), pairs.values(), range);
  }

  public static boolean isLarge(Instance instance) {
    Marginal rows = instance.rows();
    double weight = rows.least(0);
    return Strategy.auctions(instance.points())
        && rows.size() == instance.columns().size()
        && IntStream.range(0, rows.size())
            .allMatch(
                k ->
                    rows.least(k) == weight
                        && Math.abs(instance.columns().most(k) - weight) < 1e-12 * weight);
  }

  /** Empty if the problem is no large assignment, or the auction finds none. */
  public static Optional<Assignment> auctioned(Instance instance, Progress progress) {
    return Optional.of(instance)
        .filter(Assignment::isLarge)
        .map(large -> new Assignment(large, progress))
        .filter(found -> found.auction.refine(ACCURACY * found.range));
  }

  /** A start for the simplex. */
  public Guess guess() {
    return Guess.of(instance, potentials(ACCURACY * range)).within(PATH * ACCURACY * range);
  }

  /**
   * Takes ε down to the simplex's own tolerance, and proves the assignment against all pairs. Empty
   * if that fails. The result does not tell which pairs are tied.
   */
  public Optional<Vertex> optimum() {
    double epsilon = Precision.TOLERANCE * typicalCost(Vectors.pick(pairs.values(), auction.won()));
    double blur = Math.ulp(Arrays.stream(auction.prices()).max().orElseThrow() + range);
    if (Double.isFinite(instance.pairLimit())
        || instance.marginals().quota().isPresent()
        || !(epsilon > 16 * blur)
        || !auction.refine(epsilon)) {
      return Optional.empty();
    }
    int[] won = auction.won();
    double[] costs = Vectors.pick(pairs.values(), won);
    int[] columns = Arrays.stream(won).map(at -> pairs.columns()[at]).toArray();
    double[] found = potentials(0);
    double[] least = price(found, 1).rowPotentials();
    progress.countIteration(Double.NaN, found, 0, Double.POSITIVE_INFINITY);
    // A row that could take more must not gain by it.
    double shift =
        instance.rows().isFixed() ? 0 : Math.min(0, Arrays.stream(least).min().orElseThrow());
    double[] f = Vectors.of(won.length, i -> least[i] - shift);
    double[] g = Vectors.of(won.length, j -> found[j] + shift);
    double units = instance.isWhole() ? instance.units() : won.length;
    double mass = Math.rint(instance.rows().least(0) * units);
    Marginals marginals = instance.marginals();
    double bound = marginals.value(f, g);
    double cost = Vectors.sum(won.length, i -> costs[i]) * mass / units;
    LinkList links =
        new LinkList(
            new SparseCosts(0, IntStream.rangeClosed(0, won.length).toArray(), columns, costs),
            Vectors.filled(won.length, mass));
    boolean proved =
        Math.abs(mass / units - instance.rows().least(0)) < 1e-12 * mass / units
            && Math.abs(cost - bound) <= 4 * epsilon * mass / units * won.length
            && IntStream.range(0, won.length)
                .allMatch(i -> costs[i] - g[columns[i]] - f[i] <= 2 * epsilon);
    Vertex vertex = new Vertex(links, units, marginals, f, g, bound, epsilon, new int[0], true);
    return proved ? Optional.of(vertex) : Optional.empty();
  }

  private static double typicalCost(double[] costs) {
    double mean = Vectors.sum(costs.length, k -> Math.abs(costs[k])) / costs.length;
    return Precision.typicalCost(Precision.medianSize(costs, 4096), mean);
  }

  /** The columns', none above {@code -below}. */
  private double[] potentials(double below) {
    double[] prices = auction.prices();
    double lowest = Arrays.stream(prices).min().orElseThrow();
    return Vectors.of(prices.length, j -> lowest - prices[j] - below);
  }

  private Pricing price(double[] potentials, int perRow) {
    progress.countPass();
    double open = Double.POSITIVE_INFINITY;
    double[] ceilings = Vectors.filled(potentials.length, open);
    Pricing.Query query =
        new Pricing.Query(ceilings, potentials, open, perRow, new int[0], 0, 0, 0);
    return Pricing.of(instance.geometry(), query);
  }
}
