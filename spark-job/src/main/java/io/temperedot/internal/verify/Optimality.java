package io.temperedot.internal.verify;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.SideTraits;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.Shuffle;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.shard.Shards;
import io.temperedot.internal.read.side.SideFormat;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Checks the simplex's proof for one problem, against all pairs of its inputs. Potentials whose sum
 * exceeds no cost give a lower bound on every plan, so a plan that meets that bound is optimal. A
 * side that is in shards is checked part by part, on the executors.
 */
final class Optimality {
  /** The cost and the bound must agree to this share of the cost. */
  private static final double AGREEMENT = 1e-9;

  /** Or to this share of the bound's terms, if the cost is next to 0. */
  private static final double ROUNDING = 1e-14;

  /** Totals that are not whole may be made equal, if they differ by no more than this share. */
  private static final double SAME_TOTAL = 1.001e-6;

  private static final int ROWS_PER_TASK = 1 << 18;

  private final Claims claims;
  private final Posed posed;
  private final List<Parts<Batch>> stored = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();

  /**
   * What some rows of the costs show. Those of all rows add up.
   *
   * @param paid by the links, and then the sum of the sizes of that
   * @param moved the mass on pairs that an earlier plan lacks
   * @param pair the one with the most negative reduced cost, in words
   */
  private record Findings(
      StoredSide.Totals rows,
      AllPairs pairs,
      double paid,
      double paidSize,
      double moved,
      String pair,
      PricedLimits.@Nullable Sums limits)
      implements Serializable {
    Findings plus(Findings more) {
      String worse = more.pairs.worst < pairs.worst ? more.pair : pair;
      pairs.addAll(more.pairs);
      if (limits != null && more.limits != null) {
        limits.addAll(more.limits);
      }
      return new Findings(
          rows.plus(more.rows),
          pairs,
          paid + more.paid,
          paidSize + more.paidSize,
          moved + more.moved,
          worse,
          limits);
    }
  }

  /** All that the check of some rows needs beside those rows. */
  private record Columns(
      StoredSide side,
      double[][] traits,
      Terms terms,
      CostRule rule,
      Claims claims,
      double price,
      double beyond,
      @Nullable PricedLimits limits)
      implements Serializable {
    /** Of a matching 1, unless the rule has its own. */
    PairMax most() {
      return terms.matching() && !rule.most().isSet() ? PairMax.of(1) : rule.most();
    }

    /** Nothing, if the result has other points than the rows. */
    List<Findings> check(
        SidePoints given,
        double[][] ofRows,
        List<Batch> points,
        List<Batch> plan,
        Strips<CostStrip> costs) {
      StoredSide rows = new StoredSide(side.role.other(), given, points, terms, claims, price);
      if (!rows.complete) {
        return List.of();
      }
      LinkList.Builder built = new LinkList.Builder();
      PairRules pairs = terms.rules().countsMoves() ? terms.rule().pairs() : null;
      double moved = 0;
      for (Batch links : plan) {
        double[] values = links.number("cost");
        double[] masses = links.number("mass");
        for (int k = 0; k < links.size(); k++) {
          int i = rows.position(links, rows.role.ordinal(), k);
          int j = side.position(links, side.role.ordinal(), k);
          boolean isNew = pairs != null && !pairs.isListed(ofRows[i], traits[j]);
          moved += isNew ? masses[k] : 0;
          built.visit(
              i, j, claims.sign() * values[k] + (isNew ? terms.rules().moveCost() : 0), masses[k]);
        }
      }
      LinkList links = built.build(given.size());
      AllPairs found =
          AllPairs.of(
              costs,
              new AllPairs.Claim(
                  rows.potentials(),
                  side.potentials(),
                  links,
                  most(),
                  Vectors.of(given.size(), i -> Math.min(beyond, rows.most(i))),
                  rows.bottleneck(),
                  side.bottleneck()));
      // Where pairs have a limit, a violation lowers the bound once. Elsewhere it lowers its
      // row.
      StoredSide.Totals totals =
          rows.totals(
              most().isSet() ? new double[0] : found.violations(), found.rowContacts, beyond);
      double[] paid = Vectors.of(links.size(), k -> links.masses()[k] * links.pairs().values()[k]);
      String row = "%s '%s'".formatted(rows.role, rows.ids.text(found.worstRow));
      String column = "%s '%s'".formatted(side.role, side.ids.text(found.worstColumn));
      String pair = rows.role == Role.SOURCE ? row + " to " + column : column + " to " + row;
      return List.of(
          new Findings(
              totals,
              found.withoutRows(),
              Arrays.stream(paid).sum(),
              Arrays.stream(paid).map(Math::abs).sum(),
              moved,
              pair,
              limits == null ? null : limits.sums(given, rows, links, costs)));
    }
  }

  private Optimality(Claims claims, Posed posed, List<Parts<Batch>> tables) {
    this.claims = claims;
    this.posed = posed;
    for (StoredTable table : StoredTable.values()) {
      Parts<Batch> parts = tables.get(table.ordinal());
      Optional<Role> longer = posed.loaded().shards().map(Shards::role);
      if (longer.isPresent()
          && (table == StoredTable.PLAN || table.ordinal() == longer.get().ordinal())) {
        stored.add(parts);
      } else {
        List<Batch> here = new ArrayList<>();
        parts.gather("read the result", 64 * claims.summary().path("nonzeros").asLong(), here::add);
        stored.add(new Parts.Here<>(here));
      }
    }
  }

  /**
   * What is off, a sentence each. The sums and the bounds are known to hold.
   *
   * @param tables the problem's rows of each {@link StoredTable}
   */
  static List<String> faults(
      Claims claims, Posed posed, List<Parts<Batch>> tables, Workers workers) {
    Optimality check = new Optimality(claims, posed, tables);
    check.prove(workers);
    return check.faults;
  }

  /** A figure of this problem: its group's, or else the summary's. */
  private double figure(String name) {
    return here(StoredTable.GROUPS.ordinal()).stream()
        .mapToDouble(row -> row.number(name)[0])
        .findFirst()
        .orElse(claims.figure(name));
  }

  private List<Batch> here(int table) {
    return ((Parts.Here<Batch>) stored.get(table)).parts();
  }

  private double total(StoredTable table, String column) {
    return stored
        .get(table.ordinal())
        .sum("add up the result", rows -> Arrays.stream(rows.number(column)).sum());
  }

  private void prove(Workers workers) {
    Loaded loaded = posed.loaded();
    Costs costs =
        posed.problem().costs() instanceof Costs.Stored matrix
                && claims.isPriced()
                && posed.lacking().isEmpty()
            ? matrix.bySources(loaded.sources().size(), workers)
            : posed.problem().costs();
    Role ofRows =
        loaded
            .shards()
            .map(Shards::role)
            .orElse(
                costs instanceof Costs.Stored matrix && matrix.transposed()
                    ? Role.TARGET
                    : Role.SOURCE);
    ofRows = posed.lacking().orElse(ofRows);
    Role ofColumns = ofRows.other();
    double price = claims.sign() * figure("price");
    StoredSide side =
        new StoredSide(
            ofColumns,
            loaded.side(ofColumns),
            here(ofColumns.ordinal()),
            posed.terms(),
            claims,
            price);
    if (!side.complete || posed.lacking().isPresent()) {
      checkPoints(side.complete, ofColumns);
      checkPoints(!side.complete || here(ofRows.ordinal()).isEmpty(), ofRows);
      return;
    }
    double unit = total(StoredTable.SOURCES, "weight");
    Optional<PricedLimits> limits =
        claims.isPriced()
            ? PricedLimits.of(posed, side, budgets(), price, falling())
            : Optional.empty();
    if (claims.isPriced() && limits.isEmpty()) {
      fault(
          "The inputs give other budgets than budgets/ has. Give the ones that it was solved from.");
      return;
    }
    Columns columns =
        new Columns(
            side,
            costs.traits().of(ofColumns == Role.TARGET),
            posed.terms(),
            posed.problem().constraints().rule(),
            claims,
            price,
            2 * total(StoredTable.PLAN, "mass") + unit,
            limits.orElse(null));
    List<Findings> found;
    if (loaded.shards().isPresent()) {
      found = inShards(loaded.shards().get(), columns, (SparkWorkers) workers);
    } else {
      try (Strips<CostStrip> strips = costs.under(columns.rule, workers)) {
        found =
            columns.check(
                loaded.side(ofRows),
                costs.traits().of(ofRows == Role.TARGET),
                here(ofRows.ordinal()),
                here(StoredTable.PLAN.ordinal()),
                strips);
      }
    }
    checkPoints(!found.isEmpty(), ofRows);
    found.forEach(all -> judge(all, columns, unit));
  }

  private Batch budgets() {
    return Batch.joined(here(StoredTable.BUDGETS.ordinal()));
  }

  /** Where as few as possible stay unmatched, the highest potential is the price of that. */
  private double falling() {
    double sign = claims.sign();
    return !claims.isFewest()
        ? claims.option("unmatched", Double.POSITIVE_INFINITY)
        : stored
            .get(StoredTable.SOURCES.ordinal())
            .reduce(
                "find the highest potential",
                rows ->
                    Arrays.stream(rows.number("potential"))
                        .map(f -> sign * f)
                        .filter(f -> f > 0)
                        .max()
                        .orElse(0),
                Math::max);
  }

  /** Brings each point of the shards together with its rows of the result, in one shuffle. */
  private List<Findings> inShards(Shards longer, Columns columns, SparkWorkers workers) {
    int role = longer.role().ordinal();
    int tasks = workers.tasks(longer.size() / ROWS_PER_TASK);
    List<JavaRDD<Batch>> tables =
        Stream.of(
                longer.shards().map(Shards.Part::rows),
                stored.get(role),
                stored.get(StoredTable.PLAN.ordinal()))
            .map(parts -> parts.rdd(workers))
            .toList();
    Shared<Columns> shared = workers.share(columns);
    Shared<double[][]> others =
        workers.share(posed.scaling().apply(posed.loaded().side(longer.role().other()).points()));
    ShardCheck check =
        new ShardCheck(
            shared, others, posed.scaling(), posed.traits(), longer.format(), longer.size());
    JavaRDD<List<List<Batch>>> met =
        Shuffle.of(tables, tasks, Shuffle.byId(tasks, 0, 0, role))
            .filter(own -> !own.get(0).isEmpty() || !own.get(1).isEmpty());
    Parts.Merger<List<Findings>> adding =
        (some, more) ->
            some.isEmpty() || more.isEmpty() ? List.of() : List.of(some.get(0).plus(more.get(0)));
    return new Parts.Spread<>(workers, met).reduce("check the proof", check, adding);
  }

  /** Checks the rows that met in one task: those of the shards, of their table and of the plan. */
  private record ShardCheck(
      Shared<Columns> columns,
      Shared<double[][]> others,
      Posed.Scaling scaling,
      SideTraits traits,
      SideFormat format,
      long size)
      implements Parts.Mapper<List<List<Batch>>, List<Findings>> {
    @Override
    public List<Findings> apply(List<List<Batch>> own) {
      Batch rows = Batch.joined(own.get(0));
      SidePoints given = new Shards.Part(0, 0, rows, format, size).side();
      Costs costs =
          given.points().length == 0
              ? new Costs.Stored(new Threads(1).of(List.<CostStrip>of(rows.pairs())), false)
              : new Costs.Points(scaling.apply(given.points()), others.get(), scaling.metric());
      double[][] ofRows = traits.of(columns.get().side.role.other(), given);
      costs = costs.with(new Costs.Traits(ofRows, columns.get().traits));
      try (Strips<CostStrip> strips = costs.under(columns.get().rule, new Threads(1))) {
        return columns.get().check(given, ofRows, own.get(1), own.get(2), strips);
      }
    }
  }

  private void checkPoints(boolean same, Role role) {
    if (!same) {
      fault(
          "The inputs have other %ss than the result. Give the ones that it was solved from.",
          role);
    }
  }

  private void judge(Findings found, Columns columns, double unit) {
    StoredSide.Totals others =
        columns.side.totals(new double[0], found.pairs.columnContacts, columns.beyond);
    checkAmounts(found.rows, columns.side.role.other());
    checkAmounts(others, columns.side.role);
    if (found.pairs.strangers > 0) {
      fault(
          "%d links are forbidden in the inputs, or have another cost there.",
          found.pairs.strangers);
    }
    if (found.pairs.overfull > 0) {
      fault("%d links carry more than their pair may.", found.pairs.overfull);
    }
    StoredSide.Totals both = found.rows.plus(others);
    double fees = found.moved > 0 ? found.moved * posed.terms().rules().moveCost() : 0;
    if (columns.limits != null && found.limits != null) {
      judgeLimits(columns.limits, found.limits, columns.side, fees, unit);
      return;
    }
    boolean matching = claims.isOf("match");
    // The bottleneck's minima exceed what its partners can take, so at least that much is
    // unmatched.
    double must = Math.max(0, both.needed() - both.room());
    if (claims.isFewest()
        && !(both.unmatched()
            <= must + (matching ? 0 : claims.figure("tolerance") * both.least()))) {
      fault(
          "%s units are unmatched, but the bottleneck proves only that %s must be.",
          both.unmatched(), must);
    }
    boolean limited = columns.most().isSet();
    double gain = limited ? found.pairs.gain : 0;
    double slack =
        (AGREEMENT * found.paidSize
                + ROUNDING
                    * (both.size()
                        - gain
                        + Math.min(both.largest(), found.paidSize / AGREEMENT + 1)
                            * columns.beyond))
            / unit;
    if (posed.terms().rules().countsMoves()
        && !(Math.abs(figure("moved") - found.moved) <= AGREEMENT * columns.beyond)) {
      fault(
          "The result gives moved as %s, but %s is on pairs that --previous lacks.",
          figure("moved"), found.moved);
    }
    double bound = claims.sign() * (both.terms() + gain - fees) / unit;
    double cost = claims.sign() * (found.paid - fees) / unit;
    if (!(Math.abs(cost - bound) <= slack)) {
      String worst =
          limited || found.pairs.worst == 0
              ? ""
              : String.format(
                  Locale.ROOT, " From %s they are off by %.3g.", found.pair, -found.pairs.worst);
      fault(
          "The potentials prove only that no plan is better than %s, and this one has %s.%s",
          bound, cost, worst);
    } else if (!(Math.abs(figure("cost_lower_bound") - bound) <= slack)) {
      fault(
          "The result gives cost_lower_bound as %s, but the potentials give %s.",
          figure("cost_lower_bound"), bound);
    }
  }

  /** Such a plan need not reach its bound, but the prices must prove that bound. */
  private void judgeLimits(
      PricedLimits limits, PricedLimits.Sums sums, StoredSide targets, double fees, double unit) {
    double tolerance = claims.isOf("match") ? 0 : claims.figure("tolerance");
    faults.addAll(
        limits.faults(sums, targets.ids, targets.loads(), budgets().number("used"), tolerance));
    double penalty =
        !claims.has("unmatched")
            ? 0
            : limits.falling()
                * stored
                    .get(StoredTable.SOURCES.ordinal())
                    .sum(
                        "add up the unmatched",
                        rows ->
                            Vectors.sum(
                                rows.size(),
                                k -> Math.max(0, rows.number("min")[k] - rows.number("mass")[k])));
    double[] worth = limits.worth();
    double bound = (sums.cheapest - worth[0] - penalty - fees) / unit;
    double slack = (AGREEMENT + tolerance) * (sums.size + worth[1] + penalty) / unit;
    if (claims.sign() * figure("cost_lower_bound") > bound + slack) {
      fault(
          "The result gives cost_lower_bound as %s, but its prices prove only %s.",
          figure("cost_lower_bound"), claims.sign() * bound);
    }
  }

  /** A result has the weights and bounds of its inputs, or under --normalize a multiple of them. */
  private void checkAmounts(StoredSide.Totals side, Role role) {
    double lowest = side.scales()[0];
    double highest = side.scales()[1];
    double allowed = side.whole() ? ROUNDING : SAME_TOTAL;
    boolean scaled =
        claims.flag("normalize")
            ? highest <= lowest * (1 + AGREEMENT)
            : lowest >= 1 - allowed && highest <= 1 + allowed;
    if (!scaled) {
      fault(
          "The inputs give the %ss other weights or bounds than the result. Give the ones that it was solved from.",
          role);
    }
  }

  private void fault(String format, Object... arguments) {
    faults.add(String.format(Locale.ROOT, format, arguments));
  }
}
