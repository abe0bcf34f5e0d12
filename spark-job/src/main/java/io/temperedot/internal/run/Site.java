package io.temperedot.internal.run;

import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayList;
import java.util.List;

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

  /** How many threads may work here on what is small. */
  int threads() {
    return Math.min(workers.parallelism(), Runtime.getRuntime().availableProcessors());
  }

  /** The same for one of several solves, whose name the observer hears with all else. */
  public Site solving(String name) {
    return new Site(workers, observer.within(name), remarks, releases);
  }

  @Override
  public void close() {
    releases.forEach(Runnable::run);
    releases.clear();
  }
}
