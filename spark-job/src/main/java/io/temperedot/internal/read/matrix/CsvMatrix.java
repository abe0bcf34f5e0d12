package io.temperedot.internal.read.matrix;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.ColumnOption;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.csv.CsvFiles;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.Limits;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.SpreadsheetTotals;
import io.temperedot.internal.read.side.StripCuts;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;

/**
 * A CSV file with a row for each source and a column for each target: numbers only, or with ids in
 * a header and a first column. Its last row and column may be weights, as in a textbook's tableau.
 * It is parsed once, on executors, and shuffled once.
 */
final class CsvMatrix {
  private static final Pattern WEIGHTS =
      Pattern.compile(
          "(total)?(supply|supplies|demands?|capacity|available|availability|required|requirements?)");

  private final SparkWorkers workers;
  private final CsvFiles table;
  private final boolean rowIds;
  private final int[] costColumns;
  private final boolean weightsOff;

  /** What the driver needs to know of some rows. */
  private record Outline(
      List<String> ids, double firstColumnSum, double[] lastColumn, double[] lastRow)
      implements Serializable {
    static Outline of(MatrixChunk chunk) {
      double[][] rows = chunk.values();
      return new Outline(
          chunk.ids(),
          Stream.of(rows).mapToDouble(row -> row[0]).sum(),
          Stream.of(rows).mapToDouble(row -> row[row.length - 1]).toArray(),
          rows[rows.length - 1]);
    }

    static Outline joined(List<Outline> parts) {
      List<String> ids = parts.stream().flatMap(part -> part.ids.stream()).toList();
      double sum = parts.stream().mapToDouble(Outline::firstColumnSum).sum();
      double[] lastRow = parts.get(parts.size() - 1).lastRow;
      return new Outline(ids, sum, Vectors.joined(parts, Outline::lastColumn), lastRow);
    }
  }

  CsvMatrix(SparkWorkers workers, CsvFiles table, Inputs inputs) {
    weightsOff = inputs.weightColumn().equals(Optional.of(ColumnOption.OFF));
    this.workers = workers;
    this.table = table;
    rowIds = table.hasHeader() || table.columns().get(0).isWords();
    int first = rowIds ? 1 : 0;
    costColumns = IntStream.range(first, table.columns().size()).toArray();
    String corner = table.storedNames().get(0);
    boolean namedAsIds = Names.isRowLabels(corner, 0) || Names.isKnown(corner);
    if (table.hasHeader()
        && mayStartWithCosts(table)
        && !namedAsIds
        && !inputs.csv().header().orElse(false)) {
      throw new InvalidInput(
          "The first column of %s, %s, holds numbers that could be ids or costs. If they are ids,"
              + " name the column 'id'. If they are costs, remove the header or add a column of"
              + " ids. An edge list needs the columns 'source', 'target' and 'cost', or --cost-columns.",
          table.name(), Quoted.value(corner));
    }
    if (costColumns.length == 0) {
      throw new InvalidInput(
          "%s has only one column, %s, so no costs. Check the file, or give its --separator.",
          table.name(), Quoted.value(corner));
    }
    if (table.hasHeader() && table.columns().get(1).isWords()) {
      throw new InvalidInput(
          "The column %s of %s holds text, so this is no matrix of costs. If it is an edge list, give --cost-columns SOURCE,TARGET,COST; or --header false, if its first row is a pair.",
          Quoted.value(table.storedNames().get(1)), table.name());
    }
  }

  /** Whether a label is one that a tableau gives to its weights. */
  static boolean namesWeights(String label) {
    return WEIGHTS.matcher(Names.plain(label)).matches();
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
    List<Outline> outlines = workers.collect("read " + table.name(), chunks.map(Outline::of));
    long[] ends = outlines.stream().mapToLong(chunk -> chunk.lastColumn.length).toArray();
    if (ends.length == 0) {
      throw new InvalidInput("%s has no rows. Give one for each source.", table.name());
    }
    Arrays.parallelPrefix(ends, Long::sum);
    Limits.check(table.name(), ends[ends.length - 1], 0, Limits.heap());
    Outline all = Outline.joined(outlines);
    int rows = all.lastColumn.length;
    Remarks remarks = alignment.remarks();
    refuseTotals(all, labels);
    int n = rows - (endsInWeights(all.ids, labels) ? 1 : 0);
    int m = labels.size() - (endsInWeights(labels, all.ids) ? 1 : 0);
    for (int row = 0; row < n && m == labels.size(); row++) {
      if (Double.isNaN(all.lastColumn[row])) {
        throw AlignedCosts.noCost(Double.NaN, table.name(), all.ids.get(row), labels.get(m - 1));
      }
    }
    remarks.notes().addAll(table.notes(costColumns));
    remarks.note("%s: a matrix of %s sources x %s targets.", table.name(), n, m);
    alignment.checkNotSwapped(n, m);
    if (alignment.table(Role.TARGET).isEmpty() && resemblesPairs()) {
      remarks.warn(
          "%s is read as a matrix of %d targets, but looks like an edge list. If it is one, give --cost-columns 1,2,3. If not, give the targets with --target.",
          table.name(), m);
    }
    SidePoints sources =
        rowIds
            ? alignment.byId(Role.SOURCE, side(all.ids.subList(0, n)))
            : alignment.byPosition(Role.SOURCE, n, true);
    SidePoints targets =
        table.hasHeader()
            ? alignment.byId(Role.TARGET, side(labels.subList(0, m)))
            : alignment.byPosition(Role.TARGET, m, true);
    if (m < labels.size()) {
      sources = weighted(sources, "column " + Quoted.value(labels.get(m)), all.lastColumn, remarks);
    }
    if (n < rows) {
      targets = weighted(targets, "row " + Quoted.value(all.ids.get(n)), all.lastRow, remarks);
    }
    StripCuts cuts = StripCuts.of(n, m, (long) n * m, workers.parallelism());
    JavaPairRDD<Integer, byte[]> packets =
        workers
            .job("number the rows", chunks::zipWithIndex)
            .flatMapToPair(chunk -> chunk._1().cut(cuts, (int) ends[chunk._2().intValue()]));
    StripCuts.Joiner joiner = (strip, arrived) -> MatrixChunk.join(cuts, strip, arrived);
    Costs costs = cuts.assemble(workers, packets, joiner, (long) Double.BYTES * n * m);
    workers.uncache(chunks);
    return new AlignedCosts(sources, targets, costs);
  }

  /** A label that the other side has too is a point's, as in the distances between words. */
  private static boolean endsInWeights(List<String> labels, List<String> across) {
    return labels.size() > 1
        && namesWeights(labels.get(labels.size() - 1))
        && !across.contains(labels.get(labels.size() - 1));
  }

  /** A side with the weights in a margin, unless its own table has some. */
  private SidePoints weighted(SidePoints side, String margin, double[] values, Remarks remarks) {
    double[] weights = Arrays.copyOf(values, side.size());
    if (weightsOff || side.weighted()) {
      remarks.note(
          "The %s of %s is taken for weights and not for costs, and is not used.",
          margin, table.name());
      return side;
    }
    for (int k = 0; k < weights.length; k++) {
      if (!(weights[k] >= 0 && Double.isFinite(weights[k]))) {
        throw new InvalidInput(
            "The %s of %s has the weight %s for %s. Give a finite number that is 0 or more.",
            margin, table.name(), weights[k], Quoted.value(side.ids().text(k)));
      }
    }
    if (DoubleStream.of(weights).sum() == 0) {
      throw new InvalidInput(
          "All weights in the %s of %s are 0. Give at least one a positive weight.",
          margin, table.name());
    }
    remarks.note("The %s of %s holds weights, and not costs.", margin, table.name());
    return side.withWeights(weights);
  }

  /**
   * Whether the first two of three columns look like the ends of pairs: the second is named like an
   * id, or both repeat whole numbers, never together, and in order or more often than chance
   * allows.
   */
  private boolean resemblesPairs() {
    if (table.columns().size() != 3
        || !table.firstValues(1).allMatch(id -> id.matches("\\d{1,18}"))) {
      return false;
    }
    if (table.hasHeader()) {
      return Names.lastWord(table.storedNames().get(1)).equals("id");
    }
    List<String> from = table.firstValues(0).toList();
    List<String> to = table.firstValues(1).toList();
    int rows = Math.min(from.size(), to.size());
    long sources = from.stream().distinct().count();
    long targets = to.stream().distinct().count();
    return Math.max(sources, targets) < rows
        && 3 * Math.min(sources, targets) <= 2L * rows
        && IntStream.range(0, rows)
                .mapToObj(k -> List.of(from.get(k), to.get(k)))
                .distinct()
                .count()
            == rows
        && (runs(from) == sources
            || runs(to) == targets
            || (long) rows * rows > 10 * sources * targets);
  }

  private static long runs(List<String> values) {
    return 1
        + IntStream.range(1, values.size())
            .filter(k -> !values.get(k).equals(values.get(k - 1)))
            .count();
  }

  /** Whole numbers among names or codes such as 007 are ids; a fraction speaks for costs. */
  private static boolean mayStartWithCosts(CsvFiles table) {
    return table.columns().get(0).kind() == Kind.NUMBER
        && (table.firstValues(0).allMatch(value -> value.matches("0|[1-9]\\d*"))
            || table.firstValues(0).anyMatch(v -> DecimalMark.isNumber(v) && !v.matches("\\d+")));
  }

  private void refuseTotals(Outline all, List<String> labels) {
    double[] last = all.lastRow;
    if (rowIds) {
      SpreadsheetTotals.refuse(
          table.name(), "row", all.ids.get(all.ids.size() - 1), last[0], all.firstColumnSum);
    }
    SpreadsheetTotals.refuse(
        table.name(),
        "column",
        labels.get(labels.size() - 1),
        last[last.length - 1],
        DoubleStream.of(last).sum());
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
