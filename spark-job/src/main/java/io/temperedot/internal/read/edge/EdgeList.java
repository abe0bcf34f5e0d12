package io.temperedot.internal.read.edge;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.IdOrder;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.id.TextIndex;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.Limits;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.StripCuts;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Threads;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * An edge list that is parsed and counted. It is shuffled once, at 16 bytes a pair.
 *
 * @param idCounts for each chunk, how many distinct sources and targets it has
 * @param release drops the cache behind the chunks
 */
public record EdgeList(
    EdgeInput.Format format,
    Parts<Batch> chunks,
    long pairs,
    List<int[]> idCounts,
    Runnable release) {
  private static final int STRIP_BYTES_PER_PAIR = Integer.BYTES + Double.BYTES;
  private static final int SENT_BYTES_PER_ID = 48;

  /** So many of the lowest hashes tell the number of distinct ids within about 3%. */
  private static final int SKETCH = 1024;

  public static EdgeList parse(EdgeInput input) {
    Parts<Batch> chunks = input.chunks();
    Runnable release = () -> {};
    if (chunks instanceof Parts.Spread<Batch> spread) {
      JavaRDD<Batch> cached =
          spread.workers().cache("edge list", spread.rdd(), StorageLevel.MEMORY_AND_DISK());
      chunks = new Parts.Spread<>(spread.workers(), cached);
      release = () -> spread.workers().uncache(cached);
    }
    List<int[]> counts =
        chunks.collect(
            "read " + input.format().name(),
            chunk ->
                new int[] {
                  distinct(chunk, Role.SOURCE).size(),
                  distinct(chunk, Role.TARGET).size(),
                  chunk.size()
                });
    long pairs = counts.stream().mapToLong(count -> count[2]).sum();
    input.counted().accept(pairs);
    return new EdgeList(input.format(), chunks, pairs, counts, release);
  }

  /** A chunk's ids on one side, each once. */
  public static PackedIds distinct(Batch chunk, Role role) {
    return chunk.ids().get(role.ordinal()).coded().distinct();
  }

  /** At least and at most how many distinct ids a side has. */
  public LongSummaryStatistics idCounts(Role role) {
    return idCounts.stream().mapToLong(count -> count[role.ordinal()]).summaryStatistics();
  }

  /** About how many it has (Bar-Yossef and others, 2002); exactly, if they are few. */
  public long countIds(Role role) {
    long[] lowest =
        chunks.reduce(
            "count the " + role + "s",
            chunk -> lowest(distinct(chunk, role).hashes()),
            (some, more) -> lowest(ArrayUtils.addAll(some, more)));
    return lowest.length < SKETCH
        ? lowest.length
        : (long) ((SKETCH - 1) * 0x1p63 / (double) lowest[SKETCH - 1]);
  }

  private static long[] lowest(long[] hashes) {
    // Hashes are spread evenly, so the lowest of very many all lie under this bar.
    double bar = 0x1p63 * 4 * SKETCH / hashes.length;
    return Arrays.stream(Arrays.stream(hashes).filter(hash -> hash <= bar).sorted().toArray())
        .distinct()
        .limit(SKETCH)
        .toArray();
  }

  /** A side's order is that of its table; without one, that of its sorted ids. */
  public AlignedCosts read(Alignment alignment) {
    SidePoints sources = side(Role.SOURCE, alignment);
    SidePoints targets = side(Role.TARGET, alignment);
    EdgeStrips.Known from = EdgeStrips.Known.of(sources);
    EdgeStrips.Known to = EdgeStrips.Known.of(targets);
    if (!(chunks instanceof Parts.Spread<Batch> spread)) {
      boolean transposed = targets.size() > sources.size();
      CostStrip all =
          EdgeStrips.inOne(format, chunks.collect("", chunk -> chunk), from, to, transposed);
      return new AlignedCosts(
          sources, targets, new Costs.Stored(new Threads(1).of(List.of(all)), transposed, pairs));
    }
    SparkWorkers workers = spread.workers();
    StripCuts cuts = StripCuts.of(sources.size(), targets.size(), pairs, workers.parallelism());
    Shared<EdgeStrips> strips = workers.share(new EdgeStrips(format, cuts, from, to));
    Costs costs =
        cuts.assemble(
            workers,
            spread.rdd().flatMapToPair(chunk -> strips.get().cut(chunk).iterator()),
            (strip, packets) -> strips.get().join(strip, packets),
            STRIP_BYTES_PER_PAIR * pairs);
    release.run();
    return new AlignedCosts(sources, targets, costs);
  }

  /**
   * A side that is held here. A list that does not know a table's key may count that table's rows.
   */
  public SidePoints side(Role role, Alignment alignment) {
    String name = format.name();
    SidePoints given = alignment.table(role).orElse(null);
    if (given != null && (!given.isKeyed() || format.narrowed().contains(role))) {
      return given;
    }
    IdIndex distinct = find(role);
    Object[] values = distinct.toArray();
    Ids ids = new Ids.Listed(values, format.idType(role));
    if (given == null) {
      distinct.refuseTwins(name);
      String advice =
          "%s: %s Spell them alike if they are one, or list both in --%s if they are two.";
      distinct.nearTwins().ifPresent(twins -> alignment.remarks().warn(advice, name, twins, role));
      IdOrder.sort(values);
      return SidePoints.of(name, ids);
    }
    SidePoints counted = given.named(new Ids.Positions(given.size()));
    if (given.knowsAll(ids) || !counted.knowsAll(ids)) {
      return given;
    }
    warnOfPositions(role, given.table(), alignment.remarks());
    return counted;
  }

  public void warnOfPositions(Role role, String table, Remarks remarks) {
    remarks.warn(
        "The %ss of %s are taken for positions among the rows of %s, whose key they do not match. Give that table an 'id' column.",
        role, format.name(), table);
  }

  private IdIndex find(Role role) {
    IdIndex distinct = new IdIndex();
    TextIndex texts = new TextIndex();
    chunks
        .map(chunk -> distinct(chunk, role))
        .gather(
            "find the " + role + "s",
            SENT_BYTES_PER_ID * idCounts(role).getSum(),
            ids -> {
              // Most ids were seen before, and are found without being made objects.
              int[] numbers = texts.addAll(ids.texts());
              for (int k = 0; k < numbers.length; k++) {
                if (numbers[k] == distinct.size()) {
                  distinct.add(ids.get(k));
                }
              }
              Limits.check(format.name(), distinct.size(), 0, Limits.heap());
            });
    return distinct;
  }
}
