package io.temperedot.internal.run;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.problem.Census;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.Space;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.solver.centre.LocalShards;
import io.temperedot.internal.solver.centre.Rounds;
import io.temperedot.internal.solver.centre.Sample;
import io.temperedot.internal.solver.centre.Search;
import io.temperedot.internal.solver.centre.Tries;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.write.CentreTable;
import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.spark.sql.types.StructType;

/**
 * The command {@code barycenter}. Its sets are groups: in each round the small ones are solved
 * inside tasks, and each large one in a session of its own.
 */
final class Barycenter {
  /** Starts are tried on at most so many sets, which are also those that the report shows. */
  private static final int SETS_SAMPLED = 10;

  private final Run run;
  private final Settings settings;
  private final GroupRun groups;
  private final Metric metric;

  /** The samples of some sets by their names, and how many points all sets have. */
  private record Drawn(TreeMap<String, Sample> samples, long points) implements Serializable {
    /** An order of names that has nothing to do with what they say. */
    private static final Comparator<String> BY_CHANCE =
        (Comparator<String> & Serializable)
            (one, other) ->
                one.hashCode() == other.hashCode()
                    ? one.compareTo(other)
                    : Integer.compare(
                        Lowest.shuffler(one.hashCode()), Lowest.shuffler(other.hashCode()));

    static Drawn none() {
      return new Drawn(new TreeMap<>(BY_CHANCE), 0);
    }

    static Drawn of(String name, Posed set, int size, long seed) {
      Census census = Census.of(set.problem());
      TreeMap<String, Sample> one = none().samples;
      one.put(name, Sample.of(set.problem(), census, size, seed));
      return new Drawn(one, census.points());
    }

    Drawn plus(Drawn more) {
      samples.putAll(more.samples);
      while (samples.size() > SETS_SAMPLED) {
        samples.pollLastEntry();
      }
      return new Drawn(samples, points + more.points);
    }
  }

  private Barycenter(Run run, Settings settings) {
    this.run = run;
    this.settings = settings;
    groups = GroupPlans.read(run, settings, List.of());
    metric = run.options().metric().orElse(Metric.SQEUCLIDEAN);
  }

  static Solved.Found solve(Run run, Settings settings) {
    return new Barycenter(run, settings).find();
  }

  private Solved.Found find() {
    CentreTable.Form form = run.centreForm(new StructType());
    Search asked = run.terms().centring().search();
    long count = groups.groups().count();
    int size =
        Math.max(
            Strategy.sampleForCentres(1),
            Strategy.sampleForCentres(asked.centres()) / (int) Math.min(count, SETS_SAMPLED));
    Map<String, Posed> large = groups.posedLarge();
    Drawn drawn =
        groups.overSmall(
            "sample the sets",
            Drawn::none,
            (name, set) -> Drawn.of(name, set, size, asked.seed()),
            Drawn::plus);
    for (Map.Entry<String, Posed> set : large.entrySet()) {
      drawn = drawn.plus(Drawn.of(set.getKey(), set.getValue(), size, asked.seed()));
    }
    Map<String, Sample> samples = new TreeMap<>(Comparator.naturalOrder());
    drawn.samples.forEach(
        (name, sample) -> samples.put(name, count > SETS_SAMPLED ? sample.amongOthers() : sample));
    Search search = asked.forPoints(drawn.points);
    Tries tries = new Tries(List.copyOf(samples.values()), metric, 1, 1, search);
    Optional<double[][]> given =
        Centres.start(run, form, tries.samples().get(0).points()[0].length);
    Rounds rounds;
    try (Releases sessions = new Releases()) {
      Site site = run.site(Observer.SILENT);
      site.observer().phase("simplex");
      double[][] start = given.orElseGet(() -> tries.best(site.threads(), site.observer()));
      rounds =
          Rounds.take(
              sets(large.values(), start, sessions), start, metric, search, site.observer());
    }
    GroupPlans.All all = plans(run, settings, groups, rounds.centres());
    run.summary().put("points", search.centres());
    Centres.tell(run, rounds, given.isPresent() ? 0 : tries.count());
    Centres.conclude(
        run,
        "Found the barycenter of %s, as %s."
            .formatted(Numerals.count(count, "set"), Numerals.count(search.centres(), "point")),
        rounds.gain(),
        rounds.isSettled(search));
    double[][] centres = rounds.centres();
    Space space = new Space(List.of(form.coordinates().fieldNames()), form.onEarth(), false);
    return all.found()
        .with(
            form,
            all.found().parts().with(new CentreTable(GroupKey.NONE, centres)),
            (summary, links) ->
                Report.ofSets(
                    summary,
                    PlanSketches.ofSets(space, samples.values(), centres),
                    List.copyOf(samples.keySet()),
                    all.listing()));
  }

  private static GroupPlans.All plans(
      Run run, Settings settings, GroupRun groups, double[][] centres) {
    Shared<double[][]> shared = run.workers().share(centres);
    return GroupPlans.solve(
        run,
        settings,
        groups,
        (set, site, figures) -> Answer.of(set.towards(shared.get()), settings, site));
  }

  private Rounds.Sets sets(Collection<Posed> large, double[][] start, Releases releases) {
    List<Session> sessions =
        large.stream()
            .map(
                set -> LocalShards.forRounds(set.towards(start).problem(), run.workers(), releases))
            .toList();

    Rounds.Sets acrossCluster = Rounds.Sets.of(sessions, settings);
    return (centres, exact, observer) -> {
      observer.phase("simplex");
      Pull ofSmall = inTasks(centres, settings);
      return acrossCluster.pull(centres, exact, observer).map(ofSmall::plus);
    };
  }

  /** A set without a plan pulls at nothing here. The last solve then tells why it has none. */
  private Pull inTasks(double[][] centres, Settings asked) {
    Shared<double[][]> shared = run.workers().share(centres);
    try {
      return groups.overSmall(
          "take a round",
          Pull::none,
          (name, set) -> {
            try (Session session =
                Session.withMovingTargets(set.towards(shared.get()).problem(), new Threads(1))) {
              return session.pull(asked, true, Observer.SILENT).orElseGet(Pull::none);
            }
          },
          Pull::plus);
    } finally {
      run.workers().release(shared);
    }
  }
}
