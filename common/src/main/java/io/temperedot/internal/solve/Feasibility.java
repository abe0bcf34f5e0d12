package io.temperedot.internal.solve;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.seed.Seed;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Tally;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Looks for a proof that a support holds no plan, in one pass.
 *
 * <p>Columns that cannot be filled have potentials that rise without end. So the columns are ranked
 * by potential, and each row reports the best rank that it reaches. If the first k columns weigh
 * more than the rows that reach them, they are the proof. With capacities on the columns, the proof
 * is the other rows, which weigh more than the other columns can take.
 */
record Feasibility(Sides sides, double tolerance) {
  /** Lists the columns that each row of a strip reaches. */
  interface Support<S> extends Serializable {
    void forEachRow(S strip, Consumer<Row> visitor);
  }

  /** The non-zeros of stored rows. */
  static Support<Matrix> stored() {
    return (strip, visitor) -> {
      Row row = new Row();
      for (int k = 0; k < strip.rows(); k++) {
        strip.read(k, row);
        visitor.accept(row);
      }
    };
  }

  /** The non-zeros of a seed, whether or not they underflow. */
  static Support<CostStrip> of(Seed seed) {
    return (strip, visitor) -> {
      Row row = new Row();
      for (RowCursor costs = strip.cursor(); costs.next(); ) {
        seed.logs(costs, row);
        visitor.accept(row);
      }
    };
  }

  /** The allowed pairs between points with weight, which are the support of any seed at t = 1. */
  Support<CostStrip> allowed() {
    return of(new Seed(Settings.Objective.EXPECTED, 1, 1, sides));
  }

  /** The columns in order of falling potential. */
  static int[] order(double[] potentials) {
    double[] sorted = potentials.clone();
    Arrays.sort(sorted);
    long[] keys = new long[sorted.length];
    Arrays.setAll(keys, j -> (long) -Arrays.binarySearch(sorted, potentials[j]) << 32 | j);
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
  }

  /** Each row's best rank, and how many rows reach each column. */
  static <S extends Strip> Tally reach(Strips<S> strips, Support<S> support, int[] order) {
    int[] ranks = new int[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
    }
    Tally.Step<S> step =
        (tally, strip) -> {
          DoubleStream.Builder best = DoubleStream.builder();
          double[] reached = tally.columns(0);
          support.forEachRow(
              strip,
              row -> {
                int rank = ranks.length;
                for (int k = 0; k < row.length; k++) {
                  rank = Math.min(rank, ranks[row.columns[k]]);
                  reached[row.columns[k]]++;
                }
                best.add(rank);
              });
          tally.addRows(best.build().toArray());
        };
    return strips.reduce("feasibility", Tally.pass(1, ranks.length, 0, step));
  }

  /** The obstacle that these potentials reveal, if any. */
  <S extends Strip> Optional<Obstacle> find(
      Strips<S> strips, Support<S> support, double[] potentials) {
    int[] order = order(potentials);
    Tally tally = reach(strips, support, order);
    double[] best = tally.rows(0);
    return stranded(true, j -> tally.columns(0)[j] == 0)
        .or(() -> stranded(false, i -> best[i] == order.length))
        .or(() -> overloaded(order, best));
  }

  /** Whether an obstacle stands on this other support too. */
  Optional<Obstacle> confirm(
      Obstacle obstacle, Strips<CostStrip> strips, Support<CostStrip> support) {
    double[] marks = new double[sides.columns().size()];
    if (obstacle.ofColumns()) {
      Arrays.stream(obstacle.members()).forEach(j -> marks[j] = 1);
    } else {
      boolean[] member = new boolean[sides.rows().size()];
      Arrays.stream(obstacle.members()).forEach(i -> member[i] = true);
      Support<CostStrip> ofMembers =
          (strip, visitor) -> {
            int[] row = {strip.firstRow()};
            support.forEachRow(
                strip, entries -> visitor.accept(member[row[0]++] ? entries : new Row()));
          };
      double[] reached = reach(strips, ofMembers, order(marks)).columns(0);
      Arrays.setAll(marks, j -> reached[j] > 0 ? 0 : 1);
    }
    return find(strips, support, marks);
  }

  private Optional<Obstacle> stranded(boolean ofColumns, IntPredicate alone) {
    Marginal side = ofColumns ? sides.columns() : sides.rows();
    double[] weights = side.weights();
    int[] members =
        IntStream.range(0, side.size()).filter(k -> weights[k] > 0 && alone.test(k)).toArray();
    return side.isFixed() && members.length > 0
        ? Optional.of(new Obstacle(ofColumns, members, total(weights, members), 0))
        : Optional.empty();
  }

  private Optional<Obstacle> overloaded(int[] order, double[] best) {
    if (sides.rows().relaxed() || sides.columns().relaxed()) {
      return Optional.empty();
    }
    double[] rows = sides.rows().weights();
    double[] columns = sides.columns().weights();
    double[] arriving = new double[order.length + 1];
    for (int i = 0; i < rows.length; i++) {
      arriving[(int) best[i]] += rows[i];
    }
    boolean ofColumns = sides.columns().isFixed();
    double excess = ofColumns ? 0 : sides.rows().total() - sides.columns().total();
    // A smaller excess leaves room for a plan within the tolerance.
    double worst = Math.max(tolerance / 8, 1e-13);
    int cut = -1;
    for (int k = 0; k <= order.length; k++) {
      if (excess > worst * (1 + 1e-9)) {
        worst = excess;
        cut = k;
      }
      excess += k < order.length ? columns[order[k]] - arriving[k] : 0;
    }
    if (cut < 0) {
      return Optional.empty();
    }
    int from = cut;
    int[] inColumns =
        Arrays.stream(order, ofColumns ? 0 : cut, ofColumns ? cut : order.length)
            .filter(j -> columns[j] > 0)
            .toArray();
    int[] inRows =
        IntStream.range(0, rows.length)
            .filter(i -> rows[i] > 0 && best[i] < from == ofColumns)
            .toArray();
    double columnWeight = total(columns, inColumns);
    double rowWeight = total(rows, inRows);
    return Optional.of(
        ofColumns
            ? new Obstacle(true, inColumns, columnWeight, rowWeight)
            : new Obstacle(false, inRows, rowWeight, columnWeight));
  }

  private static double total(double[] weights, int[] members) {
    return Arrays.stream(members).mapToDouble(k -> weights[k]).sum();
  }
}
