package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.simplex.CostScaling;
import io.temperedot.internal.solver.CostScale;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * The maximum flow and the unregularised optimum, by {@link CostScaling} on a few pairs for each
 * point. As for the {@link SimplexSolver simplex}, passes over all pairs find those, and the last
 * pass proves the result.
 */
public final class ScalingSolver {
  /** A pass gives each row so many pairs beside its links, and the first three times as many. */
  private static final int PICKS = 4;

  /** Each pass across a cut takes twice as many as the last, up to so many. */
  private static final int MOST_PICKS = 32;

  /** ε falls by this factor in each round. */
  private static final double SCALING = 16;

  /**
   * While ε is above this share of a row's range of costs, that share of the mass may stay unsent.
   */
  private static final double ROUGH = 1e-3;

  /** This share of the rows, or of the mass, counts as little. */
  private static final double LITTLE = 0.01;

  /** After a pass that found little lacking, the next waits until ε has fallen by this factor. */
  private static final double BETWEEN_PASSES = 500;

  /**
   * The simplex, which needs fewer passes, takes over once they have read so many costs for each
   * row. It also does so after so many rounds.
   */
  private static final double MOST_READ = 20_000;

  private static final int FREE_PASSES = 8;
  private static final int MOST_ROUNDS = 200;
  private static final double OPEN = Double.POSITIVE_INFINITY;

  private final Instance instance;
  private final Progress progress;
  private final BalancedNetwork network;
  private final CostScaling scaling;
  private final double range;
  private int passes;
  private double epsilon;

  /** NaN while ε is rough. */
  private double tolerance = Double.NaN;

  /** The ε at which a pass next looks for pairs that the network lacks. */
  private double nextPass;

  /** Takes each row's cheapest pairs, and those of the columns that few rows picked. */
  private ScalingSolver(Instance instance, BalancedNetwork network, Progress progress) {
    this.instance = instance;
    this.network = network;
    this.progress = progress;
    scaling = network.scaling;
    int rows = instance.rows().size();
    double[] zeros = instance.columns().masked(new double[instance.columns().size()]);
    int[] needed = new int[Double.isFinite(instance.pairLimit()) ? rows : 0];
    Arrays.setAll(
        needed,
        i ->
            (int)
                Math.min(zeros.length, Math.rint(instance.rows().least(i) / instance.pairShare())));
    double[] open = instance.rows().masked(Vectors.filled(rows, OPEN));
    // Short rows are taken whole, which spares all passes but the last.
    int picks = instance.geometry().workPerRow() < 5 * PICKS ? MOST_PICKS : 3 * PICKS;
    Pricing first = price(new FlowNetwork.Potentials(open, zeros), OPEN, picks, needed, 0);
    range = CostScale.firstRadius(first.byRows(), zeros);
    if (!first.crowded()) {
      network.add(List.of(first));
      return;
    }
    int[] picked = new int[zeros.length];
    for (SparseCosts pairs : first.byRows()) {
      for (int j : pairs.columns()) {
        picked[j]++;
      }
    }
    double[] shunned = Vectors.of(zeros.length, j -> picked[j] < PICKS ? zeros[j] : -OPEN);
    FlowNetwork.Potentials at = new FlowNetwork.Potentials(first.rowPotentials(), shunned);
    network.add(List.of(first, price(at, Double.MAX_VALUE, 1, new int[0], PICKS)));
    nextPass = SCALING * ROUGH * range;
  }

  /** Takes the first passes; empty if the bounds are too wide for this method. */
  public static Optional<ScalingSolver> of(Instance instance, Progress progress) {
    return BalancedNetwork.of(instance)
        .map(network -> new ScalingSolver(instance, network, progress));
  }

  /**
   * Finds a maximum flow. While it falls short, pairs that cross its cut are added.
   *
   * @throws HallViolation with the largest shortfall, if no pair crosses
   */
  public void route() {
    long left = scaling.maximize();
    for (int picks = 2 * PICKS;
        left > network.units.rounding();
        picks = Math.min(2 * picks, MOST_PICKS)) {
      progress.worked(1, "round");
      BalancedNetwork.Cut cut = network.cut();
      // Costs are lost beside this potential, so a point draws its picks from all its pairs.
      FlowNetwork.Potentials crossing = cut.crossing(-0x1p80 * range);
      Pricing across = price(crossing, OPEN, picks, network.linkCounts(), picks);
      if (lacking(across, OPEN, crossing).length == 0) {
        throw cut.violation(left);
      }
      network.add(List.of(across));
      left = scaling.maximize();
    }
    scaling.writeOff();
  }

  /**
   * The optimum. Where doubles cannot prove it, the simplex goes on with twice the digits.
   *
   * @throws HallViolation if there is no plan
   */
  public Vertex optimum() {
    if (network.units.rounding() > 0) {
      route();
    }
    epsilon = range / SCALING;
    double mostPasses = Math.max(FREE_PASSES, MOST_READ / instance.geometry().workPerRow());
    for (int round = 0; round < MOST_ROUNDS && passes < mostPasses; round++) {
      progress.worked(1, "round");
      boolean exact = refine();
      if (exact && tolerance > 2 * tolerance()) {
        tolerance = tolerance();
      } else if (exact || epsilon <= nextPass) {
        Optional<Vertex> proved = price(exact);
        if (proved.isPresent()) {
          Vertex vertex = proved.get();
          return vertex.resolved() ? vertex : bySimplex(vertex.guess(Double.NaN, false));
        }
      } else {
        lowerEpsilon();
      }
    }
    return bySimplex(Guess.of(instance, network.potentials().columns()));
  }

  private Vertex bySimplex(Guess guess) {
    return SimplexSolver.solve(instance, guess, progress);
  }

  /** Takes a round at ε, and tells whether the flow is then optimal among the network's pairs. */
  private boolean refine() {
    boolean rough = epsilon > ROUGH * range;
    double left = rough ? Math.min(LITTLE, epsilon / range) * network.units.total() : 0;
    epsilon = scaling.refine(epsilon, left);
    if (Double.isNaN(epsilon)) {
      route();
      epsilon = range / SCALING;
      return refine();
    }
    if (!rough) {
      tolerance = Double.isNaN(tolerance) ? tolerance() : Math.max(tolerance, blur());
    }
    return !rough && (scaling.prove(tolerance) || epsilon <= tolerance);
  }

  private void lowerEpsilon() {
    epsilon = epsilon / SCALING < tolerance ? tolerance : epsilon / SCALING;
  }

  /** Holds the prices against all pairs, and either proves the flow or adds pairs and sets ε. */
  private Optional<Vertex> price(boolean exact) {
    FlowNetwork.Potentials potentials = network.potentials();
    progress.countIteration(Double.NaN, potentials.columns(), 0, OPEN);
    // Before the end, pairs that are a little too dear are added too, since they may soon help.
    Pricing priced =
        price(potentials, exact ? tolerance : SCALING * epsilon, PICKS, network.linkCounts(), 0);
    double[] gains = lacking(priced, -(exact ? 2 * tolerance : epsilon), potentials);
    if (exact && gains.length == 0) {
      return Optional.of(proved(potentials, priced));
    }
    network.add(List.of(priced));
    if (gains.length > LITTLE * instance.rows().size()) {
      epsilon = Math.max(epsilon, Math.min(range, Vectors.positiveMedian(gains)) / SCALING);
      nextPass = epsilon;
    } else {
      nextPass = gains.length > 0 ? epsilon / BETWEEN_PASSES : 0;
      if (!exact) {
        lowerEpsilon();
      }
    }
    return Optional.empty();
  }

  /** Reduced costs within this count as 0, under the present flow and prices. */
  private double tolerance() {
    double typical = Certificate.typicalCost(network.links(), network.units.total(), range);
    return Math.max(Precision.TOLERANCE * typical, blur());
  }

  private double blur() {
    return 4 * Precision.blur(Precision.largest(scaling.prices()));
  }

  private Pricing price(
      FlowNetwork.Potentials at, double margin, int perRow, int[] extra, int perColumn) {
    progress.countPass();
    int seed = ++passes << 24;
    return Pricing.of(
        instance.geometry(),
        new Pricing.Query(at.rows(), at.columns(), margin, perRow, extra, perColumn, 0, seed));
  }

  /** The negated reduced costs of the pairs below a bar that the network does not have. */
  private double[] lacking(Pricing priced, double bar, FlowNetwork.Potentials at) {
    DoubleStream.Builder gains = DoubleStream.builder();
    for (SparseCosts pairs : priced.byRows()) {
      for (int k = 0, i = pairs.firstRow(); k < pairs.rows(); k++, i++) {
        for (int place = pairs.starts()[k]; place < pairs.starts()[k + 1]; place++) {
          int j = pairs.columns()[place];
          double reduced = pairs.values()[place] - at.columns()[j] - at.rows()[i];
          if (reduced < bar && !network.has(i, j)) {
            gains.add(-reduced);
          }
        }
      }
    }
    return gains.build().toArray();
  }

  private Vertex proved(FlowNetwork.Potentials potentials, Pricing last) {
    scaling.removeCycles();
    LinkList links = network.links();
    double units = network.units.total();
    Certificate proof =
        Certificate.of(instance, network.marginals(), network.units, links, potentials, last);
    double largest = Precision.largest(potentials.columns());
    double typical = Certificate.typicalCost(links, units, range);
    double slack =
        Math.min(largest, range / Precision.BLURRED) * (1e-14 + network.units.rounding() / units);
    int[] labels = network.tiedComponents(2 * tolerance);
    boolean decided = tolerance <= Precision.BLURRED * typical;
    Vertex vertex =
        proof.vertex(links, units, network.marginals(), 2 * tolerance, labels, decided, slack);
    return vertex.resolved()
        ? vertex
        : SimplexSolver.solve(instance, vertex.guess(Double.NaN, false), progress);
  }
}
