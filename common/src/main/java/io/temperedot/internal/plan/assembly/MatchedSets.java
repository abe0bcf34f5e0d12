package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Adds to a matching's sides what an estimate of the effect on the sources needs. A matched source
 * weighs 1, and shares that out among its partners. Where every set is a star, the sets are
 * numbered from 1, in the order of a side that is on the driver.
 */
public final class MatchedSets {
  /** The column with each point's set; NaN for none. It is absent unless the sets are stars. */
  public static final String SUBCLASS = "subclass";

  /** The column of weights. Those of the targets total the number of matched sources. */
  public static final String WEIGHT = "match_weight";

  private MatchedSets() {}

  /**
   * Some points of one side with all their links. The other side is <i>held</i> on the driver.
   *
   * @param held the position of each link's point there
   */
  private record Piece(Margin side, int[] own, int[] held, double[] masses) implements Strip {
    static Piece of(Margin side, List<Links> links, boolean ofTargets) {
      int[] sources = links.stream().flatMapToInt(some -> IntStream.of(some.sources())).toArray();
      int[] targets = links.stream().flatMapToInt(some -> IntStream.of(some.targets())).toArray();
      double[] masses = Vectors.joined(links, Links::masses);
      return ofTargets
          ? new Piece(side, targets, sources, masses)
          : new Piece(side, sources, targets, masses);
    }

    /** Each point's first partner; +∞ if it has none. */
    double[] firsts() {
      double[] firsts = Vectors.filled(side.masses().length, Double.POSITIVE_INFINITY);
      IntStream.range(0, own.length)
          .forEach(k -> firsts[own[k]] = Math.min(firsts[own[k]], held[k]));
      return firsts;
    }

    /**
     * A star is known by its first held point. The last entry falls to 0 if some set is no star.
     */
    void lower(double[] leaders, double[] heldMasses) {
      double[] firsts = firsts();
      for (int k = 0; k < own.length; k++) {
        leaders[held[k]] = Math.min(leaders[held[k]], firsts[own[k]]);
        if (Math.min(side.masses()[own[k]], heldMasses[held[k]]) > 1) {
          leaders[heldMasses.length] = 0;
        }
      }
    }

    void share(double[] weights, int[] sources, int[] targets, double[] sent) {
      IntStream.range(0, own.length)
          .forEach(k -> weights[targets[k]] += masses[k] / sent[sources[k]]);
    }

    Margin described(boolean ofTargets, double[] heldMasses, double[] subclasses) {
      double[] weights = ofTargets ? new double[side.masses().length] : matched(side);
      if (ofTargets) {
        share(weights, held, own, heldMasses);
      }
      double[] firsts = firsts();
      Margin weighted = side.with(WEIGHT, weights);
      return subclasses.length == 0
          ? weighted
          : weighted.with(
              SUBCLASS,
              Vectors.of(
                  firsts.length,
                  k -> Double.isFinite(firsts[k]) ? subclasses[(int) firsts[k]] : Double.NaN));
    }

    @Override
    public long bytes() {
      return side.bytes() + 16L * own.length;
    }
  }

  /** Reads the links. The releases take the strips that are made. */
  public static Plan on(Plan plan, Problem problem, Releases releases) {
    boolean ofTargets = problem.shards().map(Problem.ShardedSide::ofTargets).orElse(true);
    Strips<Piece> pieces = releases.keep(pieces(plan, ofTargets));
    Margin held = plan.side(!ofTargets);
    double[] masses = held.masses();
    int size = masses.length;
    double[] leaders =
        pieces.reduce(
            "find the sets",
            Pass.<Piece>minima(size + 1, (least, piece) -> piece.lower(least, masses)));
    double[] subclasses = new double[leaders[size] == 0 ? 0 : size];
    for (int k = 0, sets = 0; k < subclasses.length; k++) {
      subclasses[k] =
          leaders[k] == k ? ++sets : leaders[k] < k ? subclasses[(int) leaders[k]] : Double.NaN;
    }
    Pass<Piece, double[]> sharing =
        Pass.sums(
            size, (sums, piece) -> piece.share(sums, piece.own, piece.held, piece.side.masses()));
    held =
        held.with(WEIGHT, ofTargets ? matched(held) : pieces.reduce("weigh the targets", sharing));
    held = subclasses.length == 0 ? held : held.with(SUBCLASS, subclasses);
    Strips<Margin> described =
        releases.keep(pieces.view(piece -> piece.described(ofTargets, masses, subclasses)));
    boolean sharded = problem.shards().isPresent();
    Margin other =
        sharded
            ? plan.side(ofTargets)
            : described.reduce("", Pass.<Margin, Margin>listing(side -> side)).get(0);
    return plan.with(
        ofTargets ? held : other,
        ofTargets ? other : held,
        Optional.of(described).filter(any -> sharded));
  }

  private static Strips<Piece> pieces(Plan plan, boolean ofTargets) {
    if (plan.shardMargins().isPresent()) {
      return plan.shardMargins()
          .get()
          .zip("sets", plan.strips(), (side, strip) -> Piece.of(side, listed(strip), ofTargets));
    }
    List<Links> links =
        plan
            .strips()
            .reduce("sets", Pass.<PlanStrip, ArrayList<Links>>listing(MatchedSets::listed))
            .stream()
            .flatMap(List::stream)
            .toList();
    return new Threads(1).of(List.of(Piece.of(plan.targets(), links, ofTargets)));
  }

  private static ArrayList<Links> listed(PlanStrip strip) {
    ArrayList<Links> all = new ArrayList<>();
    strip.links().forEachRemaining(all::add);
    return all;
  }

  private static double[] matched(Margin side) {
    return Vectors.of(side.masses().length, k -> side.masses()[k] > 0 ? 1 : 0);
  }
}
