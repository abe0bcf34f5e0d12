package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Cloud;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.PackedPoints;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A lopsided problem turned into shards and columns.
 *
 * @param layout of the outline. Its axis of rows is empty
 */
public record ShardLayout(Sharded sharded, Layout layout, Census ofRows) implements AutoCloseable {

  /** Reads the rows twice: for their totals, and to give each its condition. */
  public static ShardLayout of(LopsidedProblem problem, Settings settings, Workers workers) {
    Problem frame = problem.frame();
    Constraints constraints = frame.constraints();
    boolean transposed = problem.transposed();
    Census ofRows =
        problem
            .rows()
            .reduce(
                "count",
                Pass.<LopsidedProblem.Rows, Census>listing(
                    rows -> Census.of(rows.weights(), rows.bounds(), settings)))
            .stream()
            .reduce(Census::plus)
            .orElseThrow();
    Census senders =
        transposed ? Census.of(frame.sourceWeights(), constraints.sources(), settings) : ofRows;
    Census receivers =
        transposed ? ofRows : Census.of(frame.targetWeights(), constraints.targets(), settings);
    Demands demands = Demands.of(frame, settings, senders, receivers);
    Marginal given = transposed ? demands.sources() : demands.targets();

    Axis columns = Axis.asGiven(given);
    Optional<Cloud> cloud = Optional.empty();

    if (frame.costs() instanceof Costs.Points points) {

      Cloud all = points.cloud(!transposed, constraints.rule());
      columns = Axis.forSparse(all, given, demands.mergesRepeats());
      cloud = Optional.of(all.select(columns.firsts()));
    }
    Conditioning conditioning =
        new Conditioning(
            constraints.withoutBounds(),
            settings,
            senders,
            receivers,
            transposed,
            frame.costs().traits().residentOn(workers, !transposed),
            cloud.map(workers::resident).orElse(null));
    Sharded sharded =
        Sharded.of(
            problem.rows().map("shards", conditioning),
            columns.ofGroups(),
            columns.repeats(),
            cloud,
            demands.units(),
            demands.pairLimit());
    Axis none = Axis.asGiven(transposed ? demands.targets() : demands.sources());
    return new ShardLayout(
        sharded,
        new Layout(sharded.outline(), none, columns, transposed, demands, constraints.rule()),
        ofRows);
  }

  /** Gives rows their conditions and their costs. */
  private record Conditioning(
      Constraints.Form constraints,
      Settings settings,
      Census senders,
      Census receivers,
      boolean transposed,
      Workers.Resident<double[][]> columnTraits,
      Workers.@Nullable Resident<Cloud> columns)
      implements Strips.Mapper<LopsidedProblem.Rows, Shard> {

    @Override
    public Shard apply(LopsidedProblem.Rows rows) {
      double[] weights = rows.weights();
      double[] none = {};
      Problem part =
          new Problem(
                  transposed ? none : weights,
                  transposed ? weights : none,
                  new Costs.Points(new double[0][], new double[0][], Metric.SQEUCLIDEAN))
              .with(constraints.with(transposed, rows.bounds()));
      Demands demands = Demands.of(part, settings, senders, receivers);
      return new Shard(
          rows.number(),
          transposed ? demands.targets() : demands.sources(),
          transposed ? demands.targetWeights() : demands.sourceWeights(),
          columns == null
              ? constraints.rule().on(rows.pairs(), rows.traits(), columnTraits)
              : PackedPoints.of(rows.points(), rows.traits(), columns));
    }
  }

  /** The same points under other conditions. */
  public ShardLayout with(Sharded other, Marginal givenColumns) {
    Axis columns = new Axis(givenColumns, layout.columns().members(), layout.columns().starts());
    return new ShardLayout(
        other,
        new Layout(
            other.outline(),
            layout.rows(),
            columns,
            layout.transposed(),
            layout.demands(),
            layout.rule()),
        ofRows);
  }

  @Override
  public void close() {
    sharded.close();
  }
}
