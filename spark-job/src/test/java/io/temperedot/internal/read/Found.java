package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.read.block.ReadBack;
import io.temperedot.internal.read.id.Ids;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** All that was read, on the driver. There are no strips for points. */
record Found(Loaded loaded, List<CostStrip> strips) {
  static Found of(SparkWorkers workers, Loaded loaded) {
    return new Found(
        loaded,
        loaded.problem().costs() instanceof Costs.Stored stored
            ? workers.job("test", workers.rdd(stored.strips())::collect)
            : List.of());
  }

  List<Object> sources() {
    return listed(loaded.sourceIds());
  }

  List<Object> targets() {
    return listed(loaded.targetIds());
  }

  double[] sourceWeights() {
    return loaded.problem().sourceWeights();
  }

  double[] targetWeights() {
    return loaded.problem().targetWeights();
  }

  Costs.Points points() {
    return (Costs.Points) loaded.problem().costs();
  }

  boolean transposed() {
    return ((Costs.Stored) loaded.problem().costs()).transposed();
  }

  /** Sources by targets, with +∞ for an absent pair. */
  double[][] costs() {
    return new ReadBack(sources().size(), targets().size(), transposed(), strips, false).matrix();
  }

  /** The allowed pairs, as "source>target". */
  Map<String, Double> pairs() {
    Map<String, Double> pairs = new TreeMap<>();
    double[][] costs = costs();
    for (int i = 0; i < costs.length; i++) {
      for (int j = 0; j < costs[i].length; j++) {
        if (Double.isFinite(costs[i][j])) {
          pairs.put(loaded.sourceIds().text(i) + ">" + loaded.targetIds().text(j), costs[i][j]);
        }
      }
    }
    return pairs;
  }

  /** Each source as its id, its weight and its coordinates. */
  List<List<Object>> sourceRows() {
    List<List<Object>> rows = new ArrayList<>();
    for (int i = 0; i < sourceWeights().length; i++) {
      List<Object> row = new ArrayList<>(List.of(loaded.sourceIds().get(i), sourceWeights()[i]));
      if (strips.isEmpty()) {
        Arrays.stream(points().sources()[i]).forEach(row::add);
      }
      rows.add(row);
    }
    return rows;
  }

  String notes() {
    return String.join("\n", loaded.notes());
  }

  String warnings() {
    return String.join("\n", loaded.warnings());
  }

  private static List<Object> listed(Ids ids) {
    return IntStream.range(0, ids.size()).mapToObj(ids::get).toList();
  }
}
