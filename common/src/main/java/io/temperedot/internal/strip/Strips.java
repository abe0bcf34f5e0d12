package io.temperedot.internal.strip;

import java.io.Serializable;

/** A matrix as strips in row order, on the driver's threads or on executors. */
public interface Strips<S extends Strip> extends AutoCloseable {
  /** Turns one strip into another. */
  interface Mapper<S, T> extends Serializable {
    T apply(S strip);
  }

  /** Turns two strips of the same rows into another. */
  interface Zipper<S, O, T> extends Serializable {
    T apply(S strip, O other);
  }

  /** Runs a pass. Partial results are merged in strip order, so the bits are reproducible. */
  <A extends Serializable> A reduce(String name, Pass<? super S, A> pass);

  /** A vector over the rows, of which each strip gives its own part. */
  default double[] byRow(String name, Pass.Reader<S, double[]> part) {
    return Vectors.joined(reduce(name, Pass.listing(part)), values -> values);
  }

  /** Computes new strips now and keeps them, gathered if they are small. The caller closes them. */
  <T extends Strip> Strips<T> map(String name, Mapper<? super S, T> mapper);

  /**
   * As {@link #map}, for strips so small that keeping track of each would take longer than a pass.
   * A task then keeps its strips in one piece, and likewise all that is made from them.
   */
  default <T extends Strip> Strips<T> mapToSmall(String name, Mapper<? super S, T> mapper) {
    return map(name, mapper);
  }

  /** As {@link #map}, with a second matrix that has the same strips of rows. */
  <O extends Strip, T extends Strip> Strips<T> zip(
      String name, Strips<O> other, Zipper<? super S, ? super O, T> zipper);

  /** New strips that are computed at each use and never kept. Valid while these are open. */
  <T extends Strip> Strips<T> view(Mapper<? super S, T> mapper);

  /** Releases the memory that these strips hold. */
  @Override
  void close();
}
