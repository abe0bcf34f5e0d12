package io.temperedot.internal.read;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.Standardization;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataType;

/**
 * A problem as read, whose longer side stays on the executors.
 *
 * @param frame the problem with no points on that side
 * @param scaling of the coordinates of both sides, if that is asked for. None is applied yet
 */
public record LongSide(Loaded frame, Shape shape, Shards shards, Optional<Standardization> scaling)
    implements Reading {

  /**
   * The longer side.
   *
   * @param rows one shard in each partition, valid until the workers are closed
   * @param firsts how many rows the shards before each have
   */
  public record Shards(JavaRDD<LongRows> rows, long[] firsts) {}

  /** What all shards have in common. */
  public record Shape(Role role, long size, DataType idType, boolean weighted)
      implements Serializable {

    /** One shard as a problem with no points on the other side, and no costs. */
    public Loaded of(LongRows rows) {
      double[] weights =
          weighted ? rows.weights() : Vectors.filled(rows.size(), 1.0 / (double) size);
      SidePoints own =
          new SidePoints(
              "",
              rows.ids(idType),
              weights,
              new Loaded.Amounts(weighted, rows.bounds()),
              new double[0],
              new double[0][],
              Optional.empty());
      Costs none = new Costs.Points(new double[0][], new double[0][], Metric.SQEUCLIDEAN);
      return Loaded.of(beside(own, empty(), none), false, new Remarks());
    }

    /** The side with none of its rows. */
    SidePoints empty() {
      return new SidePoints(
          "",
          new Ids.Listed(new Object[0], idType),
          new double[0],
          new Loaded.Amounts(weighted, new double[0][]),
          new double[0],
          new double[0][],
          Optional.empty());
    }

    AlignedCosts beside(SidePoints longer, SidePoints shorter, Costs costs) {
      return role == Role.SOURCE
          ? new AlignedCosts(longer, shorter, costs)
          : new AlignedCosts(shorter, longer, costs);
    }
  }

  /** The same with other ids for the longer side, for a message about some of its points. */
  public Loaded naming(Problem problem, Ids some) {
    Ids sources = shape.role == Role.SOURCE ? some : frame.sourceIds();
    Ids targets = shape.role == Role.TARGET ? some : frame.targetIds();
    return new Loaded(
        new Problem(
            problem.sourceWeights(),
            problem.targetWeights(),
            problem.costs(),
            sources::text,
            targets::text,
            problem.constraints()),
        sources,
        targets,
        frame.notes(),
        frame.warnings());
  }
}
