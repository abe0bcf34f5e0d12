package io.temperedot.internal.strip;

import java.util.ArrayDeque;
import java.util.Deque;

/** What is to be released together, the latest first. */
public final class Releases implements AutoCloseable {
  private final Deque<Runnable> releases = new ArrayDeque<>();

  public void add(Runnable release) {
    releases.push(release);
  }

  /** Takes strips over. */
  public <S extends Strip> Strips<S> keep(Strips<S> strips) {
    add(strips::close);
    return strips;
  }

  @Override
  public void close() {
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
  }
}
