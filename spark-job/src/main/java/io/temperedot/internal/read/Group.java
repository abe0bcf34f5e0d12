package io.temperedot.internal.read;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.SideBatch;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.SideReader;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Threads;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;

/** The rows of one small group, in the task that solves it. */
public final class Group {
  /**
   * What is the same for all groups.
   *
   * @param tables the names of the sources' table, the targets' and the edge list; empty if absent
   * @param hasIds whether the sources' table and the targets' have a column of ids
   */
  record Layout(List<String> tables, List<Boolean> hasIds, List<DataType> idTypes, Metric metric)
      implements Serializable {}

  static final int EDGES = 2;

  private final GroupKey key;
  private final Layout layout;

  /** The batches that the group's rows of each table are in, and their places there. */
  private final SideBatch[] tables;

  private final int[][] places;

  Group(GroupKey key, Layout layout, SideBatch[] tables, int[][] places) {
    this.key = key;
    this.layout = layout;
    this.tables = tables;
    this.places = places;
  }

  public GroupKey key() {
    return key;
  }

  /** How many rows of a side's table it has. */
  public int rows(Role role) {
    return places[role.ordinal()].length;
  }

  /**
   * The group as a problem. A side on which it has no rows has no points.
   *
   * @throws InvalidInput if its rows do not fit together
   */
  public Loaded load() {
    SidePoints sources = side(Role.SOURCE);
    SidePoints targets = side(Role.TARGET);
    AlignedCosts read =
        layout.tables.get(EDGES).isEmpty()
            ? AlignedCosts.between(sources, targets, layout.metric)
            : new AlignedCosts(sources, targets, edges(sources, targets));
    return Loaded.of(read, false, new Remarks());
  }

  private SidePoints side(Role role) {
    int k = role.ordinal();
    String name = layout.tables.get(k);
    DataType type = layout.idTypes.get(k);
    if (name.isEmpty()) {
      Object[] occurring =
          Arrays.stream(places[EDGES])
              .mapToObj(row -> tables[EDGES].ids()[k][row])
              .distinct()
              .sorted()
              .toArray();
      return SidePoints.of(layout.tables.get(EDGES), new Ids.Listed(occurring, type));
    }
    if (places[k].length == 0) {
      return SidePoints.of(name, new Ids.Listed(new Object[0], type));
    }
    SideBatch rows = tables[k].select(places[k]);
    Ids ids = new Ids.Positions(rows.rows());
    if (layout.hasIds.get(k)) {
      SideReader.faultOfIds(name, "id", rows.ids()[0])
          .ifPresent(
              fault -> {
                throw fault;
              });
      ids = new Ids.Listed(rows.ids()[0], type);
    }
    SidePoints side = SidePoints.of(name, ids, rows, Optional.empty());
    SideReader.check(side);
    return side;
  }

  private Costs edges(SidePoints sources, SidePoints targets) {
    int[] rows = positions(Role.SOURCE, sources);
    int[] columns = positions(Role.TARGET, targets);
    LinkList.Builder byColumn = new LinkList.Builder();
    for (int k = 0; k < rows.length; k++) {
      byColumn.visit(columns[k], rows[k], tables[EDGES].weights()[places[EDGES][k]], 0);
    }
    SparseCosts pairs = byColumn.build(targets.size()).transposed(sources.size()).pairs();
    for (int i = 0; i < pairs.rows(); i++) {
      for (int at = pairs.starts()[i] + 1; at < pairs.starts()[i + 1]; at++) {
        if (pairs.columns()[at] == pairs.columns()[at - 1]) {
          throw new InvalidInput(
              "%s has the pair from %s to %s more than once. Keep one row for each pair.",
              layout.tables.get(EDGES),
              Quoted.value(sources.ids().get(i)),
              Quoted.value(targets.ids().get(pairs.columns()[at])));
        }
      }
    }
    return new Costs.Stored(new Threads(1).of(List.<CostStrip>of(pairs)), false, rows.length);
  }

  private int[] positions(Role role, SidePoints side) {
    IdIndex known = IdIndex.ofText(side.ids());
    return Arrays.stream(places[EDGES])
        .map(
            row -> {
              String id = Ids.textOf(tables[EDGES].ids()[role.ordinal()][row]);
              if (known.numberOf(id) == IdIndex.ABSENT) {
                throw Alignment.unknown(
                    layout.tables.get(EDGES), role, id, side.table(), known, null);
              }
              return known.numberOf(id);
            })
        .toArray();
  }
}
