package io.temperedot.internal.strategy;

/**
 * Every threshold that chooses a method, each with its reason. A choice follows from a problem's
 * shape and settings alone, so that a plan does not depend on the driver's memory or the cluster.
 *
 * <p>The <i>rows</i> are the longer side and the <i>columns</i> the shorter. <i>Points</i> counts
 * both. Batch sizes, tolerances and a method's reactions to its own progress stay with the method.
 */
public final class Strategy {
  /** Up to so many rows fit a driver of 1 GB. */
  private static final long RESIDENT_ROWS = 250_000;

  /** Beyond so many dimensions, the boxes of a k-d tree rule out too little. */
  private static final int SEARCHED_DIMENSIONS = 6;

  private Strategy() {}

  // Where the rows lie.

  /** The fewest rows that may stay on the executors. Tests lower it through the property. */
  public static long shardedFrom() {
    return Long.getLong("spark.temperedot.longSide", RESIDENT_ROWS);
  }

  /** A long side stays in shards if the other is far shorter, since the driver holds that one. */
  public static boolean keepsSharded(long longer, long shorter) {
    return longer >= shardedFrom() && longer / 10 >= shorter;
  }

  /**
   * A long side on a line still goes to the driver while one of 1 GB holds it, since sorting it
   * there takes less than the rounds on shards.
   */
  public static boolean sortsOnDriver(long rows) {
    return rows >= RESIDENT_ROWS && rows <= 6 * RESIDENT_ROWS;
  }

  /**
   * A group is solved within one task if that is seconds of work, and the task can hold it. It
   * holds the points, and also all pairs of an edge list or of a dense plan.
   *
   * @param pairs the length of the group's edge list, or −1 for points
   * @param sparse whether the plan has only a few links for each point
   */
  public static boolean solvesInTask(long sources, long targets, long pairs, boolean sparse) {
    double all = (double) sources * targets;
    double held = pairs >= 0 ? pairs : sparse ? 0 : all;
    return Math.max(sources, targets) < shardedFrom() && all <= 1e8 && held <= 1e6;
  }

  /**
   * The iterations' data moves to the driver below so many bytes, unless the user says otherwise. A
   * pass on threads spares a Spark job, and in local mode the move copies nothing.
   */
  public static long gatherLimit(long heapBytes, boolean local) {
    return local ? heapBytes / 5 * 2 : Math.min(heapBytes / 8, 512L << 20);
  }

  /** A small coarse level is solved on the driver's threads, since a job outlasts its passes. */
  public static boolean solvesLevelOnDriver(long rows) {
    return rows <= 50_000;
  }

  /** A pass over little data stays on one thread, since waking others takes longer. */
  public static boolean passesOnOneThread(long bytes) {
    return bytes < 1 << 18;
  }

  /** A longer column is sorted in ranges of about so many values, which a task holds with ease. */
  public static long valuesSortedTogether() {
    return 2 * Math.min(shardedFrom(), RESIDENT_ROWS);
  }

  // How they are read.

  /** Small Parquet tables are read without a query, since starting Spark SQL takes longer. */
  public static boolean readsParquetDirectly(int files, long values) {
    return files <= 16 && values <= 1 << 26;
  }

  /**
   * Each strip reads the blocks that it crosses, unless that reads them so often that a shuffle,
   * which costs about five readings, is quicker.
   */
  public static boolean readsBlocksInPlace(double valuesTouched, double valuesStored) {
    return valuesTouched <= Math.max(1 << 25, 5 * valuesStored);
  }

  // How a pass finds a row's cheapest pairs.

  /** Points are put in spatial order by so many of their axes. More would hardly ever be cut. */
  public static int orderedAxes(int dimensions) {
    return Math.min(dimensions, 64);
  }

  /** A k-d tree is searched in few dimensions, unless the columns are read faster than searched. */
  public static boolean searchesTree(int dimensions, int columns) {
    return dimensions <= SEARCHED_DIMENSIONS && columns > 100;
  }

  /** Neighbouring rows share one search where they are so many that they want the same columns. */
  public static boolean sharesSearches(long rows, int columns) {
    return rows >= 16L * columns;
  }

  /** Floats screen the pairs in more dimensions, but among few columns they rule out too few. */
  public static boolean screensPairs(int dimensions, int columns) {
    return dimensions > SEARCHED_DIMENSIONS && columns > 1000;
  }

  /** The screen remembers its products, unless they are computed about as fast as recalled. */
  public static boolean remembersProducts(int dimensions) {
    return dimensions >= 96;
  }

  /**
   * A row of a seed is cut down to the entries that can change a sum if at most so many are left. A
   * whole row is swept several times faster for each entry, and serves at any potentials.
   */
  public static int mostEntriesOfCutRow(int entries) {
    return Math.max(0, entries / 4 - 64);
  }

  /** A seed that fits no cache is swept as fast as it is read, so floats halve the time. */
  public static boolean iteratesOnFloats(long pairs) {
    return pairs > 1 << 22;
  }

  // Where the simplex starts.

  /** Points start from a coarser problem, unless they are solved from nothing in a moment. */
  public static boolean coarsens(long rows) {
    return rows > 400;
  }

  /** Much fewer columns than rows stay as they are, since the rows are what takes the time. */
  public static boolean coarsensColumns(long rows, long columns) {
    return rows <= 16 * columns;
  }

  /** Points pivot in cells first, until one is so small that its cycles are short anyway. */
  public static boolean pivotsInCells(long rows) {
    return rows > 1024;
  }

  /**
   * Two long sides without a coarser start go to cost scaling, since most pivots would move no mass
   * and walk long cycles. No cycle is longer than twice the shorter side.
   */
  public static boolean scalesCosts(long columns) {
    return columns > 3000;
  }

  /**
   * Shards start from a sample, unless most rows stay empty: the few that are chosen are then not
   * in it.
   *
   * @param room the most mass that the columns take
   * @param offered the mass of rows that need not send it
   */
  public static boolean samplesOptionalRows(double room, double offered) {
    return 24 * room >= offered;
  }

  /**
   * Prices under budgets start from one row in so many. The sample has enough rows for each limit,
   * and is left out if it would spare little.
   */
  public static int samplesEvery(long rows, int limits) {
    long stride = rows / Math.max(20_000, 40L * limits);
    return stride < 4 ? 1 : (int) stride;
  }

  // How centres are searched for.

  /** Starts are tried on a sample that has enough points for each centre to take its shape. */
  public static int sampleForCentres(int centres) {
    return (int) Math.min(RESIDENT_ROWS, Math.max(2000, 30L * centres));
  }

  /** As many starts are tried as take a few seconds together, and at most ten. */
  public static int triesOfCentres(long sampled, int centres, int dimensions) {
    double work = sampled * (1 + (double) Math.min(centres, 200) * dimensions / 4000);
    return (int) Math.max(1, Math.min(10, 60_000 / work));
  }

  /**
   * Rounds on the driver go by the exchange of shards where most rows lie deep within a cluster. On
   * a line, sorting is quicker, and in many dimensions the costs take longer than any network.
   */
  public static boolean exchangesInRounds(int rows, int centres, int dimensions) {
    return rows >= Math.max(1000, 10L * centres) && dimensions > 1 && dimensions <= 64;
  }

  /**
   * The rounds end once a move would save a smaller share of the cost. A few points go on to a
   * fixed point, which takes moments. Millions would creep towards it for hundreds of rounds.
   */
  public static double gainWorthARound(long points) {
    return 1e-4 * Math.pow(Math.min(1, (double) points / 30_000), 4);
  }

  // Whether the simplex or Newton's method goes first.

  /** Newton's method is tried on coarser levels once the simplex is no longer as quick as it. */
  public static boolean triesNewtonFirst(long points) {
    return points > 40_000;
  }

  /**
   * Such a level starts from Newton's method on the next, and a small one from the simplex. A
   * quarter of this must still be enough to coarsen, or that level would start from nothing.
   */
  public static boolean startsLevelByNewton(long points) {
    return points > 4000;
  }

  /**
   * An entropic plan of few links starts from the optimum, and so spares the dense ones before it.
   */
  public static boolean searchesLambdaFromOptimum(double links, int columns) {
    return 40 * links <= columns;
  }

  /** Stored costs have no coarser start, so many of them can hold the simplex up for minutes. */
  public static boolean isSimplexSlowOnStoredCosts(long points) {
    return points > 200_000;
  }

  /**
   * Shards need the very optimum for a plan of few links, since its own count may be in the way.
   */
  public static boolean needsOptimumForLinks(double linksPerPoint) {
    return linksPerPoint < 2;
  }

  /**
   * A dense plan takes its bound from the simplex where that is cheap beside the solve.
   *
   * @param passWork the time of a pricing pass, in stored costs read
   */
  public static boolean boundsBySimplex(long points, double passWork) {
    return points <= 100_000 && passWork < 1e8;
  }
}
