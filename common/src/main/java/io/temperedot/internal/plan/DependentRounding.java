package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Draws a whole plan from a fractional one (Gandhi, Khuller, Parthasarathy and Srinivasan, 2006).
 * Every link and every sum ends at its floor or its ceiling, and every link keeps its expectation.
 *
 * <p>A point whose sum is not whole gets a link to a spare point of the other side, which makes it
 * whole. Then the fractional links always hold a cycle. Mass is moved round it, one way or the
 * other at random, until some link is whole.
 */
public final class DependentRounding {
  /** A link this near a whole number is whole. */
  private static final double WHOLE = 1e-12;

  private final int[] ends;
  private final double[] fractions;
  private final int[] firstHalves;
  private final int[] nextHalves;
  private final SplittableRandom random;
  private int links;

  /** The walk: its points, the half link that leaves each, and each point's place in it or −1. */
  private final int[] path;

  private final int[] leaving;
  private final int[] places;

  private DependentRounding(int points, int mostLinks, long seed) {
    ends = new int[Math.multiplyExact(2, mostLinks)];
    fractions = new double[mostLinks];
    firstHalves = new int[points];
    nextHalves = new int[ends.length];
    path = new int[points];
    leaving = new int[points];
    places = new int[points];
    Arrays.fill(firstHalves, -1);
    Arrays.fill(places, -1);
    random = new SplittableRandom(seed);
  }

  /**
   * The whole masses of these links. The same order of links and the same seed give the same draw.
   *
   * @param sourceSums each source's sum, made exactly whole where it is to count as whole. Those
   *     sums are kept if they were changed by less than a half in all
   */
  public static double[] draw(
      int[] sources,
      int[] targets,
      double[] masses,
      double[] sourceSums,
      double[] targetSums,
      long seed) {
    int offset = sourceSums.length;
    int spareSource = offset + targetSums.length;
    DependentRounding graph =
        new DependentRounding(spareSource + 2, masses.length + spareSource + 1, seed);
    for (int k = 0; k < masses.length; k++) {
      graph.add(sources[k], offset + targets[k], masses[k]);
    }
    for (int i = 0; i < sourceSums.length; i++) {
      graph.add(i, spareSource + 1, -sourceSums[i]);
    }
    for (int j = 0; j < targetSums.length; j++) {
      graph.add(spareSource, offset + j, -targetSums[j]);
    }
    graph.add(spareSource, spareSource + 1, Vectors.sum(sourceSums.length, i -> sourceSums[i] % 1));
    for (int point = 0; point < spareSource + 2; point++) {
      graph.walkFrom(point);
    }
    return Vectors.of(masses.length, k -> Math.floor(masses[k]) + Math.rint(graph.fractions[k]));
  }

  /** Half 2k of link k leaves its source, and half 2k + 1 its target. */
  private void add(int source, int target, double mass) {
    fractions[links] = mass - Math.floor(mass);
    for (int half = 2 * links; half < 2 * links + 2; half++) {
      ends[half] = half % 2 == 0 ? source : target;
      nextHalves[half] = firstHalves[ends[half]];
      firstHalves[ends[half]] = half;
    }
    links++;
  }

  /** Walks along fractional links, and cancels each cycle, until this point has none left. */
  private void walkFrom(int start) {
    path[0] = start;
    places[start] = 0;
    for (int depth = 0; depth >= 0; ) {
      int half = nextHalf(path[depth], depth > 0 ? leaving[depth - 1] ^ 1 : -1);
      if (half < 0) {
        // A point's only fractional link is whole but for the error in the sums.
        if (depth > 0) {
          fractions[leaving[depth - 1] / 2] = Math.rint(fractions[leaving[depth - 1] / 2]);
        }
        places[path[depth--]] = -1;
        continue;
      }
      leaving[depth] = half;
      int next = ends[half ^ 1];
      if (places[next] < 0) {
        path[++depth] = next;
        places[next] = depth;
      } else {
        for (int broken = cancel(places[next], depth); depth > broken; depth--) {
          places[path[depth]] = -1;
        }
      }
    }
  }

  /**
   * A fractional link's half at a point, or −1. Whole links are dropped from its list on the way.
   */
  private int nextHalf(int point, int except) {
    firstHalves[point] = skipWhole(firstHalves[point]);
    if (firstHalves[point] != except || except < 0) {
      return firstHalves[point];
    }
    nextHalves[except] = skipWhole(nextHalves[except]);
    return nextHalves[except];
  }

  private int skipWhole(int from) {
    int half = from;
    while (half >= 0 && isWhole(half)) {
      half = nextHalves[half];
    }
    return half;
  }

  private boolean isWhole(int half) {
    return fractions[half / 2] < WHOLE || fractions[half / 2] > 1 - WHOLE;
  }

  /** Moves mass round the walk's last stretch, and returns the place of the first whole link. */
  private int cancel(int from, int to) {
    double forwards = 1;
    double backwards = 1;
    for (int k = from; k <= to; k++) {
      double fraction = fractions[leaving[k] / 2];
      boolean rises = leaving[k] % 2 == 0;
      forwards = Math.min(forwards, rises ? 1 - fraction : fraction);
      backwards = Math.min(backwards, rises ? fraction : 1 - fraction);
    }
    double step = random.nextDouble() * (forwards + backwards) < backwards ? forwards : -backwards;
    int broken = to;
    for (int k = to; k >= from; k--) {
      fractions[leaving[k] / 2] += leaving[k] % 2 == 0 ? step : -step;
      broken = isWhole(leaving[k]) ? k : broken;
    }
    return broken;
  }
}
