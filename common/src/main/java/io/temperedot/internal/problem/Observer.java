package io.temperedot.internal.problem;

import java.util.function.Supplier;

/** Hears how a solve goes. All calls come from the thread that called the solver. */
public interface Observer {
  /** Ignores everything. */
  Observer SILENT = new Observer() {};

  /**
   * The solver turns to "count" (of the unmatched), "seed", "simplex", "candidates", "solve" or
   * "summarise". Phases may recur.
   */
  default void phase(String name) {}

  /**
   * Says in a few words what is being done within a phase or an iteration, such as "level of 900
   * points, iteration 2". It holds until the next call of any kind.
   */
  default void detail(String text) {}

  /**
   * An iteration is done.
   *
   * @param state makes, during this call only, a point from which the solve can resume
   */
  default void iteration(int iteration, double marginalError, Supplier<Start> state) {}

  /** The same for one of several solves, whose name this observer hears with all else. */
  default Observer within(String name) {
    Observer outer = this;
    return this == SILENT
        ? this
        : new Observer() {
          @Override
          public void phase(String phase) {
            outer.phase(phase);
            outer.detail(name);
          }

          @Override
          public void detail(String text) {
            outer.detail(name + ", " + text);
          }

          @Override
          public void iteration(int iteration, double marginalError, Supplier<Start> state) {
            outer.iteration(iteration, marginalError, state);
            outer.detail(name);
          }
        };
  }
}
