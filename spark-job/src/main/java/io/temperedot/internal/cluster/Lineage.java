package io.temperedot.internal.cluster;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * What Spark needs to compute some strips again after it has lost an executor. The driver keeps it
 * while those strips are open, or any that were made from them.
 */
final class Lineage {
  private final List<Lineage> parents;
  private final Runnable release;
  private final int depth;
  private int holders = 1;

  /** It starts with one holder, and holds its parents. */
  Lineage(Runnable release, Lineage... parents) {
    this.release = release;
    this.parents = List.of(parents);
    this.parents.forEach(parent -> parent.holders++);
    depth = 1 + this.parents.stream().mapToInt(Lineage::depth).max().orElse(0);
  }

  /** How many steps Spark would repeat at most. */
  int depth() {
    return depth;
  }

  /** A holder lets go. After the last one this is released, and lets go of its parents. */
  void drop() {
    Deque<Lineage> dropped = new ArrayDeque<>(List.of(this));
    while (!dropped.isEmpty()) {
      Lineage next = dropped.pop();
      if (--next.holders == 0) {
        next.release.run();
        dropped.addAll(next.parents);
      }
    }
  }
}
