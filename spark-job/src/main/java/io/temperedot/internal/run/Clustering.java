package io.temperedot.internal.run;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Sizes;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.plan.assembly.Members;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.solver.centre.Census;
import io.temperedot.internal.solver.centre.LocalShards;
import io.temperedot.internal.solver.centre.Rounds;
import io.temperedot.internal.solver.centre.Sample;
import io.temperedot.internal.solver.centre.Search;
import io.temperedot.internal.solver.centre.Tries;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Releases;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Finds the balanced clusters of some points, on the cluster or inside a group's task.
 *
 * <p>The rounds first take the simplex's plans. Those keep points of equal weight whole. Of others
 * they split a few, and then further rounds follow with the plans of {@code --unsplit}.
 */
final class Clustering {
  private final Posed sources;
  private final Settings settings;
  private final Site site;
  private final Census census;
  private final List<Sizes> sizes;
  private final Search search;
  private final Metric metric;

  /**
   * The clusters, or why there are none. The caller closes the answer.
   *
   * @param settled whether the rounds ended for want of gain, and not by their limit
   */
  record Found(Answer answer, Rounds rounds, int tries, boolean settled) {}

  /** A problem and its solution, with the centres as the rounds have them. */
  private record Attempt(double[][] centres, Posed posed, Session session, Solution solution) {
    void close() {
      solution.close();
      session.close();
    }
  }

  /** Refuses sizes that the points cannot meet. */
  Clustering(Posed sources, Settings settings, Site site) {
    this.sources = sources;
    this.settings = settings;
    this.site = site;
    census = Census.of(sources.problem());
    sizes = Sizes.toTry(sources, census);
    search = sources.terms().centring().search().forPoints(census.points());
    metric = sources.scaling().metric();
  }

  /** From some centres in the sources' own coordinates, or else from the best of several starts. */
  Found find(Optional<double[][]> given) {
    site.observer().phase("simplex");
    Optional<Tries> tries = given.isPresent() ? Optional.empty() : Optional.of(tries());
    double[][] start =
        tries
            .map(all -> all.best(site.threads(), site.observer()))
            .orElseGet(() -> sources.scaling().apply(given.orElseThrow()));
    Releases releases = new Releases();
    site.releases().add(releases::close);
    Session moving =
        LocalShards.forRounds(
            posed(start, sizes.get(0), false).problem(), site.workers(), releases);
    Rounds rounds =
        Rounds.take(
            Rounds.Sets.of(List.of(moving), settings), start, metric, search, site.observer());
    Posed posed = posed(rounds.centres(), sizes.get(0), false);
    Session session =
        posed.problem().shards().isPresent()
            ? moving
            : Session.withMovingTargets(posed.problem(), site.workers());
    releases.add(session::close);
    session.move(((Costs.Points) posed.problem().costs()).targets());
    Attempt split =
        new Attempt(
            rounds.centres(),
            posed,
            session,
            session.solve(settings, Optional.empty(), site.observer()));
    int tried = tries.map(Tries::count).orElse(0);
    return split.solution.plan().filter(plan -> plan.nonzeros() > census.points()).isPresent()
        ? whole(split, tried)
        : found(split, rounds, tried);
  }

  private Tries tries() {
    Sample sample =
        Sample.of(
            sources.problem(), census, Strategy.sampleForCentres(search.centres()), search.seed());
    double share = census.total() / search.centres();
    return new Tries(
        List.of(sample),
        metric,
        Math.min(1, sizes.get(0).least() / share),
        Math.max(1, sizes.get(0).most() / share),
        search);
  }

  private Posed posed(double[][] centres, Sizes between, boolean unsplit) {
    return sources.towards(sources.scaling().undo(centres), census.total(), between, unsplit);
  }

  /** Goes on with whole points, in the narrowest sizes for which a plan is found. */
  private Found whole(Attempt split, int tried) {
    Plan relaxed = split.solution.plan().orElseThrow();
    Start prices =
        new Start(Double.NaN, relaxed.sources().potentials(), relaxed.targets().potentials(), 0);
    split.close();
    List<Attempt> kept = new ArrayList<>();
    for (Sizes between : sizes) {
      kept.forEach(Attempt::close);
      kept.clear();
      Rounds.Sets plans =
          (centres, exact, observer) -> {
            if (kept.size() > 1) {
              kept.remove(0).close();
            }
            Posed posed = posed(centres, between, true);
            Session session = Session.withMovingTargets(posed.problem(), site.workers());
            site.releases().add(session::close);
            Solution solution = session.solve(settings, Optional.of(prices), observer);
            kept.add(new Attempt(centres, posed, session, solution));
            return solution.plan().map(plan -> Members.pull(plan, posed.problem()));
          };
      Rounds rounds = Rounds.take(plans, split.centres, metric, search, site.observer());
      if (rounds.count() > 0) {
        // The last attempt may have been no cheaper than the one before.
        Attempt best =
            kept.remove(Arrays.deepEquals(kept.get(0).centres, rounds.centres()) ? 0 : 1);
        kept.forEach(Attempt::close);
        return found(best, rounds, tried);
      }
    }
    return found(
        kept.get(0), new Rounds(split.centres, new double[0], new double[0], Double.NaN), tried);
  }

  private Found found(Attempt attempt, Rounds rounds, int tried) {
    Answer answer = Answer.of(attempt.posed, settings, site, attempt::solution);
    return new Found(answer, rounds, tried, rounds.isSettled(search));
  }
}
