package io.temperedot.internal.option;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.cost.point.Standardization;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.shard.Shards;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A problem as read, put under a run's terms: on the driver, or in a group's task.
 *
 * @param problem as the solver takes it. A side that stays in shards has no points there
 */
public record Posed(
    Loaded loaded,
    Terms terms,
    Problem problem,
    Scaling scaling,
    SideTraits traits,
    Accounts accounts) {
  private static final int AXES_SHOWN = 20;

  /**
   * Turns coordinates as they are read into those that costs are taken between.
   *
   * @param found null if they count as they are
   */
  public record Scaling(@Nullable Standardization found, Metric metric) implements Serializable {
    /** Refuses a point that the metric can then make nothing of. */
    public double[][] apply(double[][] given) {
      if (found == null) {
        return given;
      }
      double[][] points = found.apply(given);
      if (metric.is(Metric.COSINE)
          && Arrays.stream(points).anyMatch(point -> Arrays.stream(point).allMatch(x -> x == 0))) {
        throw new InvalidInput(
            "A point lies at the mean, so --standardize leaves it no direction for a cosine. Choose another --metric.");
      }
      return points;
    }

    /** Coordinates as they would be read. They must not have been whitened. */
    public double[][] undo(double[][] scaled) {
      return found == null ? scaled : found.undo(scaled);
    }
  }

  /**
   * Checks the bounds, and scales the coordinates.
   *
   * @param remarks hear what the user may not expect
   */
  public static Posed of(Loaded loaded, Terms terms, Remarks remarks) {
    Terms.Asked sent = terms.asked(Role.SOURCE, loaded.sources());
    Terms.Asked received = terms.asked(Role.TARGET, loaded.targets());
    remarkOnAmounts(loaded, terms, remarks);
    Scaling scaling = scaling(loaded, terms, remarks);
    Costs costs =
        loaded.costs() instanceof Costs.Points points
            ? new Costs.Points(
                scaling.apply(points.sources()), scaling.apply(points.targets()), points.metric())
            : loaded.costs();
    SideTraits traits = SideTraits.of(terms.rules(), loaded);
    Costs.Traits held =
        new Costs.Traits(
            traits.of(Role.SOURCE, loaded.sources()), traits.of(Role.TARGET, loaded.targets()));
    Accounts accounts = Accounts.of(terms.spending(), loaded);
    Problem problem =
        new Problem(
            sent.weights(),
            received.weights(),
            costs.with(held),
            loaded.sourceIds()::text,
            loaded.targetIds()::text,
            terms.constraints(sent, received, loaded.named()).with(accounts.budgets(loaded)));
    if (loaded.shards().isPresent()) {
      Role role = loaded.shards().get().role();
      Parts.Spread<Shards.Part> shards = loaded.shards().get().shards();
      JavaRDD<GivenShard> rows =
          shards.rdd().map(shard -> ShardRows.of(shard, terms, role, scaling, traits, accounts));
      problem =
          problem.with(
              new Problem.ShardedSide(role == Role.TARGET, shards.workers().inPlace(rows)));
    }
    return new Posed(loaded, terms, problem, scaling, traits, accounts);
  }

  /** The same terms for another problem. */
  public Posed with(Problem other) {
    return new Posed(loaded, terms, other, scaling, traits, accounts);
  }

  /** These sources, with the points of a barycenter as their targets. */
  public Posed towards(double[][] centres) {
    return of(loaded.towards(centres, 1), terms, new Remarks());
  }

  /**
   * These sources, with the centres of clusters as their targets.
   *
   * @param centres in the sources' own coordinates
   * @param total of the sources' weights
   */
  public Posed towards(double[][] centres, double total, Sizes sizes, boolean unsplit) {
    return of(
        loaded.towards(centres, total / centres.length), terms.with(sizes, unsplit), new Remarks());
  }

  /** The side without any points, if there is one. Only a group can lack a side. */
  public Optional<Role> lacking() {
    return Stream.of(Role.values()).filter(role -> loaded.size(role) == 0).findFirst();
  }

  private record ShardRows(
      Shards.Part shard,
      double[] weights,
      Constraints.@Nullable Bounds limits,
      double[][] given,
      Scaling scaling,
      double[][] traits,
      double[][] amounts)
      implements GivenShard {
    static ShardRows of(
        Shards.Part shard,
        Terms terms,
        Role role,
        Scaling scaling,
        SideTraits traits,
        Accounts accounts) {
      SidePoints side = shard.side();
      Terms.Asked asked = terms.asked(role, side);
      return new ShardRows(
          shard,
          asked.weights(),
          asked.bounds().orElse(null),
          side.points(),
          scaling,
          traits.of(role, side),
          accounts.amounts(role, side));
    }

    @Override
    public int number() {
      return shard.number();
    }

    @Override
    public Optional<Constraints.Bounds> bounds() {
      return Optional.ofNullable(limits);
    }

    @Override
    public double[][] points() {
      return scaling.apply(given);
    }

    @Override
    public SparseCosts pairs() {
      return shard.rows().pairs();
    }

    @Override
    public long bytes() {
      return shard.rows().bytes();
    }
  }

  private static void remarkOnAmounts(Loaded loaded, Terms terms, Remarks remarks) {
    if (!terms.countsRows()
        && (terms.bounds(Role.SOURCE)
            || terms.bounds(Role.TARGET)
            || terms.rules().most(loaded.named()).isSet())
        && !loaded.sources().weighted()) {
      remarks.note(
          "The sources have no weights, so they total 1, and bounds and amounts are shares of that. To count rows, use match.");
    }
    for (Role role : Role.values()) {
      if (terms.study().design().isSet()
          && terms.range(role).given()
          && loaded.side(role).weighted()) {
        remarks.warn(
            "The %ss have weights, which --ratio and --full do not use. Give --weight-column none, and name any coordinates with --features.",
            role);
      } else if (terms.range(role).given()
          && loaded.side(role).weighted()
          && loaded
              .parts(role)
              .collect("check the bounds", side -> terms.discardsWeights(role, side))
              .contains(true)) {
        remarks.warn(
            "The %ss have weights outside their bounds, and only the bounds count. If the weights are not meant, give --weight-column none, and name any coordinates with --features. Otherwise leave out --%1$s-min and --%1$s-max, or name the weights' column there.",
            role);
      }
    }
  }

  private static Scaling scaling(Loaded loaded, Terms terms, Remarks remarks) {
    Metric metric =
        loaded.costs() instanceof Costs.Points points ? points.metric() : Metric.SQEUCLIDEAN;
    if (metric.is(Metric.DOT) && !terms.rule().maximize()) {
      remarks.note(
          "With --metric dot the smallest products are the cheapest. For the largest, add --maximize.");
    }
    if (!terms.scales()
        || !(loaded.costs() instanceof Costs.Points)
        || loaded.size(Role.SOURCE) == 0
        || (loaded.size(Role.TARGET) == 0 && !terms.centring().isAsked())) {
      return new Scaling(null, metric);
    }
    // The side that is here comes first, so the moments of shards are left as they are.
    boolean alone = terms.centring().isAsked();
    Role first = loaded.shards(Role.SOURCE).isPresent() && !alone ? Role.TARGET : Role.SOURCE;
    Moments pooled = loaded.moments(first, terms.whitens());
    if (!alone) {
      pooled.merge(loaded.moments(first.other(), terms.whitens()));
    }
    Standardization found = Standardization.of(pooled, terms.whitens());
    leftOut(found.constant(), "constant", loaded.coordinates(), remarks);
    leftOut(found.collinear(), "collinear with earlier ones", loaded.coordinates(), remarks);
    return new Scaling(found, metric);
  }

  private static void leftOut(int[] axes, String why, List<String> names, Remarks remarks) {
    if (axes.length > 0) {
      String listed =
          Arrays.stream(axes)
              .limit(AXES_SHOWN)
              .mapToObj(
                  axis ->
                      names.isEmpty() ? Integer.toString(axis + 1) : Quoted.value(names.get(axis)))
              .collect(Collectors.joining(", ", "", axes.length > AXES_SHOWN ? ", ..." : ""));
      remarks.note(
          names.isEmpty()
              ? "Left out of the costs as %s: the vector's entries %s, counted from 1."
              : "Left out of the costs as %s: %s.",
          why,
          listed);
    }
  }
}
