package io.temperedot;

/** Hears how a run goes, on the thread that started it. */
@FunctionalInterface
public interface Progress {
  /**
   * A phase has begun, or an iteration is done. During a long one the last call is repeated.
   *
   * @param phase such as "read", "count", "seed", "simplex", "candidates", "solve", "summarise" or
   *     "write"
   * @param iteration how many are done
   * @param marginalError after the last of them; NaN before the first
   */
  void update(String phase, int iteration, double marginalError);

  /**
   * Says in a few words what is being done, such as "level of 900 points, step 2". The words are
   * for people and may change. They are empty when the phase says it all.
   */
  default void detail(String text) {}
}
