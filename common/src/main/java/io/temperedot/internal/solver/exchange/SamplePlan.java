package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.PackedPoints;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.assembly.NorthWestCorner;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;

/**
 * The plan of a {@link Sharded#sampled sample}, as a start for the rows that it stands for.
 *
 * <p>Where costs tie, as on a line or by city blocks, even the best prices do not tell a row where
 * to go, and rows that choose by them all crowd into a few columns. Rows that share out what their
 * run sent meet every column's weight at once.
 *
 * @param run how many rows each row of the sample stands for
 */
public record SamplePlan(Strips<Part> parts, int run) implements AutoCloseable {
  /** A sum within this share of one of its row's levels was meant to be on it. */
  private static final double DUST = 1e-9;

  /**
   * The links of one shard, or of its sample.
   *
   * @param total the source total, in the unit of the masses
   */
  record Part(LinkList links, double total) implements Strip {
    @Override
    public long bytes() {
      return 24L * links.size();
    }

    /** The links of all the shard's rows, at their own costs. */
    private Part sharedOut(Shard shard, int run, boolean whole) {
      PackedPoints points = (PackedPoints) shard.costs();
      Cloud columns = points.columns().get();
      Cloud rows = columns.unpack(points.coordinates());
      LinkList.Builder built = new LinkList.Builder();
      NorthWestCorner.splitRows(links, shard.inRuns(run), total, whole)
          .forEach((i, j, cost, mass) -> built.visit(i, j, columns.cost(rows.point(i), j), mass));
      return new Part(built.build(shard.rows()), total);
    }
  }

  /** A sample's links, and what they cost once shared out. That leaves the columns' sums alone. */
  private record Costed(Part sample, double cost) implements Strip {
    public static Costed of(Part sample, Part shared) {
      double[] sum = {0};
      shared.links.forEach((i, j, cost, mass) -> sum[0] += cost * mass / shared.total);
      return new Costed(sample, sum[0]);
    }

    @Override
    public long bytes() {
      return sample.bytes();
    }

    /** Adds to each column's sum, and last to the cost. */
    void addTo(double[] sums) {
      sample.links.forEach((i, j, unused, mass) -> sums[j] += mass / sample.total);
      sums[sums.length - 1] += cost;
    }
  }

  /** The plan that an exchange on a sample has reached. */
  public static SamplePlan of(Exchange exchange, int run) {
    double total = exchange.units().total();
    Strips.Mapper<PricedShard, Part> links =
        priced -> new Part(priced.flows().links((mass, i, j) -> mass == 0), total);
    return new SamplePlan(exchange.priced().map("keep the plan", links), run);
  }

  /** The plan of a sample that was solved on the driver. It is valid while all rows are. */
  public static SamplePlan of(Vertex vertex, Sharded.Gathered sample, Sharded all, int run) {
    int[] starts = sample.starts();
    LinkList.Builder[] built = new LinkList.Builder[starts.length - 1];
    Arrays.setAll(built, shard -> new LinkList.Builder());
    NorthWestCorner.splitRows(
            vertex.links(), sample.rows(), vertex.units(), sample.instance().isWhole())
        .forEach(
            (member, column, cost, mass) -> {
              int row = sample.rows().members()[member];
              int found = Arrays.binarySearch(starts, row);
              int shard = found >= 0 ? found : -found - 2;
              built[shard].visit(row - starts[shard], column, cost, mass);
            });
    LinkList[] lists = new LinkList[built.length];
    Arrays.setAll(lists, shard -> built[shard].build(starts[shard + 1] - starts[shard]));
    double total = vertex.units();
    return new SamplePlan(all.shards().view(shard -> new Part(lists[shard.number()], total)), run);
  }

  /**
   * What the plan costs once it is shared out among all rows, so that the optimum costs no more. It
   * is +∞ where that is not known, or a row's share is beyond a caliper.
   */
  public double cost(Sharded all) {
    Instance outline = all.outline();
    if (!outline.rows().isFixed() || outline.marginals().quota().isPresent()) {
      return Double.POSITIVE_INFINITY;
    }
    int width = outline.columns().size();
    int length = run;
    boolean whole = outline.isWhole();
    try (Strips<Costed> costed =
        parts.zip(
            "share out",
            all.shards(),
            (part, shard) -> Costed.of(part, part.sharedOut(shard, length, whole)))) {
      double[] sums =
          costed.reduce("add up", Pass.<Costed>sums(width + 1, (sum, part) -> part.addTo(sum)));
      return sums[width] + outline.columns().penalty(Arrays.copyOf(sums, width));
    }
  }

  /** All rows, priced for the first round. */
  Strips<PricedShard> priced(Sharded all, RoundTerms terms) {
    int length = run;
    boolean whole = all.outline().isWhole();
    return all.shards()
        .zip(
            "exchange",
            parts,
            (shard, part) ->
                new ShardPricing(shard, terms)
                    .open(flows(shard, part.sharedOut(shard, length, whole), terms)));
  }

  /** In units of flow. A row is left empty if its share is not allowed. */
  private static RowFlows flows(Shard shard, Part part, RoundTerms terms) {
    LinkList split = part.links;
    double[][] levels = shard.marginal().steps(1).levels();
    double scale = terms.units().total() / part.total;
    int[] starts = split.pairs().starts();
    RowFlows.Builder held = new RowFlows.Builder(shard.rows());
    RowFlow row = new RowFlow();
    for (int i = 0; i < shard.rows(); i++) {
      row.length = 0;
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        row.add(
            split.pairs().columns()[at],
            split.pairs().values()[at],
            Math.round(split.masses()[at] * scale));
      }
      for (int s = 0; s < levels.length && row.length > 0; s++) {
        long level = terms.units().of(levels[s][i]);
        long lacking = level - row.sum();
        boolean dust = terms.units().rounding() > 0 && Math.abs((double) lacking) <= DUST * level;
        row.masses[row.length - 1] += dust ? lacking : 0;
      }
      boolean allowed =
          row.sum() >= terms.units().of(levels[0][i])
              && row.sum() <= terms.units().of(levels[levels.length - 1][i]);
      for (int k = 0; k < row.length; k++) {
        allowed &=
            Double.isFinite(row.costs[k])
                && row.masses[k] >= 0
                && row.masses[k] <= terms.pairLimit();
      }
      row.length = allowed ? row.length : 0;
      held.add(row);
    }
    return held.build();
  }

  @Override
  public void close() {
    parts.close();
  }
}
