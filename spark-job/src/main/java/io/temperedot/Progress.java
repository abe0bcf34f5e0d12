package io.temperedot;

/** Hears how a run goes, on the thread that started it. */
@FunctionalInterface
public interface Progress {
  /**
   * A phase has begun, or an iteration is done.
   *
   * @param phase such as "read", "seed", "simplex", "candidates", "solve", "summarise" or "write"
   * @param iteration how many are done
   * @param marginalError after the last of them; NaN before the first
   */
  void update(String phase, int iteration, double marginalError);
}
