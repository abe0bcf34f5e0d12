package io.temperedot.internal.simplex;

/** Nodes that wait their turn, first in and first out. */
final class NodeQueue {
  private final int[] ring;
  private int first;
  private int size;

  NodeQueue(int capacity) {
    ring = new int[capacity];
  }

  int size() {
    return size;
  }

  void add(int node) {
    int at = first + size++;
    ring[at < ring.length ? at : at - ring.length] = node;
  }

  /** The node so many places behind the first. */
  int get(int place) {
    int at = first + place;
    return ring[at < ring.length ? at : at - ring.length];
  }

  int remove() {
    int node = ring[first];
    first = first + 1 == ring.length ? 0 : first + 1;
    size--;
    return node;
  }
}
