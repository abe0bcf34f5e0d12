package io.temperedot.internal.cost;

import io.temperedot.internal.cost.pricing.ColumnPicks;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one pass over all pairs found: each row's and each column's lowest reduced costs.
 *
 * @param rowPotentials the highest, up to those asked about, at which no reduced cost is negative
 * @param byRows the pairs that rows picked, strip by strip
 * @param others the pairs that columns picked, and those drawn at random
 * @param columnMinima each column's lowest cost − row potential among its picks; +∞ if it has none
 * @param crowded whether some row may have had more pairs within the margin than it could pick
 */
public record Pricing(
    double[] rowPotentials,
    List<SparseCosts> byRows,
    List<SparseCosts> others,
    double[] columnMinima,
    boolean crowded) {

  /** All the pairs that were found. */
  public Stream<SparseCosts> pairs() {
    return Stream.concat(byRows.stream(), others.stream());
  }

  /**
   * What to look for. A potential of −∞ rules its point out.
   *
   * @param margin a pair is picked only if its reduced cost is no higher. If it is +∞, the row
   *     potentials are mere ceilings, and columns pick by the potentials that the pass finds
   * @param extra by row, how many more it may pick; may be empty
   * @param scattered how many pairs each row also draws at random
   * @param seed decides among ties
   */
  public record Query(
      double[] rowPotentials,
      double[] columnPotentials,
      double margin,
      int perRow,
      int[] extra,
      int perColumn,
      int scattered,
      int seed)
      implements Serializable {

    /** Asks only for each row's and each column's lowest. */
    public static Query minima(double[] rowPotentials, double[] columnPotentials, double margin) {
      return new Query(rowPotentials, columnPotentials, margin, 1, new int[0], 1, 0, 0);
    }

    private double bar(double potential) {
      return potential == Double.NEGATIVE_INFINITY ? potential : potential + margin;
    }

    private boolean isOpen() {
      return Double.isInfinite(margin);
    }
  }

  /** Prices all pairs. The potentials go out, and a few pairs for each point come back. */
  public static Pricing of(Geometry geometry, Query query) {
    double[] columns = query.columnPotentials;
    double[] bars = Vectors.of(columns.length, j -> query.bar(columns[j]));
    Found found =
        geometry.strips().reduce("price", new Sweep(geometry.pricer(columns), query, bars));
    double[] rows = Vectors.joined(found.potentials, part -> part);
    List<ColumnPicks> picks =
        query.perColumn == 0
            ? List.of()
            : geometry.columnPicks(
                () -> found.picks,
                query.isOpen() ? ColumnPicks.finite(rows) : query.rowPotentials,
                bars,
                query.perColumn);
    found.others.add(ColumnPicks.byRow(picks, rows.length));
    return new Pricing(
        rows, found.pairs, found.others, ColumnPicks.minima(picks, bars.length), found.crowded);
  }

  private static final class Found implements Serializable {
    private static final long serialVersionUID = 1;

    final ArrayList<double[]> potentials = new ArrayList<>();
    final ArrayList<SparseCosts> pairs = new ArrayList<>();
    final ArrayList<SparseCosts> others = new ArrayList<>();
    final ColumnPicks picks;
    boolean crowded;

    Found(ColumnPicks picks) {
      this.picks = picks;
    }
  }

  private record Sweep(Pricer pricer, Query query, double[] bars)
      implements Pass<CostStrip, Found> {
    @Override
    public Found start() {
      return new Found(new ColumnPicks(0, bars.length, query.perColumn, bars));
    }

    @Override
    public void add(Found found, CostStrip strip) {
      SparseBuilder built = new SparseBuilder(strip.firstRow(), strip.rows(), 2 * strip.rows());
      SparseBuilder drawn = new SparseBuilder(strip.firstRow(), strip.rows(), 0);
      double[] potentials = new double[strip.rows()];
      Pricer.Cursor cursor = pricer.open(strip);
      Lowest lowest = new Lowest();
      Row row = new Row();
      for (int k = 0; k < potentials.length; k++) {
        int i = strip.firstRow() + k;
        double given = query.rowPotentials[i];
        cursor.next();
        lowest.reset(
            query.perRow + (i < query.extra.length ? query.extra[i] : 0), query.bar(given));
        lowest.shuffleTies(i + query.seed);
        if (given > Double.NEGATIVE_INFINITY) {
          cursor.offerTo(lowest);
        }
        potentials[k] = Math.min(given, lowest.least());
        double forColumns = query.isOpen() ? potentials[k] : given;
        if (query.perColumn > 0 && Double.isFinite(forColumns)) {
          cursor.offerTo(found.picks, forColumns);
        }
        found.crowded |= lowest.full();
        lowest.copyTo(row, 0);
        built.addRow(row);
        row.reset(query.scattered);
        for (int n = 0; n < query.scattered && given > Double.NEGATIVE_INFINITY; n++) {
          cursor.addPair(Lowest.shuffler(i * query.scattered + n) >>> 1, row);
        }
        drawn.addRow(row);
      }
      cursor.finish();
      if (query.scattered > 0) {
        found.others.add(drawn.build());
      }
      found.potentials.add(potentials);
      found.pairs.add(built.build());
    }

    @Override
    public void merge(Found earlier, Found later) {
      earlier.potentials.addAll(later.potentials);
      earlier.pairs.addAll(later.pairs);
      earlier.others.addAll(later.others);
      earlier.picks.addAll(later.picks);
      earlier.crowded |= later.crowded;
    }
  }
}
