package io.temperedot.internal.run;

import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Where problems are solved: across the cluster for a whole run, or inside the task of a small
 * group.
 *
 * @param observer hears how each solve goes
 * @param remarks hear what the user may not expect
 * @param releases take what must stay open until the plan is written
 */
public record Site(Workers workers, Observer observer, Remarks remarks, List<Runnable> releases)
    implements AutoCloseable {
  static Site inTask() {
    return new Site(new Threads(1), Observer.SILENT, new Remarks(), new ArrayList<>());
  }

  /** The same for one of several solves, whose name the observer hears with all else. */
  public Site solving(String name) {
    Observer named =
        new Observer() {
          @Override
          public void phase(String phase) {
            observer.phase(phase);
            observer.detail(name);
          }

          @Override
          public void detail(String text) {
            observer.detail(name + ", " + text);
          }

          @Override
          public void iteration(int iteration, double marginalError, Supplier<Start> state) {
            observer.iteration(iteration, marginalError, state);
            observer.detail(name);
          }
        };
    return observer == Observer.SILENT ? this : new Site(workers, named, remarks, releases);
  }

  @Override
  public void close() {
    releases.forEach(Runnable::run);
    releases.clear();
  }
}
