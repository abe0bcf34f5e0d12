package io.temperedot.internal.cost;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Line;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.point.Strata;
import io.temperedot.internal.cost.pricing.ColumnPicks;
import io.temperedot.internal.cost.pricing.Descent;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.PointSearch;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.pricing.RowScan;
import io.temperedot.internal.cost.pricing.ScreenedScan;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Costs between two clouds. If they are in {@link SpatialOrder}, runs of points are neighbours: the
 * problem can be coarsened, and in few dimensions a search stands in for reading rows.
 */
public final class PointGeometry implements Geometry {
  /** Rows in a strip for which only a few pairs are kept. */
  private static final int SPARSE_ROWS = 1 << 16;

  /** A search takes about as long as reading so many stored costs. */
  private static final int SEARCH_WORK = 2000;

  /**
   * Under a plain distance it is so many times that, as all points along the way are nearly tied.
   */
  private static final int ALONG_A_RAY = 20;

  /** Computing a cost takes about as long as reading one, for each so many dimensions. */
  private static final double DIMENSIONS_PER_READ = 16;

  final Cloud rows;
  final Cloud columns;
  final Workers workers;
  private final Strips<CostStrip> strips;
  private Optional<Line> line = Optional.empty();

  private PointGeometry(Cloud rows, Cloud columns, int most, Workers workers) {
    this.rows = rows;
    this.columns = columns;
    this.workers = workers;
    strips = PointCosts.strips(rows, columns, most, workers);
  }

  /** For a solver that stores something for every pair, at most. */
  public static PointGeometry dense(Cloud rows, Cloud columns, Workers workers) {
    return new PointGeometry(rows, columns, PointCosts.denseRows(columns.size()), workers);
  }

  /** For a solver that keeps a few pairs of each row. */
  public static PointGeometry sparse(Cloud rows, Cloud columns, Workers workers) {
    return new PointGeometry(rows, columns, SPARSE_ROWS, workers.forShortPasses());
  }

  /** The columns' points, or else the rows'. */
  public Cloud cloud(boolean ofColumns) {
    return ofColumns ? columns : rows;
  }

  @Override
  public Strips<CostStrip> strips() {
    return strips;
  }

  @Override
  public Pricer pricer(double[] columnPotentials) {
    return pricer(columns, columnPotentials, rows.size());
  }

  /** For any rows, of which there are about so many. */
  public static Pricer pricer(Cloud columns, double[] potentials, long rowCount) {
    if (isSearched(columns)) {
      return new PointSearch(columns, potentials, rowCount);
    }
    boolean screened =
        Strategy.screensPairs(columns.dimensions(), columns.size()) && ScreenedScan.suits(columns);
    return screened ? new ScreenedScan(potentials) : new RowScan(potentials);
  }

  @Override
  public List<ColumnPicks> columnPicks(
      Supplier<ColumnPicks> offered, double[] rowPotentials, double[] bars, int each) {
    if (!isSearched(columns)) {
      return List.of(offered.get());
    }
    PointSearch search = new PointSearch(rows, rowPotentials, columns.size());
    return strips.reduce(
        "pick",
        Pass.<CostStrip, ColumnPicks>listing(
            strip -> pick(((PointCosts) strip).transposedShare(), search, bars, each)));
  }

  private static ColumnPicks pick(PointCosts share, PointSearch search, double[] bars, int each) {
    ColumnPicks picks = new ColumnPicks(share.firstRow(), share.rows(), each, bars);
    Lowest lowest = new Lowest();
    Descent descent = search.descent();
    for (int j = share.firstRow(); j < share.firstRow() + share.rows(); j++) {
      lowest.reset(each, bars[j]);
      lowest.shuffleTies(j);
      descent.find(share.rowPoints().point(j), lowest);
      for (int k = 0; k < lowest.size(); k++) {
        picks.offer(j, lowest.position(k), lowest.cost(k), lowest.value(k));
      }
    }
    return picks;
  }

  @Override
  public Optional<Coarsening> coarsen(double[] rowWeights, double[] columnWeights) {
    return Strategy.coarsens(rows.size())
        ? Optional.of(new Coarsening(this, rowWeights, columnWeights))
        : Optional.empty();
  }

  @Override
  public boolean hasPoints() {
    return true;
  }

  @Override
  public Optional<Workers> orderedOn() {
    return Strategy.searchesTree(rows.dimensions(), Integer.MAX_VALUE)
        ? Optional.of(workers)
        : Optional.empty();
  }

  @Override
  public boolean isSymmetric() {
    return rows.size() == columns.size()
        && columns.isDistance()
        && columns.rule().equals(CostRule.AS_GIVEN)
        && IntStream.range(0, rows.size())
            .allMatch(k -> Arrays.equals(rows.point(k), columns.point(k)));
  }

  @Override
  public Optional<Line> line() {
    line = line.or(() -> Line.of(rows, columns));
    return line;
  }

  @Override
  public Optional<Strata> strata() {
    return Strata.of(rows, columns);
  }

  @Override
  public boolean isComplete() {
    return columns.isComplete();
  }

  @Override
  public double workPerRow() {
    return isSearched(columns)
        ? Math.min(
            SEARCH_WORK * (columns.metric().curvature() > 0 ? 1 : ALONG_A_RAY), columns.size())
        : columns.size() * (1 + rows.dimensions() / DIMENSIONS_PER_READ);
  }

  @Override
  public void close() {
    strips.close();
  }

  private static boolean isSearched(Cloud columns) {
    return columns.isDistance() && Strategy.searchesTree(columns.dimensions(), columns.size());
  }
}
