package io.temperedot.internal.strip;

import java.io.Serializable;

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
}
