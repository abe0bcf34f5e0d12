package io.temperedot.internal.solver.line;

import io.temperedot.internal.cost.point.Line;
import java.util.Arrays;

/**
 * Chooses the amount that each point moves, for the cheapest plan within a band.
 *
 * <p>A plan that never crosses is a path through the matrix, which goes right when a column is full
 * and down when a row is. On the path f + g is the cost, and a point's potential tells its amount.
 * So one potential decides all that follows. Such a <i>shot</i> leaves the band on the right if the
 * rows have asked for too much, and below if for too little.
 *
 * <p>Two shots, one of each kind, go on together while they decide alike. Where they do not, a shot
 * from between them replaces the one of its kind, as in parametric search (Megiddo, 1983). Once
 * they differ by no more than a tie, the tie is left open: a point at its price may take any part
 * of that step, and where a row and a column end together, the next potential has a range. All
 * between the two shots is optimal so far, and a last walk backwards settles the amounts.
 */
final class Shooting {
  private static final int ROW = 1;
  private static final int COLUMN = 2;

  private final Line line;
  private final Steps rows;
  private final Steps columns;
  private final Band band;
  private final Amounts found;

  /** The points that were entered, columns as ~j, and the range of the surplus before each. */
  private final int[] entered;

  private final long[] leastSurplus;
  private final long[] mostSurplus;
  private int count;

  private Shot low = new Shot();
  private Shot high = new Shot();

  /** Whether the two shots differ in their potentials, and not in their surplus. */
  private boolean loose;

  /** Every other trial is halfway, since the critical values may come in a long rising series. */
  private boolean halves;

  /**
   * What each point moves.
   *
   * @param path by row, the column at which the path enters it
   */
  record Amounts(long[] rows, long[] columns, int[] path) {}

  /** A place on a path. */
  private final class Shot {
    int i;
    int j;
    double f;
    double g;

    /** What the row has left, less what the column has. */
    long surplus;

    /** Which of the two points have yet to ask for their amounts. */
    int pending;

    /** The way that it takes when there is no surplus. */
    boolean leansRight;

    Shot copy() {
      Shot copy = new Shot();
      copy.i = i;
      copy.j = j;
      copy.f = f;
      copy.g = g;
      copy.surplus = surplus;
      copy.pending = pending;
      copy.leansRight = leansRight;
      return copy;
    }

    boolean goesRight() {
      return surplus > 0 || (surplus == 0 && leansRight);
    }

    double potential(boolean ofColumn) {
      return ofColumn ? g : f;
    }

    long amount(boolean ofColumn) {
      return ofColumn ? columns.amount(j, g) : rows.amount(i, f);
    }

    void take(boolean ofColumn) {
      surplus += ofColumn ? -amount(true) : amount(false);
      pending &= ofColumn ? ~COLUMN : ~ROW;
    }

    boolean canGo(boolean right) {
      return right ? band.holds(i, j + 1) : band.holds(i + 1, j);
    }

    /** Beyond the band the cost is infinite. */
    Shot go(boolean right, int steps) {
      if (right) {
        j += steps;
        g = band.holds(i, j) ? line.cost(i, j) - f : Double.POSITIVE_INFINITY;
      } else {
        i += steps;
        f = band.holds(i, j) ? line.cost(i, j) - g : Double.POSITIVE_INFINITY;
      }
      pending |= right ? COLUMN : ROW;
      return this;
    }

    /** Follows a copy to the edge of the band, and tells whether that is the right one. */
    boolean endsHigh() {
      Shot shot = copy();
      if ((pending & ROW) != 0) {
        shot.take(false);
      }
      if ((pending & COLUMN) != 0) {
        shot.take(true);
      }
      while (true) {
        boolean right = shot.goesRight();
        if (!shot.canGo(right)) {
          return right;
        }
        shot.go(right, 1).take(right);
      }
    }
  }

  private Shooting(Line line, Steps rows, Steps columns, Band band) {
    this.line = line;
    this.rows = rows;
    this.columns = columns;
    this.band = band;
    int n = line.rows().length;
    int m = line.columns().length;
    found = new Amounts(new long[n], new long[m], new int[n]);
    entered = new int[n + m];
    leastSurplus = new long[n + m];
    mostSurplus = new long[n + m];
  }

  static Amounts solve(Line line, Steps rows, Steps columns, Band band) {
    return new Shooting(line, rows, columns, band).solve();
  }

  private Amounts solve() {
    int[] path = found.path;
    for (int i = 0, j = 0; i < path.length; ) {
      j = Math.max(j, band.first()[i]);
      path[i] = j;
      if (band.holds(i, j)) {
        cross(i, j);
        i = low.i;
        j = low.j + 1;
      }
      i++;
    }
    for (int i = 1; i < path.length; i++) {
      path[i] = Math.max(path[i], path[i - 1]);
    }
    long surplus = 0;
    for (int k = count - 1; k >= 0; k--) {
      int point = entered[k];
      if (point >= 0) {
        found.rows[point] = Math.max(found.rows[point], surplus - mostSurplus[k]);
        surplus -= found.rows[point];
      } else {
        found.columns[~point] = Math.max(found.columns[~point], leastSurplus[k] - surplus);
        surplus += found.columns[~point];
      }
    }
    return found;
  }

  /** Takes both shots from the first pair of a connected part of the band to its last. */
  private void cross(int i, int j) {
    low = extreme(i, j, false);
    high = extreme(i, j, true);
    loose = true;
    while (true) {
      if ((low.pending & ROW) != 0) {
        found.path[low.i] = low.j;
        enter(false);
      }
      if ((low.pending & COLUMN) != 0) {
        enter(true);
      }
      while (low.goesRight() != high.goesRight() && (low.surplus != 0 || high.surplus != 0)) {
        narrowSurplus();
      }
      boolean right = low.goesRight();
      if (right == high.goesRight()) {
        low.go(right, 1);
        high.go(right, 1);
      } else if (!turnCorner()) {
        return;
      }
    }
  }

  /** One side asks for all that it can take, and the other for nothing. */
  private Shot extreme(int i, int j, boolean ofHigh) {
    Shot shot = new Shot();
    shot.i = i;
    shot.j = j;
    shot.f = ofHigh ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    shot.g = -shot.f;
    shot.pending = ROW | COLUMN;
    shot.leansRight = ofHigh;
    return shot;
  }

  private void replaceBy(Shot between) {
    halves = !halves;
    if (between.endsHigh()) {
      high = between;
    } else {
      low = between;
    }
  }

  private void enter(boolean ofColumn) {
    while (loose && low.amount(ofColumn) != high.amount(ofColumn)) {
      narrowPotential(ofColumn);
    }
    int point = ofColumn ? low.j : low.i;
    (ofColumn ? found.columns : found.rows)[point] =
        Math.min(low.amount(ofColumn), high.amount(ofColumn));
    leastSurplus[count] = Math.min(low.surplus, high.surplus);
    mostSurplus[count] = Math.max(low.surplus, high.surplus);
    entered[count++] = ofColumn ? ~point : point;
    low.take(ofColumn);
    high.take(ofColumn);
  }

  /** Closes in on a price that lies between the two potentials of the point that is entered. */
  private void narrowPotential(boolean ofColumn) {
    double least = Math.min(low.potential(ofColumn), high.potential(ofColumn));
    double most = Math.max(low.potential(ofColumn), high.potential(ofColumn));
    double[] prices = (ofColumn ? columns : rows).prices();
    int step = prices.length - 1;
    while (prices[step] <= least) {
      step--;
    }
    double halfway = least / 2 + most / 2;
    double critical = most > prices[step] ? prices[step] : Math.nextDown(prices[step]);
    double tried = halves && least < halfway && halfway < most ? halfway : critical;
    loose = tried > least;
    if (loose) {
      Shot between = low.copy();
      double other = line.cost(low.i, low.j) - tried;
      between.f = ofColumn ? other : tried;
      between.g = ofColumn ? tried : other;
      replaceBy(between);
    }
  }

  /** Closes in on no surplus, which lies between those of the two shots. */
  private void narrowSurplus() {
    Shot between = (low.surplus != 0 ? low : high).copy();
    long gap = high.surplus - low.surplus;
    between.leansRight = between.goesRight();
    between.surplus = halves && Math.abs(gap) > 2 ? low.surplus + gap / 2 : 0;
    replaceBy(between);
  }

  /**
   * A row and a column end together, and the shots part. They meet again at the next row and
   * column, with the two ends of a range of potentials. False if the band ends here.
   */
  private boolean turnCorner() {
    boolean lowGoesRight = low.goesRight();
    while (true) {
      boolean lowTurns = slide(false, lowGoesRight);
      int place = low.i + low.j;
      boolean highTurns = slide(true, !lowGoesRight);
      if (low.i + low.j == place) {
        if (!band.holds(low.i + 1, low.j + 1)) {
          return false;
        }
        low.go(lowGoesRight, 1).go(!lowGoesRight, 1).leansRight ^= lowTurns;
        high.go(!lowGoesRight, 1).go(lowGoesRight, 1).leansRight ^= highTurns;
        loose = true;
        return true;
      }
    }
  }

  /**
   * Moves the corner along one shot's way, past points that take nothing, for as long as a turn
   * there ends as the other shot does. Tells whether the next point takes nothing too.
   */
  private boolean slide(boolean ofHigh, boolean right) {
    Shot shot = ofHigh ? high : low;
    int passed = 0;
    int idle = 0;
    int tooFar = Integer.MAX_VALUE;
    while (tooFar > passed + 1) {
      int tried = Math.min(2 * passed + 1, passed + (tooFar - passed) / 2);
      while (idle < tried && isIdle(shot, right, idle + 1)) {
        idle++;
      }
      tried = Math.min(tried, idle);
      if (tried == passed) {
        break;
      }
      if (moved(shot, right, tried, !right).endsHigh() == ofHigh) {
        tooFar = tried;
      } else {
        passed = tried;
      }
    }
    if (passed > 0) {
      Shot straight = moved(shot, right, passed, right);
      Shot turned = moved(shot, right, passed, !right);
      Arrays.fill(found.path, shot.i + 1, straight.i + 1, shot.j);
      low = ofHigh ? turned : straight;
      high = ofHigh ? straight : turned;
    }
    return tooFar == passed + 1;
  }

  private boolean isIdle(Shot from, boolean right, int steps) {
    Shot shot = from.copy().go(right, steps);
    return band.holds(shot.i, shot.j) && shot.amount(right) == 0;
  }

  private Shot moved(Shot from, boolean right, int steps, boolean leansRight) {
    Shot shot = from.copy().go(right, steps);
    shot.pending = 0;
    shot.leansRight = leansRight;
    return shot;
  }
}
