package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.strip.Vectors;

/**
 * Finds the price at which a tempered plan moves a set amount. The price is the quota's Lagrange
 * multiplier, and the amount rises with it, so this is one root: bracketed from the simplex's
 * price, and then found by the Illinois rule (Dowell and Jarratt, 1971).
 */
public final class PriceSearch {
  private static final int MOST_SOLVES = 100;

  /** Solves a problem whose quota has a price. The fit before may be released. */
  public interface Solver {
    Fit solve(Instance priced, Settings settings, Guess from);

    /** How much of the quota the last plan takes. */
    default double taken(Instance instance, Fit fit) {
      Bounded side = instance.marginals().quota().orElseThrow();
      return side.taken(fit.sums(instance.columns().hasQuota()));
    }
  }

  /** A plan, and the price that it was solved at. */
  public record Priced(Fit fit, double price) {}

  private final Instance instance;
  private final Solver solver;
  private final Guess start;

  private PriceSearch(Instance instance, Solver solver, Guess start) {
    this.instance = instance;
    this.solver = solver;
    this.start = start;
  }

  /** Solves just once if there is no quota. */
  public static Priced find(
      Instance instance, double guess, Settings settings, Guess start, Solver solver) {
    Fit first = solver.solve(instance.with(instance.marginals().atPrice(guess)), settings, start);
    if (instance.marginals().quota().isEmpty()) {
      return new Priced(first, Double.NaN);
    }
    PriceSearch search = new PriceSearch(instance, solver, start);
    Priced found = search.root(new Priced(first, guess), settings);
    // The links were counted while the wrong amount was moved, so λ is chosen once more.
    return settings.strength() instanceof Strength.Lambda
        ? found
        : search.root(search.at(found.price, found.fit, settings), settings);
  }

  private Priced root(Priced from, Settings settings) {
    Settings fixed = settings.with(new Strength.Lambda(from.fit.lambda()));
    Bounded side = instance.marginals().quota().orElseThrow();
    double tolerance =
        settings.tolerance() / 2 * (side.quota() + Vectors.sum(side.size(), side::least));
    Priced last = from;
    double excess = excess(last);
    double step = -Math.signum(excess) / from.fit.lambda();
    double other = Double.NaN;
    double otherExcess = Double.NaN;
    for (int count = 0; Math.abs(excess) > tolerance && count < MOST_SOLVES; count++) {
      double price =
          Double.isNaN(other)
              ? last.price + step
              : last.price + (other - last.price) * excess / (excess - otherExcess);
      Priced next = at(price, last.fit, fixed);
      double nextExcess = excess(next);
      if (nextExcess * excess < 0) {
        other = last.price;
        otherExcess = excess;
      } else {
        // Until the root is bracketed, go twice as far as the last two points suggest.
        step *= Math.min(30, 2 * Math.abs(nextExcess / (excess - nextExcess)) + 1);
        otherExcess /= 2;
      }
      last = next;
      excess = nextExcess;
    }
    return new Priced(last.fit.with(from.fit.remark()), last.price);
  }

  private Priced at(double price, Fit near, Settings settings) {
    Marginals priced = instance.marginals().atPrice(price);
    Guess guess = new Guess(near.potentials(), start.pairs(), near.lambda(), false);
    return new Priced(solver.solve(instance.with(priced), settings, guess), priced.price());
  }

  private double excess(Priced solved) {
    return solver.taken(instance, solved.fit) - instance.marginals().quota().orElseThrow().quota();
  }
}
