package io.temperedot.internal.report;

import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.strip.Pass;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** What the report shows of a plan's entries: their mass in a grid of bins, and the heaviest. */
public final class PlanSketch implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int BINS = 64;
  private static final int HEAVIEST = 15;
  private static final int SAMPLE_ENTRIES = 1 << 20;
  private static final int SAMPLE_ROWS = 8 * BINS;
  private static final int FITTING_ROUNDS = 10;
  private static final Comparator<Link> HEAVIEST_FIRST =
      Comparator.comparingDouble(Link::mass)
          .reversed()
          .thenComparingInt(Link::source)
          .thenComparingInt(Link::target);

  private final Bins sources;
  private final Bins targets;
  private final double[][] masses;
  private final ArrayList<Link> heaviest = new ArrayList<>();
  private double lightestKept;
  private long entries;

  /** One entry of the plan, by position. */
  record Link(int source, int target, double mass, double cost) implements Serializable {}

  /** A side's positions in runs of nearly equal length. */
  record Bins(int points, int count) implements Serializable {
    int of(int position) {
      return (int) ((long) position * count / points);
    }

    int first(int bin) {
      return (int) (((long) bin * points + count - 1) / count);
    }

    double[] totals(double[] values) {
      double[] totals = new double[count];
      Arrays.setAll(totals, bin -> Arrays.stream(values, first(bin), first(bin + 1)).sum());
      return totals;
    }
  }

  /** An empty sketch of a plan with so many sources and targets. */
  public PlanSketch(int sourceCount, int targetCount) {
    sources = new Bins(sourceCount, Math.min(BINS, sourceCount));
    targets = new Bins(targetCount, Math.min(BINS, targetCount));
    masses = new double[sources.count()][targets.count()];
  }

  /** Sketches a plan in a pass of its own. Of a large plan it takes evenly spaced rows. */
  public static PlanSketch of(Plan plan) {
    double[] sourceMasses = plan.sources().masses();
    double[] targetMasses = plan.targets().masses();
    int rows = Math.max(sourceMasses.length, targetMasses.length);
    int stride = (int) Math.max(1, Math.min(plan.nonzeros() / SAMPLE_ENTRIES, rows / SAMPLE_ROWS));
    Sketching pass = new Sketching(sourceMasses.length, targetMasses.length, stride);
    PlanSketch sketch = plan.strips().reduce("sketch the plan", pass);
    if (stride > 1) {
      sketch.fit(sketch.sources.totals(sourceMasses), sketch.targets.totals(targetMasses));
    }
    return sketch;
  }

  /** Adds a batch of entries. */
  public void add(Links links) {
    for (int k = 0; k < links.masses().length; k++) {
      int source = links.sources()[k];
      int target = links.targets()[k];
      double mass = links.masses()[k];
      masses[sources.of(source)][targets.of(target)] += mass;
      if (mass >= lightestKept) {
        offer(new Link(source, target, mass, links.costs()[k]));
      }
    }
    entries += links.masses().length;
  }

  /** Adds the sketch of other entries. */
  public void merge(PlanSketch later) {
    for (int row = 0; row < masses.length; row++) {
      for (int column = 0; column < masses[row].length; column++) {
        masses[row][column] += later.masses[row][column];
      }
    }
    later.heaviest.forEach(this::offer);
    entries += later.entries;
  }

  Bins sources() {
    return sources;
  }

  Bins targets() {
    return targets;
  }

  double[][] masses() {
    return masses;
  }

  List<Link> heaviest() {
    return heaviest;
  }

  long entries() {
    return entries;
  }

  /** Scales a sample's bins to the known totals, as some bins drew more rows than others. */
  private void fit(double[] sourceTotals, double[] targetTotals) {
    for (int round = 0; round < FITTING_ROUNDS; round++) {
      double[] columnSums = new double[targetTotals.length];
      for (int row = 0; row < masses.length; row++) {
        double sum = Arrays.stream(masses[row]).sum();
        for (int column = 0; sum > 0 && column < columnSums.length; column++) {
          masses[row][column] = masses[row][column] / sum * sourceTotals[row];
          columnSums[column] += masses[row][column];
        }
      }
      for (double[] row : masses) {
        Arrays.setAll(row, k -> row[k] > 0 ? row[k] / columnSums[k] * targetTotals[k] : 0);
      }
    }
  }

  private void offer(Link link) {
    if (heaviest.size() == HEAVIEST) {
      if (HEAVIEST_FIRST.compare(link, heaviest.get(HEAVIEST - 1)) >= 0) {
        return;
      }
      heaviest.remove(HEAVIEST - 1);
    }
    int found = Collections.binarySearch(heaviest, link, HEAVIEST_FIRST);
    heaviest.add(found >= 0 ? found : -found - 1, link);
    lightestKept = heaviest.size() == HEAVIEST ? heaviest.get(HEAVIEST - 1).mass() : 0;
  }

  private record Sketching(int sources, int targets, int stride)
      implements Pass<PlanStrip, PlanSketch> {
    @Override
    public PlanSketch start() {
      return new PlanSketch(sources, targets);
    }

    @Override
    public void add(PlanSketch partial, PlanStrip strip) {
      strip.links(stride).forEachRemaining(partial::add);
    }

    @Override
    public void merge(PlanSketch earlier, PlanSketch later) {
      earlier.merge(later);
    }
  }
}
