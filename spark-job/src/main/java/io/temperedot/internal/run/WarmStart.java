package io.temperedot.internal.run;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.StoredRows;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;

/** An earlier result's potentials, matched by id to a problem that may have gained or lost ids. */
record WarmStart(StoredResult earlier, Configuration hadoop) {
  static WarmStart open(SparkWorkers workers, String location) {
    Configuration hadoop = workers.hadoop();
    return new WarmStart(StoredResult.open(Option.WARM_START.toString(), location, hadoop), hadoop);
  }

  Start match(IdColumn sources, IdColumn targets, Consumer<String> notes) {
    double[] ofSources = potentials("sources", sources);
    double[] ofTargets = potentials("targets", targets);
    notes.accept(
        String.format(
            Locale.ROOT,
            "Warm start from %s: it knows %,d of %,d sources and %,d of %,d targets.",
            earlier.folder(),
            known(ofSources),
            ofSources.length,
            known(ofTargets),
            ofTargets.length));
    return new Start(
        earlier.summary().path("lambda").asDouble(Double.NaN), ofSources, ofTargets, 0);
  }

  private static long known(double[] potentials) {
    return Arrays.stream(potentials).filter(potential -> !Double.isNaN(potential)).count();
  }

  private double[] potentials(String side, IdColumn ids) {
    return new StoredRows(earlier, hadoop).column(side, "potential", new StoredRows.Positions(ids));
  }
}
