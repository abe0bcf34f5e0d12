package io.temperedot.internal.solver.budget;

import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.problem.Budgets.Amount;
import io.temperedot.internal.problem.Budgets.Of;
import io.temperedot.internal.strip.Row;
import java.util.Arrays;

/**
 * One source's <i>options</i> at a time, in buffers that are used again. They are its allowed
 * pairs, and behind them two more: to fall short of its minimum, and to leave the room above it
 * idle.
 */
final class Menu {
  private final Menus strip;
  private final RowCursor cursor;
  private final Menus.Sources sources;
  private final Bounded steps;
  private final SharedLimits.Term[] terms;
  private final boolean[] closed;
  final SharedLimits limits;

  /**
   * How many options are pairs. The option to fall short has this number, and the idle one the
   * next.
   */
  int pairs;

  double least;
  double most;

  /** A whole plan's masses are multiples of this. Otherwise it is the row's typical mass. */
  double unit;

  int[] columns = {};
  double[] costs = {};
  double[] caps = {};

  /** The cost, with all that the option takes at its price. */
  double[] reduced = {};

  /** By term and option: the limit that it counts against, and how much a unit takes of that. */
  final int[][] against;

  final double[][] takes;

  /** The {@link #cheapest} choice's masses, and the reduced cost of its last unit. */
  double[] chosen = {};

  double marginal;
  private int[] places = {};

  Menu(Menus strip) {
    this.strip = strip;
    cursor = strip.costs().cursor();
    sources = strip.sources().get();
    steps = sources.marginal().steps(1);
    limits = strip.limits().get();
    terms = limits.terms().toArray(SharedLimits.Term[]::new);
    against = new int[terms.length][];
    takes = new double[terms.length][];
    closed = new boolean[limits.weights().length];
    for (int j = 0; j < closed.length; j++) {
      closed[j] = limits.weights()[j] == 0;
    }
  }

  int row() {
    return cursor.row();
  }

  /** Tells the rows of all shards apart. */
  long id() {
    return ((long) strip.number() << 32) + row();
  }

  int options() {
    return pairs + 2;
  }

  /** The row's factor of the reference measure, in the user's unit. */
  double weight() {
    return steps.weights()[row()] * strip.kind().demands().unit();
  }

  /** Steps over a row without reading it. */
  void skip() {
    cursor.next();
  }

  /** As {@link #next}, but to one of about every so many rows, which are the same in each pass. */
  boolean nextOfSample(int stride, double[] prices) {
    while (stride > 1
        && (id() * 0x9E3779B97F4A7C15L >>> 32) * stride >>> 32 != 0
        && cursor.next()) {
      // The golden ratio spreads the sample evenly, and follows no period of the data.
    }
    return next(prices);
  }

  /** Steps to the next row and prices its options. Tells whether there is one. */
  boolean next(double[] prices) {
    if (!cursor.next()) {
      return false;
    }
    Menus.Kind kind = strip.kind();
    int row = row();
    least =
        amount(
            Double.isNaN(kind.demands().unmatchedPrice())
                ? steps.least(row)
                : steps.levels()[1][row]);
    most = amount(steps.most(row));
    unit = kind.matching() ? 1 : Double.isFinite(most) ? most : Math.max(least, weight());
    readPairs(kind);
    costs[pairs] = Double.isNaN(kind.shortPrice()) ? 0 : kind.shortPrice();
    caps[pairs] = Double.isNaN(kind.shortPrice()) ? 0 : least;
    caps[pairs + 1] = most - least;
    costs[pairs + 1] = 0;
    for (int w = 0; w < terms.length; w++) {
      readTerm(w);
    }
    price(prices);
    return true;
  }

  private void price(double[] prices) {
    System.arraycopy(costs, 0, reduced, 0, options());
    for (int w = 0; w < terms.length; w++) {
      int[] limit = against[w];
      double[] taken = takes[w];
      for (int e = 0; e <= pairs; e++) {
        reduced[e] += prices[limit[e]] * taken[e];
      }
    }
  }

  /** A share of the total in the user's unit, without the rounding of the way there and back. */
  private double amount(double share) {
    double amount = share * strip.kind().demands().unit();
    double exact = strip.kind().matching() ? Math.rint(amount) : sources.weights()[row()];
    return Math.abs(amount - exact) <= 1e-14 * exact ? exact : amount;
  }

  private void readPairs(Menus.Kind kind) {
    int length = most > 0 ? cursor.length() : 0;
    if (costs.length < length + 2) {
      grow(2 * length + 2);
    }
    int[] given = cursor.columns();
    double[] values = cursor.costs();
    boolean endless = Double.isInfinite(most) && terms[0].amount().of() == Of.MASS;
    PairMax pairMax = kind.pairMax();
    boolean limited = pairMax.isSet();
    double usual = !kind.whole() ? Double.POSITIVE_INFINITY : limited ? most : unit;
    int count = 0;
    for (int k = 0; k < length; k++) {
      double cap = limited ? Math.min(usual, pairMax.of(cursor, k)) : usual;
      cap = limited && kind.whole() ? unit * Math.floor(cap / unit) : cap;
      if (values[k] < Double.POSITIVE_INFINITY && !closed[given[k]] && cap > 0) {
        places[count] = k;
        columns[count] = given[k];
        costs[count] = values[k] * kind.costShare();
        caps[count++] = endless ? Math.min(cap, limits.most()[given[k]]) : cap;
      }
    }
    pairs = count;
  }

  private void readTerm(int w) {
    SharedLimits.Term term = terms[w];
    int[] limit = against[w];
    double[] taken = takes[w];
    if (w == 0) {
      System.arraycopy(columns, 0, limit, 0, pairs);
    } else if (term.key().of() == Of.MASS) {
      Arrays.fill(limit, 0, pairs, term.first());
    } else {
      read(term.key(), taken);
      for (int e = 0; e < pairs; e++) {
        limit[e] = term.first() + (int) taken[e];
      }
    }
    read(term.amount(), taken);
    limit[pairs] = limits.unmatched();
    limit[pairs + 1] = limits.unmatched();
    taken[pairs] = w == 0 ? 1 : 0;
    taken[pairs + 1] = 0;
  }

  private void read(Amount amount, double[] into) {
    int place = amount.place();
    switch (amount.of()) {
      case MASS -> Arrays.fill(into, 0, pairs, 1);
      case SOURCE -> Arrays.fill(into, 0, pairs, sources.amounts()[place][row()]);
      case TARGET -> {
        for (int e = 0; e < pairs; e++) {
          into[e] = limits.targets()[place][columns[e]];
        }
      }
      case PAIR -> {
        for (int e = 0; e < pairs; e++) {
          into[e] = cursor.extra(place, places[e]);
        }
      }
    }
  }

  private void grow(int room) {
    places = new int[room];
    columns = new int[room];
    costs = new double[room];
    caps = new double[room];
    reduced = new double[room];
    chosen = new double[room];
    Arrays.setAll(against, w -> new int[room]);
    Arrays.setAll(takes, w -> new double[room]);
  }

  /** The least reduced cost of any choice within the row's own bounds, which may be −∞. */
  double cheapest() {
    double gaining = 0;
    for (int e = 0; e <= pairs; e++) {
      chosen[e] = 0;
      gaining += reduced[e] < 0 ? caps[e] : 0;
    }
    double sum = 0;
    double taken = 0;
    marginal = 0;
    if (gaining <= most) {
      for (int e = 0; e <= pairs; e++) {
        chosen[e] = reduced[e] < 0 ? caps[e] : 0;
        sum += chosen[e] * reduced[e];
      }
      taken = gaining;
    }
    for (double left = (gaining <= most ? least : most) - taken; left > 0; ) {
      int best = -1;
      double lowest = Double.POSITIVE_INFINITY;
      for (int e = 0; e <= pairs; e++) {
        if (reduced[e] < lowest && chosen[e] == 0 && caps[e] > 0) {
          best = e;
          lowest = reduced[e];
        }
      }
      if (best < 0) {
        break;
      }
      chosen[best] = Math.min(caps[best], left);
      left -= chosen[best];
      marginal = lowest;
      sum += chosen[best] * lowest;
    }
    return sum;
  }

  /** The row's potential at other prices. */
  double marginalAt(double[] prices) {
    price(prices);
    cheapest();
    return marginal;
  }

  /** Adds what some mass on an option takes of each limit. */
  void use(int option, double mass, double[] used) {
    for (int w = 0; w < takes.length; w++) {
      used[against[w][option]] += mass * takes[w][option];
    }
  }

  /** Whether the row cannot reach its minimum even if it has all targets to itself. */
  boolean fitsNowhere() {
    double room = caps[pairs];
    for (int e = 0; e < pairs; e++) {
      boolean fits =
          !strip.kind().whole()
              || unit * takes[0][e] <= limits.most()[columns[e]] * (1 + Scales.ROUNDING);
      room += fits ? caps[e] : 0;
    }
    return room < least * (1 - Scales.ROUNDING);
  }

  /** Lists the pairs that have mass. */
  void list(double[] masses, Row into) {
    into.reset(pairs);
    for (int e = 0; e < pairs; e++) {
      if (masses[e] > 0) {
        into.add(columns[e], costs[e], masses[e]);
      }
    }
  }
}
