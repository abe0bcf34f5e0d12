package io.temperedot.internal.verify;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.read.Ids;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.StoredRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Checks the simplex's proof against all pairs of the inputs. Potentials whose sum exceeds no cost
 * give a lower bound on every plan, so a plan that meets that bound is optimal.
 */
public final class Optimality {
  /** The cost and the bound must agree to this share of the cost. */
  private static final double AGREEMENT = 1e-9;

  /** Or to this share of the bound's terms, if the cost is next to 0. */
  private static final double ROUNDING = 1e-14;

  private final StoredRows stored;
  private final Claims claims;
  private final Loaded loaded;
  private final List<String> faults = new ArrayList<>();

  /** A side as the result has it, by the inputs' positions. */
  private record Points(
      StoredRows.Positions ids, double[] weights, double[] potentials, boolean capacity) {
    /** A point's term of the bound: the least that its potential can pay for an allowed sum. */
    double term(int k, double lowered) {
      double potential = potentials[k] - lowered;
      return weights[k] == 0 ? 0 : weights[k] * (capacity ? Math.min(0, potential) : potential);
    }
  }

  private Optimality(StoredRows stored, Loaded loaded) {
    this.stored = stored;
    this.loaded = loaded;
    claims = new Claims(stored.result().summary());
  }

  /** What is off, a sentence each. */
  public static List<String> faults(StoredRows stored, Loaded loaded, Workers workers) {
    Optimality check = new Optimality(stored, loaded);
    Points sources = check.points("source", loaded.sourceIds());
    Points targets = check.points("target", loaded.targetIds());
    if (check.faults.isEmpty()) {
      check.prove(sources, targets, workers);
    }
    return check.faults;
  }

  private Points points(String side, Ids ids) {
    StoredRows.Positions positions = new StoredRows.Positions(new IdColumn(ids));
    double[] weights = stored.column(side + "s", "weight", positions);
    double[] potentials = stored.column(side + "s", "potential", positions);
    if (ids.size() != claims.figure(side + "s") || Arrays.stream(weights).anyMatch(Double::isNaN)) {
      fault(
          "The inputs have other %ss than the result. Give the ones that it was solved from.",
          side);
    }
    Arrays.setAll(potentials, k -> weights[k] > 0 ? potentials[k] : Double.NEGATIVE_INFINITY);
    return new Points(positions, weights, potentials, claims.flag(side + "-capacity"));
  }

  private void prove(Points sources, Points targets, Workers workers) {
    Costs costs = loaded.problem().costs();
    boolean transposed = costs instanceof Costs.Stored matrix && matrix.transposed();
    Points rows = transposed ? targets : sources;
    Points columns = transposed ? sources : targets;
    LinkList.Builder built = new LinkList.Builder();
    stored.forEach(
        "plan",
        link ->
            built.visit(
                rows.ids.of(link, transposed ? "target" : "source"),
                columns.ids.of(link, transposed ? "source" : "target"),
                link.getDouble("cost", 0),
                link.getDouble("mass", 0)));
    LinkList links = built.build(rows.weights.length);
    Strips<CostStrip> strips =
        costs instanceof Costs.Stored matrix
            ? matrix.strips()
            : PointCosts.strips((Costs.Points) costs, workers);
    AllPairs found = AllPairs.of(strips, rows.potentials, columns.potentials, links);
    if (found.strangers > 0) {
      fault("%d links are forbidden in the inputs, or have another cost there.", found.strangers);
    }

    double[] violations = found.violations();
    double[] terms =
        DoubleStream.concat(
                IntStream.range(0, violations.length).mapToDouble(i -> rows.term(i, violations[i])),
                IntStream.range(0, columns.weights.length).mapToDouble(j -> columns.term(j, 0)))
            .toArray();
    double[] paid = Vectors.of(links.size(), k -> links.masses()[k] * links.pairs().values()[k]);
    double unit = Arrays.stream(sources.weights).sum();
    double bound = Arrays.stream(terms).sum() / unit;
    double cost = Arrays.stream(paid).sum() / unit;
    double slack = (AGREEMENT * size(paid) + ROUNDING * size(terms)) / unit;
    if (!(Math.abs(cost - bound) <= slack)) {
      fault(
          "The potentials prove only that no plan costs less than %s, and this one costs %s.%s",
          bound, cost, worstPair(found, transposed));
    } else if (!(Math.abs(claims.figure("cost_lower_bound") - bound) <= slack)) {
      fault(
          "The summary gives cost_lower_bound as %s, but the potentials give %s.",
          claims.figure("cost_lower_bound"), bound);
    }
  }

  private String worstPair(AllPairs found, boolean transposed) {
    return found.worst == 0
        ? ""
        : String.format(
            Locale.ROOT,
            " From source '%s' to target '%s' they exceed the cost by %.3g.",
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
