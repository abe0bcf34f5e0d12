package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Gather;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Costs as a table of allowed pairs. It is parsed once and shuffled once, at 16 bytes a pair; the
 * driver sees ids, and never a pair.
 */
record EdgeList(SparkWorkers workers, Table table, Selection selection) {
  private static final int STRIP_BYTES_PER_PAIR = Integer.BYTES + Double.BYTES;
  private static final int SENT_BYTES_PER_ID = 48;

  /** The table as an edge list, if it has the columns of one. */
  static Optional<EdgeList> of(SparkWorkers workers, Table table) {
    int[] columns =
        Stream.of(Names.SOURCE, Names.TARGET, Names.COST)
            .map(names -> Names.find(table.name(), table.names(), names))
            .flatMapToInt(OptionalInt::stream)
            .toArray();
    List<Column> all = table.columns();
    if (!table.hasHeader() && all.size() == 3 && all.get(1).kind() == Column.Kind.TEXT) {
      columns = new int[] {0, 1, 2};
    }
    if (columns.length < 3) {
      return Optional.empty();
    }
    SideColumns.requireNumbers(table, columns[2]);
    Selection selection = new Selection(new int[] {columns[0], columns[1]}, new int[] {columns[2]});
    Table serving = table.serving(selection);
    Arrays.stream(selection.ids()).forEach(column -> SideColumns.requireIds(serving, column));
    return Optional.of(new EdgeList(workers, serving, selection));
  }

  /** A side's order is that of its table; without one, that of its sorted ids. */
  Matrix read(Alignment alignment) {
    JavaRDD<EdgeChunk> chunks = table.scan(selection, EdgeChunk::read).setName("edge list");
    workers.cache(chunks, StorageLevel.MEMORY_AND_DISK());
    JavaRDD<long[]> counting =
        chunks.map(c -> new long[] {c.costs().length, c.sourceIds().size() + c.targetIds().size()});
    List<long[]> counts = workers.job("read " + table.name(), counting::collect);
    long pairs = counts.stream().mapToLong(count -> count[0]).sum();
    long idBytes = SENT_BYTES_PER_ID * counts.stream().mapToLong(count -> count[1]).sum();
    if (pairs == 0) {
      throw new InvalidInput("%s has no rows. Give at least one pair.", table.name());
    }
    Side sources =
        alignment
            .table(Role.SOURCE)
            .orElseGet(() -> find(Role.SOURCE, chunks, idBytes, alignment.notes()));
    Side targets =
        alignment
            .table(Role.TARGET)
            .orElseGet(() -> find(Role.TARGET, chunks, idBytes, alignment.notes()));
    StripCuts cuts = StripCuts.of(sources.size(), targets.size(), pairs, workers.parallelism());
    Shared<EdgeStrips> strips =
        workers.share(new EdgeStrips(table.name(), cuts, known(sources), known(targets)));
    Costs costs =
        cuts.assemble(
            workers,
            chunks.flatMapToPair(chunk -> strips.get().cut(chunk).iterator()),
            (strip, packets) -> strips.get().join(strip, packets),
            STRIP_BYTES_PER_PAIR * pairs);
    workers.uncache(chunks);
    List<String> names = table.names();
    alignment.notes().addAll(table.notes(selection));
    alignment
        .notes()
        .add(
            "%s: an edge list of %s pairs from %s to %s, with costs from %s."
                .formatted(
                    table.name(),
                    pairs,
                    Quoted.value(names.get(selection.ids()[0])),
                    Quoted.value(names.get(selection.ids()[1])),
                    Quoted.value(names.get(selection.numbers()[0]))));
    return new Matrix(sources, targets, costs);
  }

  private Side find(Role role, JavaRDD<EdgeChunk> chunks, long bytes, List<String> notes) {
    IdIndex distinct = new IdIndex();
    Gather.inOrder(
        workers,
        "find the " + role + "s",
        chunks.map(chunk -> chunk.ids(role)),
        bytes,
        ids -> {
          IntStream.range(0, ids.size()).forEach(k -> distinct.add(ids.get(k)));
          Limits.check(table.name(), distinct.size(), 0, Limits.heap());
        });
    distinct.refuseTwins(table.name());
    distinct.nearTwins().ifPresent(twins -> notes.add(table.name() + ": " + twins));
    Object[] ids = distinct.toArray();
    Arrays.parallelSort(ids, null);
    Column column = table.columns().get(selection.ids()[role.ordinal()]);
    return Side.of(table.name(), new Ids.Listed(ids, column.type()));
  }

  private static EdgeStrips.Known known(Side side) {
    String table = side.hasIds() ? side.table() : side.table() + " (it has no id column)";
    return new EdgeStrips.Known(table, IdIndex.ofText(side.ids()));
  }
}
