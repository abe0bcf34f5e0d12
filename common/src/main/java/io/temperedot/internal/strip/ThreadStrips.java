package io.temperedot.internal.strip;

import io.temperedot.internal.strategy.Strategy;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Strips in this JVM. A pass gives each thread a fixed run of strips and one partial result. */
public final class ThreadStrips<S extends Strip> implements Strips<S> {

  private final boolean small;
  private final int count;
  private final int threads;
  private IntFunction<S> strips;

  /** Strips that are in memory. */
  ThreadStrips(List<S> strips, int threads) {
    this(
        strips.size(),
        strips::get,
        threads,
        Strategy.passesOnOneThread(strips.stream().mapToLong(Strip::bytes).sum()));
  }

  /** Strips that are made at each use. */
  ThreadStrips(int count, IntFunction<S> strips, int threads, boolean small) {
    this.small = small;
    this.count = count;
    this.strips = strips;
    this.threads = Math.max(1, Math.min(threads, count));
  }

  /** The strips, in order. */
  public List<S> toList() {
    return IntStream.range(0, count).mapToObj(strips).toList();
  }

  @Override
  public <A extends Serializable> A reduce(String name, Pass<? super S, A> pass) {
    List<A> partials =
        inLanes(
            lane -> {
              A partial = pass.start();
              for (int k = firstOf(lane); k < firstOf(lane + 1); k++) {
                pass.add(partial, strips.apply(k));
              }
              return partial;
            });
    A total = partials.get(0);
    partials.subList(1, threads).forEach(later -> pass.merge(total, later));
    return total;
  }

  @Override
  public <T extends Strip> Strips<T> map(String name, Mapper<? super S, T> mapper) {
    return compute(k -> mapper.apply(strips.apply(k)));
  }

  @Override
  public <O extends Strip, T extends Strip> Strips<T> zip(
      String name, Strips<O> other, Zipper<? super S, ? super O, T> zipper) {
    if (other instanceof ThreadStrips<O> local) {
      return compute(k -> zipper.apply(strips.apply(k), local.strips.apply(k)));
    }
    return other.zip(name, this, (theirs, ours) -> zipper.apply(ours, theirs));
  }

  @Override
  public <T extends Strip> Strips<T> view(Mapper<? super S, T> mapper) {
    return new ThreadStrips<>(count, k -> mapper.apply(strips.apply(k)), threads, small);
  }

  @Override
  public void close() {
    strips =
        k -> {
          throw new IllegalStateException("These strips are closed");
        };
  }

  private <T extends Strip> Strips<T> compute(IntFunction<T> strip) {
    List<T> made = new ArrayList<>(count);
    inLanes(lane -> IntStream.range(firstOf(lane), firstOf(lane + 1)).mapToObj(strip).toList())
        .forEach(made::addAll);
    return new ThreadStrips<>(made, threads);
  }

  private int firstOf(int lane) {
    return (int) ((long) count * lane / threads);
  }

  private <T> List<T> inLanes(IntFunction<T> work) {
    if (threads == 1) {
      return Collections.singletonList(work.apply(0));
    }
    IntStream lanes = IntStream.range(0, threads);
    return (small ? lanes : lanes.parallel()).mapToObj(work).toList();
  }
}
