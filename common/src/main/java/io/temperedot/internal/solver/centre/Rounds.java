package io.temperedot.internal.solver.centre;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.Session;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The alternation of Lloyd (1982) with a transport problem as its first step: the cheapest plans to
 * the centres, and then the best centres for those plans. With one set of points that is the
 * constrained k-means of Bradley, Bennett and Demiriz (2000). With several it is the barycenter of
 * Cuturi and Doucet (2014).
 *
 * @param centres those of the last round
 * @param costs of each round's plans, all together. They fall from round to round
 * @param gain moving the centres once more would save at least this share of the last cost
 */
public record Rounds(double[][] centres, double[] costs, double[] seconds, double gain)
    implements Serializable {
  /** Some sets of points, which are all sent to the same centres. */
  public interface Sets {
    /**
     * Of the cheapest plans, or else of some that are no dearer than the last; empty if one is not
     * found.
     */
    Optional<Pull> pull(double[][] centres, boolean exact, Observer observer);

    /** Sets that each have a {@link Session#withMovingTargets session}. */
    static Sets of(List<Session> sessions, Settings settings) {
      return (centres, exact, observer) -> {
        Optional<Pull> all = Optional.of(Pull.none());
        for (Session session : sessions) {
          session.move(centres);
          all = all.flatMap(sum -> session.pull(settings, exact, observer).map(sum::plus));
        }
        return all;
      };
    }
  }

  /** Takes rounds until a move would save too little. */
  public static Rounds take(
      Sets sets, double[][] start, Metric metric, Search search, Observer observer) {
    Rounds done = new Rounds(start, new double[0], new double[0], Double.NaN);
    double[][] centres = start;
    boolean exact = false;
    for (long began = System.nanoTime(); ; ) {
      Observer round = observer.within("round " + (done.count() + 1));
      round.phase("simplex");
      Optional<Pull> pull = sets.pull(centres, exact, round);
      if (pull.isEmpty()) {
        return done;
      }
      double cost = pull.get().cost();
      Pull.Step step = pull.get().step(centres, metric);
      double gain = cost > 0 ? step.gain() / cost : 0;
      boolean fell = cost < done.cost();
      boolean ends = !fell || !(gain > search.minGain()) || done.count() + 1 >= search.rounds();
      exact = ends && !exact && !pull.get().isOptimal() && search.endsExactly();
      if (exact) {
        continue;
      }
      if (!fell) {
        return done;
      }
      long now = System.nanoTime();
      done =
          new Rounds(
              centres,
              with(done.costs, done.count(), cost),
              with(done.seconds, done.count(), 1e-9 * (double) (now - began)),
              gain);
      if (ends) {
        return done;
      }
      began = now;
      centres = step.targets();
    }
  }

  public int count() {
    return costs.length;
  }

  /** Whether they ended for want of gain, and not by their limit. */
  public boolean isSettled(Search search) {
    return gain <= search.minGain() || (count() > 0 && count() < search.rounds());
  }

  /** That of the last round; +∞ if there was none. */
  public double cost() {
    return count() == 0 ? Double.POSITIVE_INFINITY : costs[count() - 1];
  }

  /** The same with the last round's cost as its finished plans have it. */
  public Rounds endingAt(double cost) {
    int last = Math.max(0, count() - 1);
    return new Rounds(centres, with(costs, last, cost), Arrays.copyOf(seconds, last + 1), gain);
  }

  private static double[] with(double[] values, int last, double value) {
    double[] changed = Arrays.copyOf(values, last + 1);
    changed[last] = value;
    return changed;
  }
}
