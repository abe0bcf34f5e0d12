package io.temperedot.internal.plan.proof;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Looks for a proof that a support holds no plan, in one pass. It serves the solvers that work on
 * all pairs; the simplex finds such proofs by itself.
 *
 * <p>Columns that cannot be filled have potentials that rise without end. So the columns are ranked
 * by potential, and each row reports the best rank that it reaches. If the first k columns need
 * more than the rows that reach them have, they are the proof. So are the other rows, if they have
 * more than the other columns can take.
 */
public record Feasibility(Marginals marginals) {
  /** Lists the columns that each row of a strip reaches. */
  public interface Support<S> extends Serializable {
    void forEachRow(S strip, Consumer<Row> visitor);
  }

  /** The non-zeros of stored rows. */
  public static Support<Matrix> stored() {
    return (strip, visitor) -> {
      Row row = new Row();
      for (int k = 0; k < strip.rows(); k++) {
        strip.read(k, row);
        visitor.accept(row);
      }
    };
  }

  /** The non-zeros of a seed, whether or not they underflow. */
  public static Support<CostStrip> of(Seed seed) {
    return (strip, visitor) -> {
      Row row = new Row();
      for (RowCursor costs = strip.cursor(); costs.next(); ) {
        seed.logs(costs, row);
        visitor.accept(row);
      }
    };
  }

  /** The allowed pairs between points with weight, which are the support of any seed at t = 1. */
  public Support<CostStrip> allowed() {
    return of(new Seed(Settings.Objective.EXPECTED, 1, 1, marginals));
  }

  /** By column, whether some allowed pair reaches it. */
  public boolean[] reachedColumns(Strips<CostStrip> costs) {
    return reach(costs, allowed(), new int[marginals.columns().size()]).columns;
  }

  /**
   * Checks the sets that these potentials suggest.
   *
   * @throws HallViolation if one of them is a proof
   */
  public <S extends Strip> void check(Strips<S> strips, Support<S> support, double[] potentials) {
    int[] order = Vectors.order(Vectors.of(potentials.length, j -> -potentials[j]));
    int[] ranks = new int[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
    }
    Reach reach = reach(strips, support, ranks);
    int[] best = reach.bestRanks.stream().flatMapToInt(Arrays::stream).toArray();
    HallViolation.checkPartners(marginals, true, j -> !reach.columns[j]);
    HallViolation.checkPartners(marginals, false, i -> best[i] == order.length);
    checkCut(true, ranks, best);
    // Counting ranks from the other end makes the rows that miss the first columns a first set.
    int last = order.length - 1;
    checkCut(
        false,
        Arrays.stream(best).map(rank -> Math.max(0, last - rank)).toArray(),
        Arrays.stream(ranks).map(rank -> last - rank).toArray());
  }

  /** The violation, or a worse one, if it stands on all allowed pairs too. */
  public Optional<HallViolation> confirm(HallViolation found, Strips<CostStrip> costs) {
    Support<CostStrip> support = allowed();
    double[] marks = new double[marginals.columns().size()];
    if (found.ofColumns()) {
      Arrays.stream(found.members()).forEach(j -> marks[j] = 1);
    } else {
      boolean[] member = new boolean[marginals.rows().size()];
      Arrays.stream(found.members()).forEach(i -> member[i] = true);
      Support<CostStrip> ofMembers =
          (strip, visitor) -> {
            int[] row = {strip.firstRow()};
            support.forEachRow(
                strip, entries -> visitor.accept(member[row[0]++] ? entries : new Row()));
          };
      boolean[] reached = reach(costs, ofMembers, new int[marks.length]).columns;
      Arrays.setAll(marks, j -> reached[j] ? 0 : 1);
    }
    try {
      check(costs, support, marks);
      return Optional.empty();
    } catch (HallViolation general) {
      return Optional.of(general);
    }
  }

  /** The points of a side up to any rank have only the other side's up to that rank as partners. */
  private void checkCut(boolean ofColumns, int[] ranks, int[] partnerRanks) {
    Marginal side = marginals.side(ofColumns);
    Marginal other = marginals.side(!ofColumns);
    double[] lacking = new double[marginals.columns().size() + 1];
    for (int k = 0; k < ranks.length; k++) {
      lacking[ranks[k]] += side.least(k);
    }
    for (int k = 0; k < partnerRanks.length; k++) {
      lacking[partnerRanks[k]] -= other.most(k);
    }
    double excess = 0;
    double worst = 0;
    int worstRank = -1;
    for (int rank = 0; rank + 1 < lacking.length; rank++) {
      excess += lacking[rank];
      if (excess > worst * (1 + 1e-9)) {
        worst = excess;
        worstRank = rank;
      }
    }
    int cut = worstRank;
    if (cut >= 0) {
      int[] members =
          IntStream.range(0, ranks.length)
              .filter(k -> ranks[k] <= cut && side.least(k) > 0)
              .toArray();
      double needed = Vectors.sum(members.length, k -> side.least(members[k]));
      double room = Vectors.sum(other.size(), k -> partnerRanks[k] <= cut ? other.most(k) : 0);
      if (needed - room > HallViolation.ROUNDING * needed) {
        throw new HallViolation(ofColumns, members, needed, room);
      }
    }
  }

  /** Each row's best rank, strip by strip, and the columns that some row reaches. */
  private record Reach(ArrayList<int[]> bestRanks, boolean[] columns) implements Serializable {
    <S> void add(S strip, Support<S> support, int[] ranks) {
      IntStream.Builder best = IntStream.builder();
      support.forEachRow(
          strip,
          row -> {
            int rank = ranks.length;
            for (int k = 0; k < row.length; k++) {
              rank = Math.min(rank, ranks[row.columns[k]]);
              columns[row.columns[k]] = true;
            }
            best.add(rank);
          });
      bestRanks.add(best.build().toArray());
    }

    void addAll(Reach later) {
      bestRanks.addAll(later.bestRanks);
      for (int j = 0; j < columns.length; j++) {
        columns[j] |= later.columns[j];
      }
    }
  }

  private static <S extends Strip> Reach reach(Strips<S> strips, Support<S> support, int[] ranks) {
    return strips.reduce(
        "feasibility",
        Pass.<S, Reach>of(
            () -> new Reach(new ArrayList<>(), new boolean[ranks.length]),
            (reach, strip) -> reach.add(strip, support, ranks),
            (earlier, later) -> earlier.addAll(later)));
  }
}
