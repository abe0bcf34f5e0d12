package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.TargetSets;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.solver.CostScale;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The unregularised optimum, by column generation: the network simplex solves on a few pairs for
 * each point, and a pass over all pairs adds those with the lowest reduced costs (as in Schmitzer,
 * 2016). When a pass finds none that helps, the potentials prove the plan optimal.
 */
public final class SimplexSolver {

  /** The first pass gives each point at least so many pairs, and later ones half as many. */
  private static final int PICKS = 8;

  /** From a guess that is known to be close, so many are enough. */
  private static final int CLOSE_PICKS = 3;

  /** Where a pass takes long, more pairs are cheaper than more passes: one for so much work. */
  private static final double WORK_PER_PICK = 2000;

  private static final int MOST_PICKS = 64;
  private static final double MOST_PICKS_IN_ALL = 4e6;

  /** Beyond so many times the first pass's pairs, the worst are dropped. */
  private static final double KEPT = 2;

  /** After so many passes no pair is dropped, which rules out dropping and adding one for ever. */
  private static final int PASSES_THAT_DROP = 60;

  /** While mass falls short the box grows by this factor at each pass. */
  private static final double WIDENING = 4;

  /**
   * Without a coarser plan, each row also starts with so many pairs drawn at random. The cheapest
   * pairs are all local, and mass that must travel far would otherwise need a pass for each hop.
   */
  private static final int SCATTERED = 4;

  /** The box is so much wider from the start if the first pairs are known to hold a plan. */
  private static final double WIDE_OPEN = 1000;

  /** Columns pick too while a pass is followed by so many pivots for each point. */
  private static final double UNSETTLED = 0.2;

  private final Instance instance;
  private final Progress progress;

  private final int picks;

  /** Later passes pick only pairs that help. So many picks cost little, and spare passes. */
  private final int laterPicks;

  private final double firstRadius;
  private final FlowNetwork network;
  private double radius;

  /**
   * Where pairs have a limit: by row, picks enough to see past the full pairs, and as many again.
   */
  private final int[] extraPicks;

  /** The shortfall that is known to be beyond mending, and too small to matter. */
  private double accepted;

  /**
   * Solves.
   *
   * @throws HallViolation if there is no plan
   */
  public static Vertex solve(Instance instance, Guess guess, Progress progress) {
    progress.phase("simplex");
    return new SimplexSolver(instance, guess, progress, true, Optional.empty()).solve();
  }

  /** An optimum under bounds on sets of targets, with the sets' potentials. */
  public record InSets(Vertex vertex, double[] potentials) {}

  /** Solves under such bounds. It may also throw their {@link TargetSets.Conflict}. */
  public static InSets solve(Instance instance, TargetSets sets, Guess guess, Progress progress) {
    SimplexSolver solver = new SimplexSolver(instance, guess, progress, true, Optional.of(sets));
    Vertex vertex = solver.solve();
    return new InSets(vertex, solver.network.setPotentials(vertex.links()));
  }

  /** Throws the violation with the largest shortfall, where solving might stop at a lesser one. */
  public static void findWorstViolation(Instance instance, Guess guess, Progress progress) {
    new SimplexSolver(instance, guess, progress, false, Optional.empty()).solve();
  }

  /**
   * Takes the first pass, which completes the guess and finds the first pairs.
   *
   * @param stopsEarly whether points without any partner end the solve at once
   */
  private SimplexSolver(
      Instance instance,
      Guess guess,
      Progress progress,
      boolean stopsEarly,
      Optional<TargetSets> sets) {
    this.instance = instance;
    this.progress = progress;

    double worth = instance.geometry().workPerRow() / WORK_PER_PICK;
    double room = Math.min(MOST_PICKS, MOST_PICKS_IN_ALL / instance.rows().size());
    picks = (int) Math.max(PICKS, Math.min(worth, room));
    laterPicks = picks - PICKS / 2;
    // The columns need fewer at first, since the rows find most of their pairs too.
    int columnPicks = Math.max(PICKS, picks / 3);
    double[] start = instance.columns().masked(guess.potentials());
    boolean holdsPlan = guess.pairs().values().length > 0;
    extraPicks = new int[Double.isFinite(instance.pairLimit()) ? instance.rows().size() : 0];
    Arrays.setAll(
        extraPicks,
        i ->
            (int)
                Math.min(start.length, Math.rint(instance.rows().least(i) / instance.pairShare())));
    boolean close = Double.isFinite(guess.accuracy());
    int each = close ? CLOSE_PICKS : picks;
    int scattered = holdsPlan || close ? 0 : SCATTERED;
    Pricing first =
        price(
            instance.rows().ceilings(),
            start,
            Double.POSITIVE_INFINITY,
            each,
            Math.min(each, columnPicks),
            scattered);
    double[] f = first.rowPotentials();
    double[] g = first.columnMinima();
    if (stopsEarly) {
      HallViolation.checkPartners(instance.marginals(), true, j -> Double.isInfinite(g[j]));
      HallViolation.checkPartners(instance.marginals(), false, i -> Double.isInfinite(f[i]));
    }
    firstRadius = CostScale.firstRadius(first.byRows(), start);
    radius = Math.min(guess.accuracy(), holdsPlan ? WIDE_OPEN * firstRadius : firstRadius);
    network = new FlowNetwork(instance, f, g, radius, guess.plan(), sets);
    network.simplex.reportTo(pivots -> progress.worked(pivots, "pivot"));
    network.add(guess.pairs());
    first.pairs().forEach(network::add);
    accepted = network.rounding();
    if (guess.plan().isPresent()) {
      Optional<Workers> workers = instance.geometry().orderedOn();
      network.simplex.startFromUsedArcs(
          workers.isPresent() ? f.length : 0,
          workers.orElse(new Threads(1)),
          Precision.TOLERANCE * firstRadius);
    }
  }

  private Vertex solve() {
    NetworkSimplex simplex = network.simplex;
    long pivots = simplex.solve(Precision.TOLERANCE * firstRadius);
    int mostArcs = (int) Math.min(1 << 30, KEPT * simplex.arcCount());
    double earlierShortfall = Double.POSITIVE_INFINITY;
    boolean recentred = false;
    for (int pass = 0; ; pass++) {
      FlowNetwork.Potentials potentials = network.potentials();
      LinkList links = network.links();
      double tolerance = Precision.TOLERANCE * typicalCost(links);
      int[] starts = links.pairs().starts();
      Arrays.setAll(extraPicks, i -> 2 * (starts[i + 1] - starts[i]));
      int perColumn = pivots > UNSETTLED * instance.points() ? laterPicks : 0;
      Pricing priced =
          price(potentials.rows(), potentials.columns(), tolerance, laterPicks, perColumn, 0);
      long[] excesses = simplex.excesses();
      double shortfall = Arrays.stream(excesses).asDoubleStream().map(Math::abs).sum();
      report(potentials.columns(), shortfall);
      if (pass < PASSES_THAT_DROP) {
        simplex.keepBest(mostArcs);
      }
      priced.pairs().forEach(network::add);
      if (shortfall > 0.99 * earlierShortfall && shortfall > accepted) {
        crossCuts(excesses, shortfall, potentials);
      }
      boolean complete = shortfall <= accepted;
      if (!complete) {
        radius *= radius < firstRadius ? WIDENING * WIDENING : WIDENING;
        simplex.centreBox(radius);
      }
      pivots = simplex.solve(tolerance);
      if (pivots == 0 && complete) {
        Optional<Vertex> proved = prove(potentials, priced, tolerance);
        if (proved.isPresent() && (proved.get().resolved() || recentred)) {
          return proved.get();
        }
        if (proved.isPresent()) {
          recentred = true;
          recentre(tolerance);
        }
      }
      earlierShortfall = shortfall;
    }
  }

  /**
   * Points that are too light to carry a unit, and the rounding of the weights, hold potentials at
   * the edge of a box that may have grown huge. This brings them as near to 0 as the plan allows.
   */
  private void recentre(double tolerance) {
    NetworkSimplex simplex = network.simplex;
    double[] zeros = new double[simplex.root()];
    double wide = Math.max(firstRadius, Precision.blur(radius));
    simplex.setBox(simplex.potentialsNear(zeros, false), node -> wide);
    radius = wide;
    simplex.solve(tolerance);
  }

  private Pricing price(
      double[] rows, double[] columns, double margin, int perRow, int perColumn, int scattered) {
    progress.countPass();
    int seed = progress.passes() << 24;
    return Pricing.of(
        instance.geometry(),
        new Pricing.Query(rows, columns, margin, perRow, extraPicks, perColumn, scattered, seed));
  }

  private void report(double[] columnPotentials, double shortfall) {
    progress.countIteration(
        Double.NaN, columnPotentials, shortfall / network.units(), Double.POSITIVE_INFINITY);
  }

  private double typicalCost(LinkList links) {
    return Certificate.typicalCost(links, network.units(), firstRadius);
  }

  /**
   * When the shortfall has stopped falling, looks at the set that the excess is shut in, and at the
   * one that the unmet demand is cut off in. If no pair at all crosses, there is no plan.
   */
  private void crossCuts(long[] excesses, double shortfall, FlowNetwork.Potentials potentials) {
    boolean closed = true;
    for (boolean ofColumns : new boolean[] {true, false}) {
      int sign = ofColumns ? -1 : 1;
      IntPredicate lacking = node -> node < excesses.length && sign * excesses[node] > 0;
      if (IntStream.range(0, excesses.length).anyMatch(lacking)) {
        boolean[] set = network.simplex.reachable(lacking, ofColumns, radius);
        boolean open =
            set[excesses.length]
                || IntStream.range(0, excesses.length)
                    .anyMatch(k -> set[k] && sign * excesses[k] < 0);
        double slack = open ? 0 : cross(node -> set[node] != ofColumns, potentials);
        if (Double.isFinite(slack)) {
          radius = Math.max(radius, slack / 2);
          closed = false;
        } else {
          refuse(ofColumns, set, excesses);
        }
      }
    }
    accepted = closed ? shortfall : accepted;
  }

  /** Adds the best pairs that lead out of a set of nodes, and returns the lowest reduced cost. */
  private double cross(IntPredicate inside, FlowNetwork.Potentials potentials) {
    double out = Double.NEGATIVE_INFINITY;
    double[] f = potentials.rows();
    double[] g = potentials.columns();
    double[] from = Vectors.of(f.length, i -> inside.test(i) ? f[i] : out);
    double[] to = Vectors.of(g.length, j -> inside.test(f.length + j) ? out : g[j]);
    price(from, to, Double.POSITIVE_INFINITY, picks / 2, picks / 2, 0)
        .pairs()
        .forEach(network::add);
    return network.simplex.slackOutOf(inside);
  }

  /** Throws the proof that a closed set gives, unless it lacks only the rounding of the weights. */
  private void refuse(boolean ofColumns, boolean[] set, long[] excesses) {
    double lacking =
        Math.abs(
            IntStream.range(0, excesses.length).mapToLong(k -> set[k] ? excesses[k] : 0).sum());
    if (lacking > network.rounding()) {
      throw network.violation(ofColumns, set, lacking);
    }
  }

  /**
   * Completes the proof. Where the potentials are too blurred for a pass to tell which pairs help,
   * every pair in doubt goes to the simplex, whose own arithmetic keeps twice the digits.
   *
   * @return empty if such a pair did help
   */
  private Optional<Vertex> prove(
      FlowNetwork.Potentials potentials, Pricing last, double tolerance) {
    LinkList links = network.links();
    double largest =
        Math.max(Precision.largest(potentials.rows()), Precision.largest(potentials.columns()));
    double blur = Precision.blur(largest);
    boolean decided = blur <= Precision.BLURRED * typicalCost(links);
    if (!decided) {
      Pricing doubtful = price(potentials.rows(), potentials.columns(), blur, MOST_PICKS, 0, 0);
      doubtful.pairs().forEach(network::add);
      if (network.simplex.solve(tolerance) > 0) {
        return Optional.empty();
      }
      decided = !doubtful.crowded();
    }
    Marginals marginals = network.marginals();
    double units = network.units();
    Certificate proof =
        Certificate.of(
            instance,
            marginals,
            network.flowUnits(),
            links,
            potentials,
            last,
            network.shift(links));
    double slack = Math.min(largest, firstRadius / Precision.BLURRED) * (1e-14 + accepted / units);
    double ties = Math.max(tolerance, blur);
    int[] labels = network.simplex.tiedComponents(ties);
    return Optional.of(proof.vertex(links, units, marginals, ties, labels, decided, slack));
  }
}
