package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A shard's part in one round of the {@link Exchange}. Its rows carry out the last flows, price all
 * their pairs, and offer their best moves.
 *
 * <p>Mass moves between nodes: the columns, the quota's node, and the root, which stands for what a
 * row does not send. To a row, the value of a node is its cost there less the node's potential.
 * Near the end the potentials hardly move, and a row whose lead they cannot have used up is
 * <em>settled</em>: it neither searches nor offers.
 */
final class ShardPricing {
  /** A row looks at so many pairs beyond those that it uses. */
  private static final int CHOICES = 3;

  /** An open row keeps up to so many pairs in view, while the exchange goes well. */
  private static final int REMEMBERED = 12;

  /** A row has at most so many moves in doubt, and a shard so many times its share of open rows. */
  private static final int MOST_DOUBTS = 64;

  /** A reduced cost within this share of its terms is rounding. */
  private static final double ROUNDING = 1e-15;

  /** A node that the current row can take mass from or give it to, and how much. */
  private static final class End {
    int node;
    double cost;
    double value;
    long amount;
  }

  private final Shard shard;
  private final RoundTerms terms;
  private final Bounded steps;
  private final RoundTerms.Limits limits;
  private final double[] potentials;
  private final Pricer.Cursor pairs;
  private final Pricer.@Nullable Cursor pairsOutside;
  private final Lowest lowest = new Lowest();
  private final RowFlow row = new RowFlow();
  private final Moves moves;
  private final PricedShard.Residuals residuals = new PricedShard.Residuals();
  private final End tail = new End();
  private final End head = new End();
  private final End step = new End();
  private final long[] levels;
  private final double[] floors;
  private final BitSet split = new BitSet();
  private final BitSet contested = new BitSet();

  /** By row: its potential, and what it sends as a share of the source total. */
  private final double[] found;

  private final double[] sums;
  private int current;
  private long sum;

  /** The rows with a move in doubt that the driver has not seen. */
  private int doubtful;

  /** The row whose move across the cut is the cheapest, which is sure to reach the driver. */
  private int crossingRow = -1;

  private double cheapestCrossing = Double.POSITIVE_INFINITY;

  ShardPricing(Shard shard, RoundTerms terms) {
    this.shard = shard;
    this.terms = terms;
    potentials = terms.potentials();
    limits = terms.limits(shard);
    steps = shard.marginal().steps(1).atPrice(-potentials[terms.quotaNode()]);
    levels = new long[steps.levels().length];
    moves = new Moves(shard.rows());
    floors = new double[shard.rows()];
    found = new double[shard.rows()];
    sums = new double[shard.rows()];
    pairs = terms.pricer().open(shard.costs());
    pairsOutside = terms.inside().length > 0 ? terms.outside().open(shard.costs()) : null;
  }

  /** Prices the first round. A row that is given nothing to hold takes what is best for it. */
  PricedShard open(@Nullable RowFlows given) {
    return price(null, given);
  }

  /** Prices the rows as they stand after a round. */
  PricedShard follow(PricedShard.After earlier) {
    return price(earlier, null);
  }

  /** The same where the columns' points have moved since, so that the rows' links cost anew. */
  PricedShard moved(PricedShard.After earlier) {
    PointCosts points = PointCosts.of(shard.costs());
    RowFlows.Builder held = new RowFlows.Builder(shard.rows());
    for (int i = 0; i < shard.rows(); i++) {
      if (earlier.read(i, row)) {
        row.topUp(terms.units().of(steps.levels()[0][i]), j -> terms.pairLimit());
        row.dropEmpty();
      }
      for (int k = 0; k < row.length; k++) {
        row.costs[k] = points.columnPoints().cost(points.rowPoints().point(i), row.columns[k]);
      }
      held.add(row);
    }
    return open(held.build());
  }

  private PricedShard price(PricedShard.@Nullable After earlier, @Nullable RowFlows given) {
    int size = shard.rows();
    RowFlows.Builder held = new RowFlows.Builder(size);
    for (int i = 0; i < size; i++) {
      price(i, earlier, given);
      held.add(row);
    }
    boolean few = contested.cardinality() <= terms.patience() * (1 + terms.openPerRow() * size);
    boolean fits = contested.cardinality() <= MOST_DOUBTS * (1 + terms.openPerRow() * size);
    BitSet open = few || (terms.careful() && fits) ? contested : split;
    if (terms.careful() && !fits) {
      residuals.undecided += doubtful;
    } else {
      residuals.unsettled += doubtful;
    }
    if (crossingRow >= 0) {
      open.set(crossingRow);
    }
    return priced(held.build(), open);
  }

  private void price(int i, PricedShard.@Nullable After earlier, @Nullable RowFlows given) {
    next(i);
    boolean wasOpen = earlier != null && earlier.read(i, row);
    if (given != null) {
      given.read(i, row);
    }
    // A row that the network left out as the rounding of the weights chooses anew.
    boolean leftOut =
        wasOpen && levels[0] > 0 && levels[0] <= terms.units().rounding() && row.sum() == 0;
    boolean placed = !leftOut && (earlier != null || (given != null && row.length > 0));
    if (!placed) {
      takeBest(i);
    } else if (wasOpen) {
      row.topUp(levels[0], j -> limits.of(i, j));
    }
    sum = row.sum();
    sums[i] = (double) sum / terms.units().total();
    residuals.stranded += Math.max(0, levels[0] - sum);
    found[i] = Double.NEGATIVE_INFINITY;
    if (!(steps.weights()[i] > 0)) {
      return;
    }
    split.set(i, isSplit());
    residuals.newlySplit += split.get(i) && !wasOpen ? 1 : 0;
    floors[i] = earlier == null ? Double.NEGATIVE_INFINITY : earlier.floor(i) - terms.rise();
    boolean settled = !wasOpen && findTail(false) && floors[i] > tail.value;
    if (placed) {
      search(i, settled ? 0 : row.links() + CHOICES);
    }
    found[i] = potential(i);
    boolean gains = !settled && offerMoves(i);
    if (terms.careful() && !gains && hasNewDoubts(i, wasOpen)) {
      doubtful++;
      gains = true;
    }
    if (gains || wasOpen || split.get(i)) {
      contested.set(i);
      keepInView();
    }
    if (pairsOutside != null) {
      offerCrossing(i, pairsOutside, contested.get(i));
    }
  }

  private void next(int i) {
    current = i;
    pairs.next();
    if (pairsOutside != null) {
      pairsOutside.next();
    }
    for (int s = 0; s < levels.length; s++) {
      levels[s] = terms.units().of(steps.levels()[s][i]);
    }
  }

  /** Whether the row joins two nodes of a basis. Where pairs have a limit, no basis is promised. */
  private boolean isSplit() {
    return terms.pairLimit() == NetworkSimplex.UNLIMITED
        && (row.links() > 1 || (sum > 0 && Arrays.binarySearch(levels, sum) < 0));
  }

  private void search(int i, int count) {
    lowest.reset(Math.min(count, terms.quotaNode()));
    lowest.shuffleTies(i + (terms.round() << 20));
    if (count > 0) {
      pairs.offerTo(lowest);
    }
  }

  /** Fills the row's best pairs up to the level that it asks for, and finds its choices beyond. */
  private void takeBest(int i) {
    row.length = 0;
    long count = 1 + CHOICES + Math.max(0, levels[0] - 1) / terms.pairLimit();
    for (boolean more = steps.weights()[i] > 0; more; count *= 2) {
      search(i, (int) Math.min(count, Integer.MAX_VALUE));
      row.length = 0;
      sum = 0;
      for (int k : byValue()) {
        long amount = Math.min(limits.of(i, lowest.position(k)), wanted(i, lowest.value(k)) - sum);
        if (amount > 0) {
          row.append(lowest.position(k), lowest.cost(k), amount);
          sum += amount;
        }
      }
      more = lowest.size() == count && row.length + CHOICES > count;
    }
  }

  /** The places of the pairs that were found, the best first. They are mostly few. */
  private int[] byValue() {
    if (lowest.size() > REMEMBERED) {
      return Vectors.order(Vectors.of(lowest.size(), lowest::value));
    }
    int[] order = new int[lowest.size()];
    for (int k = 1; k < order.length; k++) {
      int at = k;
      for (; at > 0 && lowest.value(order[at - 1]) > lowest.value(k); at--) {
        order[at] = order[at - 1];
      }
      order[at] = k;
    }
    return order;
  }

  /** A step without end is left to the network, which knows how much the columns can take. */
  private long wanted(int i, double value) {
    int level = 0;
    while (level < steps.prices().length
        && value < steps.prices()[level]
        && (steps.levels()[level + 1][i] < terms.units().beyondReach() || terms.pairLimit() == 1)) {
      level++;
    }
    return levels[level];
  }

  /** The row's potential. It also adds the row's links to the residuals. */
  private double potential(int i) {
    double least = Math.min(lowest.least(), steps.clamp(i, Double.POSITIVE_INFINITY));
    double highest = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < row.length; k++) {
      if (row.masses[k] > 0) {
        double mass = (double) row.masses[k] / terms.units().total();
        residuals.links++;
        residuals.mass += mass;
        residuals.cost += mass * row.costs[k];
        residuals.size += mass * Math.abs(row.costs[k]);
        double value = row.costs[k] - potentials[row.columns[k]];
        least = Math.min(least, value);
        highest = Math.max(highest, value);
      }
    }
    return terms.pairLimit() == NetworkSimplex.UNLIMITED ? least : Math.max(least, highest);
  }

  /**
   * Offers the row's best move if that gains, and says so. Otherwise it offers all that it sees.
   */
  private boolean offerMoves(int i) {
    if (!findTail(false)) {
      return false;
    }
    int best = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k <= lowest.size(); k++) {
      if (findHead(k) && head.value < least) {
        least = head.value;
        best = k;
      }
    }
    // A row that could also send more may later take from there, and give to its own column.
    floors[i] = sum > 0 && sum < levels[levels.length - 1] ? Double.NEGATIVE_INFINITY : least;
    if (best >= 0 && findHead(best) && reducedCost() < 0) {
      residuals.unsettled++;
      offer(i);
      return true;
    }
    for (int k = 0; k <= lowest.size(); k++) {
      if (findHead(k)) {
        offer(i);
      }
    }
    return false;
  }

  /** Whether a move may gain for all that the potentials tell, and the driver has not seen it. */
  private boolean hasNewDoubts(int i, boolean wasOpen) {
    if (!findTail(false)) {
      return false;
    }
    for (int more = 2 * CHOICES; ; more *= 2) {
      boolean unseen = false;
      int clear = 0;
      for (int k = 0; k <= lowest.size(); k++) {
        if (findHead(k) && Math.abs(head.value - tail.value) < rounding()) {
          unseen |= !wasOpen || (k < lowest.size() && !row.has(head.node));
        } else if (k < lowest.size()
            && head.value >= tail.value
            && head.amount > 0
            && head.node != tail.node) {
          clear++;
        }
      }
      if (clear > 0 || !lowest.full() || lowest.size() == terms.quotaNode()) {
        return unseen;
      }
      if (more > 2 * MOST_DOUBTS) {
        residuals.undecided++;
        return false;
      }
      search(i, row.links() + more);
    }
  }

  /** Offers the row's best move out of the set that mass must leave, if it has one. */
  private void offerCrossing(int i, Pricer.Cursor outside, boolean contested) {
    if (!findTail(true)) {
      return;
    }
    lowest.reset(terms.pairLimit() == NetworkSimplex.UNLIMITED ? 1 : row.links() + 1);
    outside.offerTo(lowest);
    int best = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k <= lowest.size(); k++) {
      if (findHead(k) && !terms.inside()[head.node] && head.value < least) {
        least = head.value;
        best = k;
      }
    }
    if (best >= 0 && findHead(best)) {
      residuals.crossing++;
      offer(i);
      boolean cheapest = least - tail.value < cheapestCrossing;
      cheapestCrossing = cheapest ? least - tail.value : cheapestCrossing;
      crossingRow = cheapest ? i : crossingRow;
      if ((cheapest || contested) && head.node < terms.quotaNode()) {
        row.add(head.node, head.cost, 0);
      }
    }
  }

  /** Finds the node of the highest value that the row can take mass from. */
  private boolean findTail(boolean insideOnly) {
    tail.value = Double.NEGATIVE_INFINITY;
    for (int s = 0; s + 1 < levels.length; s++) {
      if (levels[s] <= sum && sum < levels[s + 1]) {
        setStep(step, s, levels[s + 1] - sum);
        if (!insideOnly || terms.inside()[step.node]) {
          setStep(tail, s, step.amount);
        }
      }
    }
    for (int k = 0; k < row.length; k++) {
      int j = row.columns[k];
      if (row.masses[k] > 0
          && row.costs[k] - potentials[j] >= tail.value
          && (!insideOnly || terms.inside()[j])) {
        set(tail, j, row.costs[k], row.masses[k]);
      }
    }
    return tail.value > Double.NEGATIVE_INFINITY;
  }

  /** Finds whether the k-th pair that was found has room; after the last, whether less will do. */
  private boolean findHead(int k) {
    if (k < lowest.size()) {
      int j = lowest.position(k);
      set(head, j, lowest.cost(k), limits.of(current, j) - row.massAt(j));
      return j != tail.node && head.amount > 0;
    }
    for (int s = 0; s + 1 < levels.length && tail.node < terms.quotaNode(); s++) {
      if (levels[s] < sum && sum <= levels[s + 1]) {
        setStep(head, s, sum - levels[s]);
        return true;
      }
    }
    return false;
  }

  private void setStep(End end, int s, long amount) {
    boolean quota = s == 0 && steps.hasQuota();
    set(end, terms.quotaNode() + (quota ? 0 : 1), quota ? 0 : steps.prices()[s], amount);
  }

  private void set(End end, int node, double cost, long amount) {
    end.node = node;
    end.cost = cost;
    end.value = cost - potentials[node];
    end.amount = amount;
  }

  /** Of the move from the tail to the head; 0 if it is within rounding of that. */
  private double reducedCost() {
    double reduced = head.value - tail.value;
    return Math.abs(reduced) <= terms.tolerance() + rounding() ? 0 : reduced;
  }

  /** How far that may be off. Between whole numbers it is exact. */
  private double rounding() {
    double size = Math.abs(head.cost) + Math.abs(tail.cost) + 2 * Math.abs(tail.value);
    boolean exact =
        terms.careful()
            && size < 0x1p53
            && DoubleStream.of(head.cost, head.value, tail.cost, tail.value)
                .allMatch(term -> term == Math.rint(term));
    return exact ? 0 : ROUNDING * size;
  }

  private void offer(int i) {
    moves.add(
        i,
        tail.node,
        head.node,
        reducedCost(),
        head.cost - tail.cost,
        head.cost,
        Math.min(tail.amount, head.amount));
  }

  private void keepInView() {
    if (row.length > row.links() + REMEMBERED * terms.patience()) {
      row.dropEmpty();
    }
    for (int k = 0; k < lowest.size(); k++) {
      row.add(lowest.position(k), lowest.cost(k), 0);
    }
  }

  private PricedShard priced(RowFlows flows, BitSet open) {
    double[] rowPotentials = residuals.unsettled == 0 ? steps.complementary(found, sums) : found;
    residuals.addRows(steps, flows, sums, rowPotentials, terms, limits);
    long taken = flows.takenOfQuota(steps, open, terms.units());
    int most = (int) Math.ceil(terms.bundlesPerRow() * sums.length);
    Bundles bundles = moves.bundled(open, terms, most);
    Arrays.setAll(
        floors, i -> open.get(i) || moves.isAtFront(i) ? Double.NEGATIVE_INFINITY : floors[i]);
    int[] rows = open.stream().toArray();
    RowFlows single = flows.select(rows);
    PricedShard.Report report =
        new PricedShard.Report(
            bundles.arcs(),
            single,
            single.limits(rows, limits),
            steps.select(rows),
            Vectors.pick(rowPotentials, rows),
            taken,
            residuals);
    return new PricedShard(flows, rows, rowPotentials, floors, bundles, report);
  }
}
