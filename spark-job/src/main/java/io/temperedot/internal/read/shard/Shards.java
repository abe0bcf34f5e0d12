package io.temperedot.internal.read.shard;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.SideFormat;
import io.temperedot.internal.read.side.SidePoints;
import java.io.Serializable;
import java.util.List;

/**
 * A longer side that stays on the executors.
 *
 * @param shards one in each partition, valid until the workers are closed
 * @param moments of its coordinates, if it has any
 */
public record Shards(
    Role role, SideFormat format, long size, Parts.Spread<Part> shards, Moments moments) {
  /**
   * One shard.
   *
   * @param first how many rows the shards before it have
   * @param size how many the whole side has
   */
  public record Part(int number, long first, Batch rows, SideFormat format, long size)
      implements Serializable {
    /** Its rows as points, which are unpacked at each call. */
    public SidePoints side() {
      return format.points(rows, ids(), rows.coordinates().points(), size);
    }

    public Ids ids() {
      return new Ids.Packed(rows.ids().get(0), format.idType());
    }
  }

  /** The side with none of its rows, as the driver holds it. */
  public SidePoints empty() {
    return new Part(0, 0, Batch.joined(List.of()), format, size).side();
  }
}
