package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.id.TextIndex;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.Limits;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.StripCuts;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Costs as a table of allowed pairs. It is parsed once and shuffled once, at 16 bytes a pair; the
 * driver sees ids, and never a pair.
 */
record EdgeList(
    SparkWorkers workers,
    EdgeColumns columns,
    JavaRDD<EdgeChunk> chunks,
    long pairs,
    List<int[]> idCounts) {
  private static final int STRIP_BYTES_PER_PAIR = Integer.BYTES + Double.BYTES;
  private static final int SENT_BYTES_PER_ID = 48;

  /** Parses the list into cached chunks, and counts each one's distinct ids on each side. */
  static EdgeList parse(SparkWorkers workers, EdgeColumns columns) {
    Table table = columns.table();
    EdgeChunk.Packer packer =
        new EdgeChunk.Packer(columns.idType(Role.SOURCE), columns.idType(Role.TARGET));
    JavaRDD<EdgeChunk> chunks =
        workers.cache(
            "edge list",
            new Scan(workers, table, columns.selection()).batches(packer),
            StorageLevel.MEMORY_AND_DISK());
    List<int[]> counts =
        workers.collect(
            "read " + table.name(),
            chunks.map(
                c -> new int[] {c.sourceIds().size(), c.targetIds().size(), c.costs().length}));
    long pairs = counts.stream().mapToLong(count -> count[2]).sum();
    if (pairs == 0) {
      throw new InvalidInput("%s has no rows. Give at least one pair.", table.name());
    }
    return new EdgeList(workers, columns, chunks, pairs, counts);
  }

  /** At least and at most how many distinct ids a side has. */
  LongSummaryStatistics idCounts(Role role) {
    return idCounts.stream().mapToLong(count -> count[role.ordinal()]).summaryStatistics();
  }

  /** A side's order is that of its table; without one, that of its sorted ids. */
  AlignedCosts read(Alignment alignment) {
    Table table = columns.table();
    SidePoints sources = side(Role.SOURCE, alignment);
    SidePoints targets = side(Role.TARGET, alignment);
    StripCuts cuts = StripCuts.of(sources.size(), targets.size(), pairs, workers.parallelism());
    Shared<EdgeStrips> strips =
        workers.share(
            new EdgeStrips(
                table.name(), cuts, EdgeStrips.Known.of(sources), EdgeStrips.Known.of(targets)));
    Costs costs =
        cuts.assemble(
            workers,
            chunks.flatMapToPair(chunk -> strips.get().cut(chunk).iterator()),
            (strip, packets) -> strips.get().join(strip, packets),
            STRIP_BYTES_PER_PAIR * pairs);
    finish(alignment.remarks());
    return new AlignedCosts(sources, targets, costs);
  }

  /** Drops the chunks, and notes how the list was read. */
  void finish(Remarks remarks) {
    workers.uncache(chunks);
    remarks.notes().addAll(columns.table().storage().notes(columns.selection().numbers()));
    remarks.note("%s", columns.note(pairs));
  }

  /** A side on the driver. A list that does not know a table's key may count that table's rows. */
  SidePoints side(Role role, Alignment alignment) {
    String name = columns.table().name();
    SidePoints given = alignment.table(role).orElse(null);
    if (given != null && !given.isKeyed()) {
      return given;
    }
    IdIndex distinct = find(role);
    Object[] values = distinct.toArray();
    Ids ids = new Ids.Listed(values, columns.idType(role));
    if (given == null) {
      distinct.refuseTwins(name);
      distinct
          .nearTwins()
          .ifPresent(
              twins ->
                  alignment
                      .remarks()
                      .warn(
                          "%s: %s Spell them alike if they are one, or list both in --%s if they are two.",
                          name, twins, role));
      Arrays.parallelSort(values, null);
      return SidePoints.of(name, ids);
    }
    SidePoints counted = given.named(new Ids.Positions(given.size()));
    if (given.knowsAll(ids) || !counted.knowsAll(ids)) {
      return given;
    }
    warnOfPositions(role, given.table(), alignment.remarks());
    return counted;
  }

  void warnOfPositions(Role role, String table, Remarks remarks) {
    remarks.warn(
        "The %ss of %s are taken for positions among the rows of %s, whose key they do not match. Give that table an 'id' column.",
        role, columns.table().name(), table);
  }

  private IdIndex find(Role role) {
    IdIndex distinct = new IdIndex();
    TextIndex texts = new TextIndex();
    workers.gather(
        "find the " + role + "s",
        chunks.map(chunk -> chunk.ids(role)),
        SENT_BYTES_PER_ID * idCounts(role).getSum(),
        ids -> {
          for (int k = 0; k < ids.size(); k++) {
            // Most texts were seen before, and are found without being made objects.
            if (!(ids instanceof PackedIds.Texts) || texts.add(ids.text(k)) == distinct.size()) {
              distinct.add(ids.get(k));
            }
          }
          Limits.check(columns.table().name(), distinct.size(), 0, Limits.heap());
        });
    return distinct;
  }
}
