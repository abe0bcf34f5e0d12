package io.temperedot.internal.simplex;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One round of cost scaling, by pushes and relabels in the form of an auction (Bertsekas, 1988;
 * Goldberg and Kennedy, 1995). A row sends its excess along its best arc, and a column that then
 * has too much sends back what the lowest bidder gave. Prices only rise.
 *
 * <p>An arc's <i>value</i> is its cost + its column's price. No arc with room has a value below its
 * row's price, unless it carries all that the row has. No arc with flow has one more than ε above.
 */
final class Auction {
  /** A bid raises a row's price at most so many ε above its best value. */
  private static final double MARGIN = 64;

  /** A row with more arcs keeps those with room in a heap. */
  private static final int WIDE = 64;

  /** So many rows look for their best arcs side by side, and then bid in turn. */
  private static final int BATCH = 1 << 13;

  private static final int PER_THREAD = 1 << 9;
  private static final int FETCHED = 32;

  /** While more than this share of the rows are bidding, an update is seldom worth its time. */
  private static final double BUSY = 0.125;

  private static final int NONE = -1;
  private static final int IN_HEAP = -2;

  private final Bipartite arcs;
  private final long[] supplies;
  private final long[] excesses;
  private final double[] prices;

  /** A column's arcs with flow, by bid, and a wide row's with room, by value. Keys may lag. */
  private final Heaps heaps;

  private final NodeQueue waiting;
  private double epsilon;
  private long unsent;
  private int sent;

  /** How many nodes the last update scanned. The next is due after about as many bids. */
  private long updateWork;

  /**
   * By place in a batch: the row, its excess and best arc, and its lowest value now and after the
   * bid.
   */
  private final int[] batch = new int[BATCH];

  private final long[] held = new long[BATCH];
  private final int[] wanted = new int[BATCH];
  private final double[] lowest = new double[BATCH];
  private final double[] second = new double[BATCH];

  /** Takes what is read only to bring it into the cache. */
  private final double[] fetched = new double[BATCH];

  private final int[] ahead = new int[4 * FETCHED];

  Auction(Bipartite arcs, long[] supplies, long[] excesses, double[] prices) {
    this.arcs = arcs;
    this.supplies = supplies;
    this.excesses = excesses;
    this.prices = prices;
    heaps = new Heaps(arcs.nodes, this::mostInHeap);
    waiting = new NodeQueue(arcs.rows);
    updateWork = arcs.nodes;
  }

  private int mostInHeap(int node) {
    if (node < arcs.rows) {
      return isWide(node) ? arcs.degree(node) : 0;
    }
    return (int) Math.min(1 - supplies[node], arcs.degree(node));
  }

  /** For each column, the arcs that carry flow. */
  Heaps links() {
    return heaps;
  }

  private boolean isWide(int row) {
    return arcs.degree(row) > WIDE;
  }

  /**
   * Bids until at most so much excess is left, or none that can go anywhere.
   *
   * @return ε, which grows if prices must rise by very many of it
   */
  double run(double step, double left, boolean updatesFirst) {
    epsilon = step;
    heaps.clear();
    IntStream.rangeClosed(0, arcs.rows / PER_THREAD).parallel().forEach(this::setPrices);
    for (int row = 0; row < arcs.rows; row++) {
      if (row % FETCHED == 0) {
        fetchLinks(row);
      }
      open(row);
    }
    unsent = Arrays.stream(excesses, 0, arcs.rows).sum();
    double bids = updatesFirst ? Double.POSITIVE_INFINITY : 0;
    while (waiting.size() > 0 && unsent > left) {
      if (bids > updateWork + arcs.nodes / 16.0) {
        update();
        bids = 0;
      }
      int size = Math.min(BATCH, waiting.size());
      for (int k = 0; k < size; k++) {
        batch[k] = waiting.remove();
      }
      lookAll(size);
      sent = 0;
      for (int first = 0; first < size; first += FETCHED) {
        bidAll(first, Math.min(size, first + FETCHED));
      }
      bids += waiting.size() > BUSY * arcs.rows ? sent * BUSY / 2 : sent;
    }
    while (waiting.size() > 0) {
      waiting.remove();
    }
    return epsilon;
  }

  /** Raises all prices, and ε too where they have so far to go that it would be lost. */
  private void update() {
    PriceUpdate update = new PriceUpdate(arcs, excesses, prices, epsilon);
    double highest = update.raise();
    updateWork = update.scanned();
    epsilon = Math.max(update.wasCutShort() ? 1024 * epsilon : epsilon, 8 * Math.ulp(highest));
  }

  private double value(int arc) {
    return arcs.cost(arc) + prices[arcs.head(arc)];
  }

  /** The highest price of its column at which an arc may keep its flow. */
  private double bid(int arc) {
    return prices[arcs.tail(arc)] + epsilon - arcs.cost(arc);
  }

  private void setPrices(int part) {
    int end = Math.min(arcs.rows, (part + 1) * PER_THREAD);
    int first = arcs.start(part * PER_THREAD);
    double[] values = new double[arcs.start(end) - first];
    for (int k = 0; k < values.length; k++) {
      values[k] = value(first + k);
    }
    for (int row = part * PER_THREAD; row < end; row++) {
      setPrice(row, values, first);
    }
  }

  private void fetchLinks(int first) {
    int count = 0;
    long sum = 0;
    for (int arc = arcs.start(first), end = arcs.start(Math.min(arcs.rows, first + FETCHED));
        arc < end && count < ahead.length;
        arc++) {
      ahead[count] = arcs.head(arc);
      count += Long.signum(arcs.flow(arc));
    }
    for (int k = 0; k < count; k++) {
      sum += glance(ahead[k]);
    }
    heaps.fetchTops(ahead, count);
    fetched[0] = (double) sum;
  }

  private void setPrice(int row, double[] values, int first) {
    double open = Double.POSITIVE_INFINITY;
    double paid = Double.NEGATIVE_INFINITY;
    for (int arc = arcs.start(row); arc < arcs.start(row + 1); arc++) {
      double value = values[arc - first];
      long flow = arcs.flow(arc);
      open =
          value < open && arcs.room(arc) > 0 && (flow == 0 || flow < supplies[row]) ? value : open;
      paid = flow > 0 && value > paid ? value : paid;
    }
    double price = Math.min(open, Double.isFinite(paid) ? paid + MARGIN * epsilon : open);
    prices[row] = Double.isFinite(price) ? price : 0;
  }

  /** Takes back the flow that is too dear at this ε, and files the row's arcs. */
  private void open(int row) {
    boolean wide = isWide(row);
    for (int arc = arcs.start(row); arc < arcs.start(row + 1); arc++) {
      long flow = arcs.flow(arc);
      if (flow > 0 && prices[arcs.head(arc)] > bid(arc)) {
        move(arc, -flow);
      } else if (flow > 0) {
        heaps.add(arcs.head(arc), bid(arc), arc);
      }
      if (wide && arcs.room(arc) > 0) {
        heaps.add(row, value(arc), arc);
      }
    }
    if (excesses[row] > 0) {
      waiting.add(row);
    }
  }

  private void move(int arc, long amount) {
    arcs.push(arc, amount);
    excesses[arcs.tail(arc)] -= amount;
    excesses[arcs.head(arc)] += amount;
  }

  private void lookAll(int size) {
    if (size < 4 * PER_THREAD) {
      look(0, size);
    } else {
      IntStream.rangeClosed(0, (size - 1) / PER_THREAD)
          .parallel()
          .forEach(part -> look(part * PER_THREAD, Math.min(size, (part + 1) * PER_THREAD)));
    }
  }

  private void look(int from, int to) {
    for (int first = from; first < to; first += FETCHED) {
      int end = Math.min(to, first + FETCHED);
      fetched[first] = arcs.fetch(batch, first, end, prices);
      for (int k = first; k < end; k++) {
        held[k] = excesses[batch[k]];
        fetched[k] += (double) supplies[batch[k]];
      }
      for (int k = first; k < end; k++) {
        if (isWide(batch[k])) {
          wanted[k] = IN_HEAP;
        } else {
          look(k);
        }
      }
    }
  }

  private void look(int place) {
    int row = batch[place];
    int best = NONE;
    double least = Double.POSITIVE_INFINITY;
    double next = Double.POSITIVE_INFINITY;
    for (int arc = arcs.start(row), end = arcs.start(row + 1); arc < end; arc++) {
      double value = value(arc);
      if (value < next && arcs.room(arc) > 0) {
        next = value < least ? least : value;
        best = value < least ? arc : best;
        least = value < least ? value : least;
      }
    }

    wanted[place] = best;
    lowest[place] = least;
    second[place] = best != NONE && fills(row, best) ? next : least;
  }

  /**
   * Prices have only risen since a row looked, so its choice holds unless it was itself touched.
   */
  private void bidAll(int from, int to) {
    fetchRivals(from, to - from);
    for (int k = from; k < to; k++) {
      int row = batch[k];
      if (wanted[k] == IN_HEAP) {
        bidFromHeap(row);
        continue;
      }
      if (wanted[k] != NONE && (value(wanted[k]) != lowest[k] || excesses[row] != held[k])) {
        look(k);
      }
      if (wanted[k] == NONE || Double.isInfinite(prices[row])) {
        prices[row] = Double.POSITIVE_INFINITY;
      } else if (send(row, wanted[k], lowest[k], second[k])) {
        waiting.add(row);
      }
    }
  }

  /** Reads what some bids will touch, step by step as {@link Bipartite#fetch} does. */
  private void fetchRivals(int first, int count) {
    long sum = 0;
    for (int k = 0; k < count; k++) {
      int row = batch[first + k];
      int arc = Math.max(0, wanted[first + k]);
      ahead[k] = arcs.head(arc);
      sum += arcs.flow(arc) + glance(row);
    }
    for (int k = 0; k < count; k++) {
      sum += glance(ahead[k]);
    }
    heaps.fetchTops(ahead, count);
    for (int k = 0; k < count; k++) {
      sum += arcs.flow(ahead[k]);
      ahead[k] = arcs.tail(ahead[k]);
    }
    for (int k = 0; k < count; k++) {
      sum += glance(ahead[k]);
    }
    fetched[first] = (double) sum;
  }

  private long glance(int node) {
    return excesses[node] + Double.doubleToRawLongBits(prices[node]);
  }

  private void bidFromHeap(int row) {
    for (int turn = arcs.start(row); turn < arcs.start(row + 1); turn++) {
      double least = leastInHeap(row);
      if (Double.isInfinite(least) || Double.isInfinite(prices[row])) {
        prices[row] = Double.POSITIVE_INFINITY;
        return;
      }
      int arc = heaps.top(row);
      boolean fills = arcs.room(arc) <= excesses[row];
      if (fills) {
        heaps.pop(row);
      }
      if (!send(row, arc, least, fills ? leastInHeap(row) : least)) {
        return;
      }
    }
    waiting.add(row);
  }

  private double leastInHeap(int row) {
    while (!heaps.isEmpty(row)) {
      double value = value(heaps.top(row));
      if (heaps.staysOnTop(row, value)) {
        return value;
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /** Whether the row's excess would leave the arc full, or carrying all that the row has. */
  private boolean fills(int row, int arc) {
    return arcs.room(arc) <= excesses[row] || arcs.flow(arc) + excesses[row] == supplies[row];
  }

  /**
   * Sends what the arc takes, raises the row's price towards its next value, and tells whether it
   * has more to send.
   */
  private boolean send(int row, int arc, double least, double next) {
    sent++;
    boolean fresh = arcs.flow(arc) == 0;
    long amount = Math.min(excesses[row], arcs.room(arc));
    unsent -= Math.min(amount, -excesses[arcs.head(arc)]);
    move(arc, amount);
    boolean more = excesses[row] > 0;

    double ceiling = least + MARGIN * epsilon;
    double price = next < ceiling ? next : ceiling;
    prices[row] = price > prices[row] ? price : prices[row];
    int column = arcs.head(arc);
    if (fresh) {
      heaps.add(column, bid(arc), arc);
    }
    settle(column);
    return more;
  }

  /** A full column sends back what it has too much, and asks the lowest bid as its price. */
  private void settle(int column) {
    while (excesses[column] >= 0 && !heaps.isEmpty(column)) {
      int arc = heaps.top(column);
      double bid = bid(arc);
      if (heaps.staysOnTop(column, bid)) {
        prices[column] = bid > prices[column] ? bid : prices[column];
        if (excesses[column] == 0) {
          return;
        }
        int row = arcs.tail(arc);
        if (excesses[row] == 0) {
          waiting.add(row);
        }
        if (arcs.room(arc) == 0 && isWide(row)) {
          heaps.add(row, value(arc), arc);
        }
        move(arc, -Math.min(excesses[column], arcs.flow(arc)));
        if (arcs.flow(arc) == 0) {
          heaps.pop(column);
        }
      }
    }
  }
}
