package io.temperedot.internal.strip;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;

/**
 * One sweep over all strips. The object, with the vectors that it captures, is broadcast once.
 *
 * @param <S> the strips read
 * @param <A> the mutable partial result
 */
public interface Pass<S, A extends Serializable> extends Serializable {
  /** A new, empty partial result. */
  A start();

  /** Adds a strip to a partial result. */
  void add(A partial, S strip);

  /** Adds the partial result of later strips to that of earlier ones. */
  void merge(A earlier, A later);

  /** Makes an empty partial result. */
  interface Starter<A> extends Serializable {
    A start();
  }

  /** Adds something to a partial result. */
  interface Adder<A, S> extends Serializable {
    void add(A partial, S more);
  }

  /** Makes one result from one strip. */
  interface Reader<S, T> extends Serializable {
    T read(S strip);
  }

  /** A pass from its three steps. */
  static <S, A extends Serializable> Pass<S, A> of(
      Starter<A> starter, Adder<A, S> adder, Adder<A, A> merger) {
    return new Pass<>() {
      @Override
      public A start() {
        return starter.start();
      }

      @Override
      public void add(A partial, S strip) {
        adder.add(partial, strip);
      }

      @Override
      public void merge(A earlier, A later) {
        merger.add(earlier, later);
      }
    };
  }

  /** A pass that lists one result for each strip. */
  static <S, T extends Serializable> Pass<S, ArrayList<T>> listing(Reader<S, T> reader) {
    return of(
        () -> new ArrayList<>(),
        (list, strip) -> list.add(reader.read(strip)),
        (earlier, later) -> earlier.addAll(later));
  }

  /** A pass that adds up a vector, such as the column sums. */
  static <S> Pass<S, double[]> sums(int count, Adder<double[], S> adder) {
    return of(() -> new double[count], adder, (earlier, later) -> Vectors.addInto(earlier, later));
  }

  /** A pass that finds so many minima, each +∞ at first. */
  static <S> Pass<S, double[]> minima(int count, Adder<double[], S> lowering) {
    return of(
        () -> Vectors.filled(count, Double.POSITIVE_INFINITY),
        lowering,
        (earlier, later) -> Arrays.setAll(earlier, k -> Math.min(earlier[k], later[k])));
  }
}
