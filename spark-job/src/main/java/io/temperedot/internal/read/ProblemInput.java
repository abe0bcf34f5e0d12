package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.edge.EdgeInput;
import io.temperedot.internal.read.edge.EdgeList;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.shard.ShardReader;
import io.temperedot.internal.read.shard.Shards;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.ListedPairs;
import io.temperedot.internal.read.side.SideInput;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Threads;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/**
 * The rows of one problem before they are held anywhere: those of the whole tables, or of one
 * group.
 *
 * @param sides the tables that were given
 * @param coordinates their names, where the sources have a column for each
 * @param centres how many targets are to be found, so that none are read; otherwise 0
 */
public record ProblemInput(
    Map<Role, SideInput> sides,
    Optional<EdgeInput> edges,
    Metric metric,
    List<String> coordinates,
    NamedColumns named,
    ListedPairs listed,
    int centres) {
  /**
   * Checks the rows and holds them: here, or the longer side in shards if that is needed and
   * allowed.
   */
  public Loaded load(Needs needs, Remarks remarks) {
    Map<Role, SideInput> unread = new EnumMap<>(Role.class);
    sides.forEach((role, side) -> unread.put(role, side.countedFrom(needs.shardedFrom())));
    Alignment held =
        new Alignment(
            edges.map(list -> list.format().name()).orElse(""), new EnumMap<>(Role.class), remarks);
    if (centres > 0) {
      held.given().put(Role.TARGET, SidePoints.of("the centres", new Ids.Positions(0)));
    }
    collect(unread, held, role -> size(unread, held, role).orElseThrow() < needs.shardedFrom());
    Optional<EdgeList> list = edges.map(EdgeList::parse);
    for (Role longer : needs.shards() ? Role.values() : new Role[0]) {
      long rows =
          longer == Role.TARGET && needs.bySource()
              ? 0
              : rowsIfLong(longer, role -> size(unread, held, role), list);
      if (rows > 0 && !(needs.sorts() && isLine() && Strategy.sortsOnDriver(rows))) {
        collect(unread, held, longer.other()::equals);
        return inShards(longer, Optional.ofNullable(unread.get(longer)), list, held, needs, rows);
      }
    }
    collect(unread, held, role -> true);
    AlignedCosts read =
        list.map(pairs -> pairs.read(held))
            .orElseGet(
                () ->
                    AlignedCosts.between(
                        held.table(Role.SOURCE).orElseThrow(),
                        held.table(Role.TARGET).orElseThrow(),
                        metric));
    read = listed.on(read, remarks);
    return new Loaded(
        read.sources(),
        read.targets(),
        read.costs(),
        Optional.empty(),
        coordinates,
        named,
        remarks);
  }

  private boolean isLine() {
    return coordinates.size() == 1 && metric.exponent() >= 1 && !metric.is(Metric.DOT);
  }

  /** Brings some of the unread tables here. */
  private static void collect(Map<Role, SideInput> unread, Alignment held, Predicate<Role> which) {
    for (Role role : Role.values()) {
      if (unread.containsKey(role) && which.test(role)) {
        held.given().put(role, unread.remove(role).collect());
      }
    }
  }

  /** The size of a side's table, if it has one. */
  private Optional<Long> size(Map<Role, SideInput> unread, Alignment held, Role role) {
    if (role == Role.TARGET && centres > 0) {
      return Optional.of((long) centres);
    }
    return Optional.ofNullable(unread.get(role))
        .map(side -> side.known().rows())
        .or(() -> held.table(role).map(side -> (long) side.size()));
  }

  /** About how many rows a side has if it is to stay in shards, and otherwise 0. */
  private static long rowsIfLong(
      Role longer, Function<Role, Optional<Long>> known, Optional<EdgeList> list) {
    Role shorter = longer.other();
    // Without a table the chunks bound a side's size, which often spares counting.
    long most = known.apply(longer).orElseGet(() -> list.orElseThrow().idCounts(longer).getSum());
    long fewest =
        known.apply(shorter).orElseGet(() -> list.orElseThrow().idCounts(shorter).getMax());
    ToLongFunction<Role> size =
        role -> known.apply(role).orElseGet(() -> list.orElseThrow().countIds(role));
    long rows = fewest > 0 && Strategy.keepsSharded(most, fewest) ? size.applyAsLong(longer) : 0;
    return Strategy.keepsSharded(rows, fewest)
            && Strategy.keepsSharded(rows, size.applyAsLong(shorter))
        ? rows
        : 0;
  }

  private Loaded inShards(
      Role longer,
      Optional<SideInput> table,
      Optional<EdgeList> list,
      Alignment held,
      Needs needs,
      long rows) {
    Parts<?> spread =
        list.<Parts<?>>map(EdgeList::chunks).orElseGet(() -> table.orElseThrow().batches());

    SidePoints shorter =
        list.map(pairs -> pairs.side(longer.other(), held))
            .orElseGet(() -> held.table(longer.other()).orElseThrow());
    ShardReader reader =
        new ShardReader(
            ((Parts.Spread<?>) spread).workers(), longer, needs.covariances(), shorter, listed);
    Shards shards =
        list.map(pairs -> reader.pairs(pairs, table, rows, needs.maximize(), held.remarks()))
            .orElseGet(() -> reader.points(table.orElseThrow(), needs.scaled()));
    shorter =
        listed.opposite(
            shards.shards().map(shard -> shard.rows().marks()), shorter, held.remarks());
    boolean transposed = longer == Role.TARGET;
    SidePoints sources = transposed ? shorter : shards.empty();
    SidePoints targets = transposed ? shards.empty() : shorter;
    Costs costs =
        list.<Costs>map(
                pairs -> new Costs.Stored(new Threads(1).of(List.of()), transposed, pairs.pairs()))
            .orElse(new Costs.Points(sources.points(), targets.points(), metric));
    if (list.isEmpty() && centres == 0) {
      int own = shards.moments().dimensions();
      int other = shorter.points()[0].length;
      AlignedCosts.checkWidths(
          sources.table(), transposed ? other : own, targets.table(), transposed ? own : other);
    }
    return new Loaded(
        sources, targets, costs, Optional.of(shards), coordinates, named, held.remarks());
  }
}
