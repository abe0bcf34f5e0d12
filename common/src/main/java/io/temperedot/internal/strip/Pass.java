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

  /** Makes one result from one strip. */
  interface Reader<S, T> extends Serializable {
    T read(S strip);
  }

  /** Lowers entries of a vector, from one strip. */
  interface Lowering<S> extends Serializable {
    void lower(double[] minima, S strip);
  }

  /** A pass that lists one result for each strip. */
  static <S, T extends Serializable> Pass<S, ArrayList<T>> listing(Reader<S, T> reader) {
    return new Pass<>() {
      @Override
      public ArrayList<T> start() {
        return new ArrayList<>();
      }

      @Override
      public void add(ArrayList<T> partial, S strip) {
        partial.add(reader.read(strip));
      }

      @Override
      public void merge(ArrayList<T> earlier, ArrayList<T> later) {
        earlier.addAll(later);
      }
    };
  }

  /** A pass that finds so many minima, each +∞ at first. */
  static <S> Pass<S, double[]> minima(int count, Lowering<S> lowering) {
    return new Pass<>() {
      @Override
      public double[] start() {
        double[] minima = new double[count];
        Arrays.fill(minima, Double.POSITIVE_INFINITY);
        return minima;
      }

      @Override
      public void add(double[] partial, S strip) {
        lowering.lower(partial, strip);
      }

      @Override
      public void merge(double[] earlier, double[] later) {
        Arrays.setAll(earlier, k -> Math.min(earlier[k], later[k]));
      }
    };
  }
}
