package io.temperedot.internal.report;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** The items with the highest scores, of any number offered. Among equals the lowest rank wins. */
final class Leaders<T extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1;

  private record Entry<T extends Serializable>(double score, long rank, T item)
      implements Comparable<Entry<T>>, Serializable {
    @Override
    public int compareTo(Entry<T> other) {
      return score == other.score ? Long.compare(other.rank, rank) : score < other.score ? -1 : 1;
    }
  }

  private final int most;
  private final PriorityQueue<Entry<T>> worstFirst = new PriorityQueue<>();
  private transient @Nullable List<T> sorted;

  Leaders(int most) {
    this.most = most;
  }

  /** Whether an item would be kept for now. A score of NaN never is. */
  boolean admits(double score, long rank) {
    if (worstFirst.size() < most) {
      return !Double.isNaN(score);
    }
    Entry<T> worst = worstFirst.element();
    return score > worst.score || (score == worst.score && rank < worst.rank);
  }

  void offer(double score, long rank, T item) {
    if (admits(score, rank)) {
      keep(new Entry<>(score, rank, item));
    }
  }

  void merge(Leaders<T> other) {
    other.worstFirst.forEach(entry -> offer(entry.score, entry.rank, entry.item));
  }

  /** The best first. */
  List<T> toList() {
    if (sorted == null) {
      sorted = worstFirst.stream().sorted(Comparator.reverseOrder()).map(Entry::item).toList();
    }
    return sorted;
  }

  private synchronized void keep(Entry<T> entry) {
    if (worstFirst.size() == most) {
      worstFirst.remove();
    }
    worstFirst.add(entry);
    sorted = null;
  }

  /** Spark's heartbeat serialises an accumulator while its task still adds to it. */
  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
  }
}
