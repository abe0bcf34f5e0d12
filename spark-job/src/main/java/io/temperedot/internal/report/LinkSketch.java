package io.temperedot.internal.report;

import io.temperedot.internal.plan.Links;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * What the report shows of a plan's links: the heaviest, and a sample for the distribution of
 * costs. Which links are kept does not depend on how they were divided among merged sketches.
 *
 * <p>The sample is a threshold sample (Duffield, Lund and Thorup, 2005). A link is in it if its
 * mass is above the threshold times a uniform number that its ends decide, and it then stands for
 * the larger of its mass and the threshold.
 */
public final class LinkSketch implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int HEAVIEST = 2000;
  private static final int SAMPLED = 10_000;

  private final Leaders<Link> heaviest = new Leaders<>(HEAVIEST);
  private final ArrayList<Link> sample = new ArrayList<>();
  private final double threshold;
  private long seen;

  /** An empty sketch, for a part of so many links that carry so much mass in all. */
  public LinkSketch(long links, double mass) {
    threshold = links <= SAMPLED ? 0 : mass / SAMPLED;
  }

  /** Adds a batch of links, whose sources and targets are counted from these positions. */
  public void add(Links links, long firstSource, long firstTarget) {
    for (int k = 0; k < links.masses().length; k++) {
      add(
          firstSource + links.sources()[k],
          firstTarget + links.targets()[k],
          links.masses()[k],
          links.costs()[k]);
    }
  }

  /** Adds one link, between the points at two {@link Point#position positions}. */
  public void add(long source, long target, double mass, double cost) {
    seen++;
    long lot = scrambled(scrambled(source) + target);
    // Masses that differ only by rounding tie, and the lot then spreads the choice over the plan.
    double rounded =
        Double.longBitsToDouble(Double.doubleToRawLongBits(mass) + (1 << 27) & -1 << 28);
    if (heaviest.admits(rounded, lot)) {
      heaviest.offer(rounded, lot, new Link(source, target, mass, cost));
    }
    if (mass > threshold * (lot >>> 11) * 0x1p-53) {
      sample.add(new Link(source, target, mass, cost));
    }
  }

  /** Adds the sketch of other links of the same plan. */
  public void merge(LinkSketch other) {
    heaviest.merge(other.heaviest);
    sample.addAll(other.sample);
    seen += other.seen;
  }

  /** The positions at one end of the heaviest links, such as {@code Link::source}, ascending. */
  public long[] ends(ToLongFunction<Link> end) {
    return heaviest().stream().mapToLong(end).sorted().distinct().toArray();
  }

  /** The heaviest first. */
  List<Link> heaviest() {
    return heaviest.toList();
  }

  /** Each link with the mass that it stands for, the cheapest first, however they arrived. */
  List<Link> sample() {
    return sample.stream()
        .map(
            link ->
                new Link(
                    link.source(), link.target(), Math.max(link.mass(), threshold), link.cost()))
        .sorted(
            Comparator.comparingDouble(Link::cost)
                .thenComparingLong(Link::source)
                .thenComparingLong(Link::target))
        .toList();
  }

  /** How many links were added. */
  long seen() {
    return seen;
  }

  /** Two rounds of multiplying by an odd number and folding the high bits down. */
  static long scrambled(long value) {
    long once = (value + 1) * 0x9E3779B97F4A7C15L;
    long twice = (once ^ once >>> 32) * 0xD6E8FEB86659FD93L;
    return twice ^ twice >>> 32;
  }
}
