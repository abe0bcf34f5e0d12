package io.temperedot.internal.solver.exchange;

import java.util.Arrays;

/**
 * How far each node's potential may move to place its excess, in one round of the {@link Exchange}:
 * the box of Marsten, Hogan and Blankenship (1975), with the step sizes of Riedmiller and Braun
 * (1993).
 *
 * <p>The offers hold only what is good near the last potentials. If all could move far, most would
 * overshoot, and the next offers would be worse still. Yet a remote column's potential may have to
 * move very far. So a node gets more room for as long as it keeps moving one way, and all nodes get
 * more once nearly all rows are content, or once the box holds the mass up.
 */
final class TrustBox {
  private static final double WIDENING = 4;
  private static final double NARROWING = 2;

  /** While no more than this share of the rows would gain by a move, the offers are trusted. */
  private static final double CALM = 0.02;

  /** A round that leaves more than this share of the last one's shortfall has stalled. */
  private static final double STALLED = 0.9;

  private final double[] radii;
  private final double[] lastMoves;
  private double trust = 1;
  private double least;
  private double lastShortfall = Double.POSITIVE_INFINITY;

  TrustBox(int nodes) {
    radii = new double[nodes];
    lastMoves = new double[nodes];
  }

  /** Starts a round, in which every node has at least this much room. */
  void allow(double radius) {
    least = trust * radius;
  }

  double radius(int node) {
    return Math.max(least, radii[node]);
  }

  double widest() {
    return Math.max(least, Arrays.stream(radii).max().orElse(0));
  }

  /** Learns from a round's potentials, before and after. */
  void moved(double[] from, double[] to) {
    for (int node = 0; node < radii.length; node++) {
      double move = to[node] - from[node];
      double narrower = radii[node] / NARROWING;
      radii[node] =
          move * lastMoves[node] < 0 ? narrower : Math.max(narrower, WIDENING * Math.abs(move));
      lastMoves[node] = move;
    }
  }

  /**
   * Learns from how the rows answered a round.
   *
   * @param boxed whether the box kept some mass from its way
   * @param shortfall how much mass is not in its place
   * @param unsettled the share of the rows that would gain by a move
   */
  void answered(boolean boxed, double shortfall, double unsettled) {
    if (unsettled > CALM && shortfall < STALLED * lastShortfall) {
      trust = 1;
    } else if (boxed) {
      trust *= WIDENING;
    }
    lastShortfall = shortfall;
  }

  /** Takes the box away, for a search in which any plan will do. */
  void lift() {
    Arrays.fill(radii, Double.POSITIVE_INFINITY);
  }
}
