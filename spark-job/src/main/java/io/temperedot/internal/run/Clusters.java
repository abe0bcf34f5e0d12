package io.temperedot.internal.run;

import io.temperedot.internal.option.Posed;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.write.CentreTable;
import io.temperedot.internal.write.Status;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.StructType;

/** The command {@code cluster}, for one table or for each of its groups. */
final class Clusters {
  private static final String SMALLEST = "smallest_cluster";
  private static final String LARGEST = "largest_cluster";

  /** A figure of a group, which is 1 if its rounds were cut short. */
  private static final String UNSETTLED = "unsettled";

  private Clusters() {}

  static Solved.Found solve(Run run, Settings settings) {
    Posed sources = run.pose(run.options(), run.terms(), run.needs(settings));
    CentreTable.Form form = run.centreForm(new StructType());
    Site site = run.site(Observer.SILENT);
    Clustering clustering = new Clustering(sources, settings, site);
    Clustering.Found found =
        clustering.find(Centres.start(run, form, sources.loaded().dimensions()));
    site.releases().add(found.answer()::close);
    run.summary().sizes(found.answer().posed().loaded());
    Solved.Found plan = Solved.found(run, site, found.answer(), settings, () -> {});
    DoubleSummaryStatistics sizes = sizes(found.answer());
    run.summary()
        .put("clusters", sizes.getCount())
        .put(SMALLEST, sizes.getMin())
        .put(LARGEST, sizes.getMax());
    Centres.tell(run, found.rounds(), found.tries());
    String least = Numerals.readable(sizes.getMin());
    String most = Numerals.readable(sizes.getMax());
    String range = least.equals(most) ? most : least + " to " + most;
    String each =
        sources.loaded().sources().weighted()
            ? "weight " + range
            : range + (sizes.getMax() == 1 ? " point" : " points");
    Centres.conclude(
        run,
        "Found %s of %s.".formatted(Numerals.count(sizes.getCount(), "cluster"), each),
        found.rounds().gain(),
        found.settled());
    return plan.with(form, plan.parts(), plan.report());
  }

  static Solved.Found byGroup(Run run, Settings settings) {
    GroupRun groups =
        GroupPlans.read(run, settings, List.of(SMALLEST, LARGEST, Centres.ROUNDS, Centres.GAIN));
    CentreTable.Form form = run.centreForm(groups.groups().keys());
    GroupPlans.All all =
        GroupPlans.solve(
            run,
            settings,
            groups,
            (sources, site, figures) -> {
              Clustering.Found found =
                  new Clustering(sources, settings, site).find(Optional.empty());
              if (found.answer().status() == Status.CONVERGED) {
                figures.put(SMALLEST, sizes(found.answer()).getMin());
                figures.put(LARGEST, sizes(found.answer()).getMax());
                figures.put(Centres.ROUNDS, (double) found.rounds().count());
                figures.put(Centres.GAIN, found.rounds().gain());
                figures.put(UNSETTLED, found.settled() ? 0.0 : 1.0);
              }
              return found.answer();
            });
    GroupTally tally = all.results().tally();
    int count = run.terms().centring().search().centres();
    run.summary().put("clusters", count);
    Centres.conclude(
        run,
        GroupRun.verdict(tally) + " Each plan has " + Numerals.count(count, "cluster") + ".",
        tally.max(Centres.GAIN),
        tally.max(UNSETTLED) == 0);
    return all.found().with(form, all.found().parts(), all.found().report());
  }

  private static DoubleSummaryStatistics sizes(Answer answer) {
    return Arrays.stream(answer.plan().targets().masses()).summaryStatistics();
  }
}
