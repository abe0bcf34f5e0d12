package io.temperedot.internal.verify;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Checks the simplex's proof for one problem, against all pairs of its inputs. Potentials whose sum
 * exceeds no cost give a lower bound on every plan, so a plan that meets that bound is optimal.
 */
final class Optimality {
  /** The cost and the bound must agree to this share of the cost. */
  private static final double AGREEMENT = 1e-9;

  /** Or to this share of the bound's terms, if the cost is next to 0. */
  private static final double ROUNDING = 1e-14;

  private final Claims claims;
  private final Loaded loaded;
  private final List<StoredRow> stored;
  private final double price;
  private final List<String> faults = new ArrayList<>();

  /** A side as the result has it, by the inputs' positions. */
  private final class Points {
    final Role role;
    final Map<String, Integer> positions = new HashMap<>();
    final StoredRow[] rows;

    /** What a unit costs by which a sum is under its minimum; +∞ if none may be. */
    final double falling;

    /** What a unit earns towards a set amount. */
    final double earning;

    Points(Role role, StoredRow.Kind kind) {
      this.role = role;
      Ids ids = loaded.ids(role);
      IntStream.range(0, ids.size()).forEach(k -> positions.put(ids.text(k), k));
      rows = new StoredRow[ids.size()];
      List<StoredRow> own = stored.stream().filter(row -> row.kind() == kind).toList();
      own.stream()
          .filter(row -> positions.containsKey(row.ids().get(0)))
          .forEach(row -> rows[position(row.ids().get(0))] = row);
      if (own.size() != rows.length || Arrays.stream(rows).anyMatch(Objects::isNull)) {
        fault(
            "The inputs have other %ss than the result. Give the ones that it was solved from.",
            role);
      }
      boolean source = role == Role.SOURCE;
      double given = claims.isFewest() ? price : claims.option("unmatched", Double.NaN);
      falling = source && !Double.isNaN(given) ? given : Double.POSITIVE_INFINITY;
      earning = source && claims.has("mass") ? price : 0;
    }

    int position(String id) {
      return Objects.requireNonNull(positions.get(id));
    }

    double least(int k) {
      double least = rows[k].number("min");
      return Double.isNaN(least)
          ? claims.flag(role + "-capacity") ? 0 : rows[k].number("weight")
          : least;
    }

    double most(int k) {
      return rows[k].number(Double.isNaN(rows[k].number("max")) ? "weight" : "max");
    }

    double[] potentials() {
      return Vectors.of(
          rows.length,
          k ->
              most(k) > 0 ? claims.sign() * rows[k].number("potential") : Double.NEGATIVE_INFINITY);
    }

    boolean[] bottleneck() {
      boolean[] marked = new boolean[role == Role.SOURCE && claims.isFewest() ? rows.length : 0];
      IntStream.range(0, marked.length).forEach(k -> marked[k] = rows[k].number("bottleneck") > 0);
      return marked;
    }

    /** What a sum pays beside the costs of its pairs. */
    double penalty(int k, double sum) {
      return (sum < least(k) && Double.isFinite(falling) ? falling * (least(k) - sum) : 0)
          - earning * sum;
    }

    /**
     * A point's term of the bound: the least that any allowed sum pays at a potential, less what
     * its own sum pays in penalties. A missing maximum is put well beyond the whole plan, which by
     * convexity proves as much.
     */
    double term(int k, double potential, double beyond) {
      if (most(k) == 0) {
        return 0;
      }
      return DoubleStream.of(
                  Double.isFinite(falling) ? 0 : least(k), least(k), Math.min(most(k), beyond))
              .map(sum -> potential * sum + penalty(k, sum))
              .min()
              .orElseThrow()
          - penalty(k, rows[k].number("mass"));
    }
  }

  private Optimality(Claims claims, Loaded loaded, List<StoredRow> stored) {
    this.claims = claims;
    this.loaded = loaded;
    this.stored = stored;
    price = claims.sign() * figure("price");
  }

  /** What is off, a sentence each. The sums and the bounds are known to hold. */
  static List<String> faults(
      Claims claims, Loaded loaded, List<StoredRow> stored, Workers workers) {
    Optimality check = new Optimality(claims, loaded, stored);
    Points sources = check.new Points(Role.SOURCE, StoredRow.Kind.SOURCES);
    Points targets = check.new Points(Role.TARGET, StoredRow.Kind.TARGETS);
    if (check.faults.isEmpty() && sources.rows.length > 0 && targets.rows.length > 0) {
      check.prove(sources, targets, workers);
    }
    return check.faults;
  }

  /** A figure of this problem: its group's, or else the summary's. */
  private double figure(String name) {
    return stored.stream()
        .filter(row -> row.kind() == StoredRow.Kind.GROUPS)
        .mapToDouble(row -> row.number(name))
        .findFirst()
        .orElse(claims.figure(name));
  }

  private void prove(Points sources, Points targets, Workers workers) {
    Costs costs = loaded.problem().costs();
    boolean transposed = costs instanceof Costs.Stored matrix && matrix.transposed();
    Points rows = transposed ? targets : sources;
    Points columns = transposed ? sources : targets;
    LinkList links = links(rows, columns);
    double[] f = rows.potentials();
    double[] g = columns.potentials();
    AllPairs.Claim claim =
        new AllPairs.Claim(
            loaded.problem().constraints().rule(),
            f,
            g,
            links.pairs(),
            rows.bottleneck(),
            columns.bottleneck());
    AllPairs found =
        AllPairs.of(
            costs instanceof Costs.Stored matrix
                ? matrix.strips()
                : PointCosts.strips((Costs.Points) costs, workers),
            claim);
    if (found.strangers > 0) {
      fault("%d links are forbidden in the inputs, or have another cost there.", found.strangers);
    }
    if (claims.isFewest()) {
      checkFewest(sources, targets, transposed ? found.rowContacts : found.columnContacts);
    }

    // Where a pair carries at most 1, a violation lowers the bound once. Elsewhere it lowers its
    // row.
    boolean matching = claims.isOf("match");
    double[] lowered = matching ? new double[f.length] : found.violations();
    double beyond =
        2 * Arrays.stream(links.masses()).sum()
            + Arrays.stream(sources.rows).mapToDouble(row -> row.number("weight")).sum();
    double[] terms =
        Stream.of(
                IntStream.range(0, f.length)
                    .mapToDouble(i -> rows.term(i, f[i] - lowered[i], beyond)),
                IntStream.range(0, g.length).mapToDouble(j -> columns.term(j, g[j], beyond)),
                DoubleStream.of(matching ? found.gain : 0))
            .flatMapToDouble(part -> part)
            .toArray();
    double[] paid = Vectors.of(links.size(), k -> links.masses()[k] * links.pairs().values()[k]);
    double unit = Arrays.stream(sources.rows).mapToDouble(row -> row.number("weight")).sum();
    double largest =
        DoubleStream.concat(Arrays.stream(f), Arrays.stream(g))
            .filter(Double::isFinite)
            .map(Math::abs)
            .max()
            .orElse(0);
    double slack =
        (AGREEMENT * size(paid)
                + ROUNDING * (size(terms) + Math.min(largest, size(paid) / AGREEMENT + 1) * beyond))
            / unit;
    double bound = claims.sign() * Arrays.stream(terms).sum() / unit;
    double cost = claims.sign() * Arrays.stream(paid).sum() / unit;
    if (!(Math.abs(cost - bound) <= slack)) {
      fault(
          "The potentials prove only that no plan is better than %s, and this one has %s.%s",
          bound, cost, matching ? "" : worstPair(found, transposed));
    } else if (!(Math.abs(figure("cost_lower_bound") - bound) <= slack)) {
      fault(
          "The result gives cost_lower_bound as %s, but the potentials give %s.",
          figure("cost_lower_bound"), bound);
    }
  }

  private LinkList links(Points rows, Points columns) {
    LinkList.Builder built = new LinkList.Builder();
    stored.stream()
        .filter(row -> row.kind() == StoredRow.Kind.PLAN)
        .forEach(
            link ->
                built.visit(
                    rows.position(link.ids().get(rows.role.ordinal())),
                    columns.position(link.ids().get(columns.role.ordinal())),
                    claims.sign() * link.number("cost"),
                    link.number("mass")));
    return built.build(rows.rows.length);
  }

  /**
   * The bottleneck's minima exceed what its partners can take, so at least that much is unmatched.
   */
  private void checkFewest(Points sources, Points targets, double[] contacts) {
    boolean[] marked = sources.bottleneck();
    double needed = Vectors.sum(marked.length, k -> marked[k] ? sources.least(k) : 0);
    double room =
        Vectors.sum(
            contacts.length,
            k ->
                contacts[k] == 0
                    ? 0
                    : claims.isOf("match")
                        ? Math.min(contacts[k], targets.most(k))
                        : targets.most(k));
    double unmatched =
        Vectors.sum(
            marked.length, k -> Math.max(0, sources.least(k) - sources.rows[k].number("mass")));
    double slack =
        claims.isOf("match")
            ? 0
            : claims.figure("tolerance") * Vectors.sum(marked.length, sources::least);
    if (!(unmatched <= Math.max(0, needed - room) + slack)) {
      fault(
          "%s units are unmatched, but the bottleneck proves only that %s must be.",
          unmatched, Math.max(0, needed - room));
    }
  }

  private String worstPair(AllPairs found, boolean transposed) {
    return found.worst == 0
        ? ""
        : String.format(
            Locale.ROOT,
            " From source '%s' to target '%s' they are off by %.3g.",
            loaded.sourceIds().text(transposed ? found.worstColumn : found.worstRow),
            loaded.targetIds().text(transposed ? found.worstRow : found.worstColumn),
            -found.worst);
  }

  private static double size(double[] terms) {
    return Arrays.stream(terms).map(Math::abs).sum();
  }

  private void fault(String format, Object... arguments) {
    faults.add(String.format(Locale.ROOT, format, arguments));
  }
}
