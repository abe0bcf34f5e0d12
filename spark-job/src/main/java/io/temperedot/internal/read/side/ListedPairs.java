package io.temperedot.internal.read.side;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.BatchPacker;
import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.batch.Shuffle;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TableCursor;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataTypes;

/**
 * Lists of pairs that a rule names: the forbidden ones, or those of an earlier plan. They become
 * <i>marks</i> on the longer side's rows. A mark is the position of the pair's other point, or for
 * a forbidden pair the complement of that, and the other point gets the same mark.
 */
public record ListedPairs(List<Format> formats, List<Parts<Batch>> chunks) {
  public static final ListedPairs NONE = new ListedPairs(List.of(), List.of());

  private static final int ROWS_PER_TASK = 1 << 19;

  /** What to call a list in a message, and whether it is of an earlier plan. */
  public record Format(String name, boolean earlier) implements Serializable {}

  /** A side's marks, each once, and how many forbidden and how many earlier pairs it has. */
  private record Found(TreeSet<Integer> marks, double[] counts) implements Serializable {
    static Found of(SparseCosts listed) {
      Found found = new Found(new TreeSet<>(), new double[2]);
      for (int mark : listed.columns()) {
        found.marks.add(mark);
        found.counts[mark < 0 ? 0 : 1]++;
      }
      return found;
    }

    Found plus(Found more) {
      marks.addAll(more.marks);
      Vectors.addInto(counts, more.counts);
      return this;
    }
  }

  /** Plans the scan of one list, with the columns that tell its groups apart. */
  public static Parts<Batch> scan(SparkWorkers workers, Table table, KeyColumns keys) {
    int[] ends = {Names.find(table, Names.SOURCE), Names.find(table, Names.TARGET)};
    if (ArrayUtils.contains(ends, Selection.NONE)) {
      throw new InvalidInput(
          "%s must list pairs in the columns 'source' and 'target', but has %s. Rename two of them.",
          table.name(), Quoted.list(table.names()));
    }
    return new Parts.Spread<>(
        workers,
        BatchPacker.scan(workers, table, new Selection(ends, new int[0]), keys)
            .batches(BatchPacker.of(table, ends, keys, true, List.of(), new Ends())));
  }

  private record Ends() implements BatchPacker.Cells {
    @Override
    public double number(TableCursor row, int k) {
      return row.number(k);
    }

    @Override
    public void missing(TableCursor row, int k) {
      throw new InvalidInput(
          "%s: the %s is missing. Fill it in, or remove the row.", row.place(), Role.values()[k]);
    }
  }

  /** Marks two sides that are here. */
  public AlignedCosts on(AlignedCosts read, Remarks remarks) {
    if (formats.isEmpty()) {
      return read;
    }
    Role role = read.targets().size() > read.sources().size() ? Role.TARGET : Role.SOURCE;
    SidePoints longer = role == Role.SOURCE ? read.sources() : read.targets();
    SidePoints shorter = role == Role.SOURCE ? read.targets() : read.sources();
    List<List<Batch>> here =
        chunks.stream().map(list -> list.collect("read the listed pairs", chunk -> chunk)).toList();
    longer =
        longer.withMarks(marks(formats, here, role, longer.ids(), IdIndex.ofText(shorter.ids())));
    shorter = opposite(new Parts.Here<>(List.of(longer.marks())), shorter, remarks);
    return role == Role.SOURCE
        ? new AlignedCosts(longer, shorter, read.costs())
        : new AlignedCosts(shorter, longer, read.costs());
  }

  /** Marks so many rows of a side that stays on the executors. It takes one shuffle by id. */
  public JavaRDD<Batch> on(
      SparkWorkers workers, JavaRDD<Batch> rows, long size, Role role, Ids shorter) {
    if (formats.isEmpty()) {
      return rows;
    }
    List<JavaRDD<Batch>> tables = new ArrayList<>(List.of(rows));
    chunks.forEach(list -> tables.add(list.rdd(workers)));
    int tasks = workers.tasks(size / ROWS_PER_TASK);
    Shared<Ids> others = workers.share(shorter);
    List<Format> lists = formats;
    return Shuffle.of(tables, tasks, Shuffle.byId(tasks, 0, role.ordinal(), role.ordinal()))
        .filter(met -> !met.get(0).isEmpty())
        .map(
            met -> {
              Batch own = Batch.joined(met.get(0));
              Ids ids = new Ids.Packed(own.ids().get(0), DataTypes.StringType);
              IdIndex opposite = IdIndex.ofText(others.get());
              return own.withMarks(marks(lists, met.subList(1, met.size()), role, ids, opposite));
            });
  }

  /** The shorter side with the marks that the longer has. It tells of pairs that were not found. */
  public SidePoints opposite(Parts<SparseCosts> longer, SidePoints shorter, Remarks remarks) {
    if (formats.isEmpty() || shorter.size() == 0) {
      return shorter;
    }
    Found found = longer.reduce("gather the marks", Found::of, Found::plus);
    for (int k = 0; k < formats.size(); k++) {
      Format list = formats.get(k);
      double known = found.counts[list.earlier ? 1 : 0];
      double listed = chunks.get(k).sum("count the listed pairs", chunk -> (double) chunk.size());
      if (known == 0 && listed > 0) {
        remarks.warn(
            "No pair of %s joins a source and a target of this problem. Check its ids, and that its columns are not swapped.",
            list.name);
      } else if (known < listed && !list.earlier) {
        remarks.note(
            "Some pairs of %s name a source or a target that this problem lacks, and forbid nothing.",
            list.name);
      }
    }
    LinkList.Builder built = new LinkList.Builder();
    found.marks.forEach(mark -> built.visit(mark < 0 ? ~mark : mark, mark, 0, 0));
    return shorter.withMarks(built.build(shorter.size()).pairs());
  }

  private static SparseCosts marks(
      List<Format> formats, List<List<Batch>> lists, Role role, Ids rows, IdIndex others) {
    IdIndex own = IdIndex.ofText(rows);
    LinkList.Builder built = new LinkList.Builder();
    for (int list = 0; list < formats.size(); list++) {
      for (Batch chunk : lists.get(list)) {
        int[] from = positions(chunk, role, own);
        int[] to = positions(chunk, role.other(), others);
        for (int k = 0; k < from.length; k++) {
          if (from[k] != IdIndex.ABSENT && to[k] != IdIndex.ABSENT) {
            built.visit(from[k], formats.get(list).earlier ? to[k] : ~to[k], 0, 0);
          }
        }
      }
    }
    return built.build(rows.size()).pairs();
  }

  private static int[] positions(Batch chunk, Role role, IdIndex known) {
    PackedIds.Coded ends = chunk.ids().get(role.ordinal()).coded();
    int[] found =
        Arrays.stream(ends.distinct().unpacked())
            .mapToInt(id -> known.numberOf(Ids.textOf(id)))
            .toArray();
    return Arrays.stream(ends.codes()).map(code -> found[code]).toArray();
  }
}
