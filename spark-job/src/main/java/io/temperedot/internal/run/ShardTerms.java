package io.temperedot.internal.run;

import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.cost.Standardization;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.LopsidedProblem;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.LongRows;
import io.temperedot.internal.read.LongSide;
import io.temperedot.internal.read.column.Role;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Puts the shards of a longer side under a run's terms, in tasks.
 *
 * @param scaling null if the coordinates count as they are
 * @param metric null beside an edge list
 */
record ShardTerms(
    LongSide.Shape shape, Terms terms, @Nullable Standardization scaling, @Nullable Metric metric)
    implements Serializable {

  /** One shard as a problem with no points on the other side. */
  Loaded loaded(LongRows rows) {
    Loaded given = shape.of(rows);
    return given.with(terms.apply(given, saidByTheDriver -> {}));
  }

  /** The coordinates as they were given; none beside an edge list. */
  double[][] points(LongRows rows) {
    return metric == null ? new double[0][] : rows.points();
  }

  /** One shard as the solver takes it. */
  LopsidedProblem.Rows forSolver(int number, LongRows rows) {
    Problem problem = loaded(rows).problem();
    boolean sources = shape.role() == Role.SOURCE;
    Constraints constraints = problem.constraints();
    return new ForSolver(
        number,
        sources ? problem.sourceWeights() : problem.targetWeights(),
        (sources ? constraints.sources() : constraints.targets()).orElse(null),
        rows,
        this);
  }

  private record ForSolver(
      int number,
      double[] weights,
      Constraints.@Nullable Bounds limits,
      LongRows rows,
      ShardTerms under)
      implements LopsidedProblem.Rows {

    @Override
    public Optional<Constraints.Bounds> bounds() {
      return Optional.ofNullable(limits);
    }

    @Override
    public double[][] points() {
      return under.scaling == null || under.metric == null
          ? under.points(rows)
          : Terms.scaled(rows.points(), under.scaling, under.metric);
    }

    @Override
    public SparseCosts pairs() {
      return rows.pairs();
    }

    @Override
    public long bytes() {
      return rows.bytes();
    }
  }
}
