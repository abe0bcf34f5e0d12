package io.temperedot.internal.run;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Sizes;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Census;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.solver.centre.LocalShards;
import io.temperedot.internal.solver.centre.Rounds;
import io.temperedot.internal.solver.centre.Sample;
import io.temperedot.internal.solver.centre.Search;
import io.temperedot.internal.solver.centre.Tries;
import io.temperedot.internal.solver.centre.WholeClusters;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Releases;
import java.util.List;
import java.util.Optional;

/**
 * Finds the balanced clusters of some points, on the cluster or inside a group's task.
 *
 * <p>The rounds first take the simplex's plans. Those keep points of equal weight whole. Of others
 * they split a few, and then further rounds follow with {@link WholeClusters}.
 */
final class Clustering {
  private static final String NO_WHOLE_PLAN =
      "No way was found to keep every point whole within these sizes, though one may exist. Widen --target-min and --target-max.";

  private final Posed sources;
  private final Settings settings;
  private final Site site;
  private final Census census;
  private final List<Sizes> sizes;
  private final Search search;
  private final Metric metric;
  private final Releases releases = new Releases();

  /**
   * The clusters, or why there are none. The caller closes the answer.
   *
   * @param settled whether the rounds ended for want of gain, and not by their limit
   */
  record Found(Answer answer, Rounds rounds, int tries, boolean settled) {}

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
    site.releases().add(releases::close);
    Session moving =
        LocalShards.forRounds(posed(start, sizes.get(0)).problem(), site.workers(), releases);
    Rounds rounds =
        Rounds.take(
            Rounds.Sets.of(List.of(moving), settings), start, metric, search, site.observer());
    Posed posed = posed(rounds.centres(), sizes.get(0));
    Solution solution =
        session(posed, Optional.of(moving)).solve(settings, Optional.empty(), site.observer());
    int tried = tries.map(Tries::count).orElse(0);
    if (solution.plan().filter(plan -> plan.nonzeros() > census.points()).isEmpty()) {
      return found(posed, solution, rounds, tried);
    }
    WholeClusters whole =
        new WholeClusters(
            posed.problem(),
            solution.plan().orElseThrow(),
            settings,
            site.workers(),
            site.threads());
    releases.add(whole::close);
    solution.close();
    Optional<Sizes> met =
        sizes.stream()
            .filter(between -> whole.fit(between.least(), between.most(), site.observer()))
            .findFirst();
    if (met.isEmpty()) {
      Answer none =
          new Answer(
              posed,
              site.workers(),
              solution.without(Remark.NO_WHOLE_PLAN),
              NO_WHOLE_PLAN,
              posed.loaded().sourceIds());
      return new Found(none, rounds, tried, false);
    }
    rounds = Rounds.take(whole, targets(posed), metric, search, site.observer());
    posed = posed(rounds.centres(), met.get());
    Session proving =
        session(posed, Optional.of(moving).filter(any -> met.get().equals(sizes.get(0))));
    return found(
        posed, proving.rounded(settings, whole.at(targets(posed)), site.observer()), rounds, tried);
  }

  /** That of the rounds can go on if it has the sources as they were read, and the same sizes. */
  private Session session(Posed posed, Optional<Session> ofRounds) {
    Session session =
        ofRounds
            .filter(any -> posed.problem().shards().isPresent())
            .orElseGet(() -> Session.withMovingTargets(posed.problem(), site.workers()));
    releases.add(session::close);
    session.move(targets(posed));
    return session;
  }

  private static double[][] targets(Posed posed) {
    return ((Costs.Points) posed.problem().costs()).targets();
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

  private Posed posed(double[][] centres, Sizes between) {
    return sources.towards(sources.scaling().undo(centres), census.total(), between, false);
  }

  private Found found(Posed posed, Solution solution, Rounds rounds, int tried) {
    Answer answer = Answer.of(posed, settings, site, () -> solution);
    return new Found(answer, rounds, tried, rounds.isSettled(search));
  }
}
