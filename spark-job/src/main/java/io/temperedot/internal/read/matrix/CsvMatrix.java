package io.temperedot.internal.read.matrix;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.csv.CsvFiles;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.Limits;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.SpreadsheetTotals;
import io.temperedot.internal.read.side.StripCuts;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;
import scala.Tuple2;

/**
 * A CSV file with a row for each source and a column for each target: numbers only, or with ids in
 * a header and a first column. It is parsed once, on executors, and shuffled once.
 */
final class CsvMatrix {
  private final SparkWorkers workers;
  private final CsvFiles table;
  private final boolean rowIds;
  private final int[] costColumns;

  /** Of a row: the first cost, the last, and the sum of all. */
  private record Ends(double first, double last, double sum) implements Serializable {}

  /** What the driver needs to know of a partition. */
  private record Outline(int rows, List<String> ids, double firstColumnSum, Ends lastRow)
      implements Serializable {
    static Outline of(Iterator<MatrixChunk> chunks) {
      List<String> ids = new ArrayList<>();
      int rows = 0;
      double sum = 0;
      double[] last = {0};
      while (chunks.hasNext()) {
        MatrixChunk chunk = chunks.next();
        ids.addAll(chunk.ids());
        rows = Math.addExact(rows, chunk.values().length);
        for (double[] row : chunk.values()) {
          sum += row[0];
          last = row;
        }
      }
      return new Outline(
          rows, ids, sum, new Ends(last[0], last[last.length - 1], Arrays.stream(last).sum()));
    }
  }

  /**
   * @param headerGiven whether the user said that there is a header
   */
  CsvMatrix(SparkWorkers workers, CsvFiles table, boolean headerGiven) {
    this.workers = workers;
    this.table = table;
    rowIds = table.hasHeader() || table.columns().get(0).isWords();
    int first = rowIds ? 1 : 0;
    costColumns = IntStream.range(first, table.columns().size()).toArray();
    String corner = table.storedNames().get(0);
    boolean namedAsIds = Names.isRowLabels(corner, 0) || Names.isKnown(corner, List.of());
    if (table.hasHeader() && mayStartWithCosts(table) && !namedAsIds && !headerGiven) {
      throw new InvalidInput(
          "The first column of %s, %s, holds numbers that could be ids or costs. If they are ids,"
              + " name the column 'id'. If they are costs, remove the header or add a column of"
              + " ids. An edge list needs the columns 'source', 'target' and 'cost'.",
          table.name(), Quoted.value(corner));
    }
    if (costColumns.length == 0) {
      throw new InvalidInput(
          "%s has only one column, %s, so no costs. Check the file, or give its --separator.",
          table.name(), Quoted.value(corner));
    }
  }

  /** Whether the files are a matrix, and not an edge list, points or blocks. */
  static boolean recognises(CsvFiles files) {
    if (!files.hasHeader()) {
      return files.columns().size() != 3 || !files.columns().get(1).isWords();
    }
    List<String> names = files.storedNames().stream().map(Names::plain).toList();
    Predicate<List<String>> has = wanted -> !Collections.disjoint(names, wanted);
    return !has.test(List.of("cost", "weight", "blockrow"))
        && !EdgeColumns.namesBothEnds(names)
        && !(has.test(Names.LATITUDE) && has.test(Names.LONGITUDE));
  }

  AlignedCosts read(Alignment alignment) {
    List<String> labels = table.storedNames().subList(rowIds ? 1 : 0, table.columns().size());
    MatrixChunk.Parser parser =
        new MatrixChunk.Parser(rowIds, List.copyOf(labels), table.mark(costColumns));
    Shared<SerializableConfiguration> hadoop = workers.sharedHadoop();
    JavaRDD<MatrixChunk> chunks =
        workers.cache(
            "cost matrix",
            table.parts().flatMap(part -> parser.chunks(part.open(hadoop.get().value()))),
            StorageLevel.MEMORY_AND_DISK());
    JavaRDD<Outline> outlining = chunks.mapPartitions(all -> List.of(Outline.of(all)).iterator());
    List<Outline> outlines = workers.collect("read " + table.name(), outlining);
    long rows = outlines.stream().mapToLong(Outline::rows).sum();
    Limits.check(table.name(), rows, 0, Limits.heap());
    if (rows == 0) {
      throw new InvalidInput("%s has no rows. Give one for each source.", table.name());
    }
    List<String> ids = outlines.stream().flatMap(outline -> outline.ids.stream()).toList();
    refuseTotals(outlines, ids, labels);
    int n = (int) rows;
    int m = labels.size();
    alignment.remarks().notes().addAll(table.notes(costColumns));
    alignment.remarks().note("%s: a matrix of %s sources x %s targets.", table.name(), n, m);
    alignment.checkNotSwapped(n, m);
    SidePoints sources =
        rowIds
            ? alignment.byId(Role.SOURCE, side(ids))
            : alignment.byPosition(Role.SOURCE, n, true);
    SidePoints targets =
        table.hasHeader()
            ? alignment.byId(Role.TARGET, side(labels))
            : alignment.byPosition(Role.TARGET, m, true);
    StripCuts cuts = StripCuts.of(n, m, rows * m, workers.parallelism());
    Costs costs =
        cuts.assemble(
            workers,
            packets(chunks, outlines, cuts),
            (strip, packets) -> MatrixChunk.join(cuts, strip, packets),
            Double.BYTES * rows * m);
    workers.uncache(chunks);
    return new AlignedCosts(sources, targets, costs);
  }

  /** Whole numbers among names or codes such as 007 are ids; a fraction speaks for costs. */
  private static boolean mayStartWithCosts(CsvFiles table) {
    return table.columns().get(0).kind() == Kind.NUMBER
        && (table.firstValues(0).allMatch(value -> value.matches("0|[1-9]\\d*"))
            || table.firstValues(0).anyMatch(v -> DecimalMark.isNumber(v) && !v.matches("\\d+")));
  }

  private static JavaPairRDD<Integer, byte[]> packets(
      JavaRDD<MatrixChunk> chunks, List<Outline> outlines, StripCuts cuts) {
    int[] firstSources = new int[outlines.size()];
    for (int k = 1; k < firstSources.length; k++) {
      firstSources[k] = firstSources[k - 1] + outlines.get(k - 1).rows;
    }
    JavaRDD<Tuple2<Integer, MatrixChunk>> placed =
        chunks.mapPartitionsWithIndex(
            (partition, all) ->
                new Iterator<Tuple2<Integer, MatrixChunk>>() {
                  private int next = firstSources[partition];

                  @Override
                  public boolean hasNext() {
                    return all.hasNext();
                  }

                  @Override
                  public Tuple2<Integer, MatrixChunk> next() {
                    MatrixChunk chunk = all.next();
                    next += chunk.values().length;
                    return new Tuple2<>(next - chunk.values().length, chunk);
                  }
                },
            false);
    return placed.flatMapToPair(chunk -> chunk._2().cut(cuts, chunk._1()).iterator());
  }

  private void refuseTotals(List<Outline> outlines, List<String> ids, List<String> labels) {
    Ends lastRow =
        outlines.stream().filter(outline -> outline.rows > 0).reduce((a, b) -> b).get().lastRow;
    if (rowIds) {
      double sum = outlines.stream().mapToDouble(Outline::firstColumnSum).sum();
      SpreadsheetTotals.refuse(table.name(), "row", ids.get(ids.size() - 1), lastRow.first, sum);
    }
    SpreadsheetTotals.refuse(
        table.name(), "column", labels.get(labels.size() - 1), lastRow.last, lastRow.sum);
  }

  private SidePoints side(List<String> ids) {
    IdIndex seen = new IdIndex();
    for (int k = 0; k < ids.size(); k++) {
      if (ids.get(k).isEmpty()) {
        throw new InvalidInput(
            "Column %d of %s has no id in the header. Fill it in, or remove the column.",
            k + 2, table.name());
      }
      if (seen.add(ids.get(k)) != k) {
        throw Alignment.repeated(table.name(), ids.get(k));
      }
    }
    seen.refuseTwins(table.name());
    return SidePoints.of(table.name(), new Ids.Listed(ids.toArray(), DataTypes.StringType));
  }
}
