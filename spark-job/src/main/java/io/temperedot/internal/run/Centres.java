package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Needs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.report.Figure;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.solver.centre.Rounds;
import io.temperedot.internal.write.CentreTable;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What {@code cluster} and {@code barycenter} share: a start that is given, and the verdict. */
final class Centres {
  static final String ROUNDS = "rounds";
  static final String GAIN = "remaining_gain";
  private static final String VECTORS = "features";

  /** A move that saves a smaller share of the cost is rounding. */
  private static final double NO_GAIN = 1e-9;

  private Centres() {}

  /** The centres of {@code --start}, in the order of their table. */
  static Optional<double[][]> start(Run run, CentreTable.Form form, int dimensions) {
    Options given = run.options();
    if (!given.has(Option.START)) {
      return Optional.empty();
    }
    Options own =
        Stream.of(Option.SOURCE_WHERE, Option.ACROSS, Option.ID_COLUMN, Option.WEIGHT_COLUMN)
            .reduce(given, Options::without, (one, other) -> one);
    Origin.Frame frame = given.frames().get(Option.START);
    // An array arrives as one column of vectors, in the order of the sources' coordinates.
    boolean array = frame != null && List.of(frame.rows().columns()).equals(List.of(VECTORS));
    own =
        own.withAny(
            Option.FEATURES, array ? List.of(VECTORS) : List.of(form.coordinates().fieldNames()));
    own =
        frame == null
            ? own.with(Option.SOURCE, given.text(Option.START).orElseThrow())
            : own.with(Option.SOURCE, frame);
    SidePoints read = run.read(own, reader -> reader.read(Needs.RESIDENT)).sources();
    int count = run.terms().centring().search().centres();
    if (read.size() != count) {
      throw new InvalidInput(
          "--start must have a row for each of the %d centres, but %s has %d. Give as many rows, or leave it out.",
          count, read.table(), read.size());
    }
    AlignedCosts.checkWidths("--source", dimensions, read.table(), read.points()[0].length);
    return Optional.of(read.points());
  }

  /** Adds the rounds of one problem to a summary that has its plan. */
  static void tell(Run run, Rounds rounds, int tries) {
    Rounds all = rounds.endingAt(run.summary().tree().path("total_cost").asDouble());
    run.summary()
        .put("tries", tries)
        .put(ROUNDS, all.count())
        .putNumbers("round_costs", all.costs())
        .putNumbers("round_seconds", all.seconds());
  }

  /**
   * Says how good the centres are, and how good the plan to them.
   *
   * @param found a sentence
   * @param gain the share of the cost that another move would save
   * @param settled whether that is too little to go on for
   */
  static void conclude(Run run, String found, double gain, boolean settled) {
    SummaryJson summary = run.summary().put(GAIN, gain).put("local_optimum", settled);
    boolean clusters = run.terms().centring().clusters();
    String subject = clusters ? "The centres are" : "The points are";
    String saved = "another move would save " + Figure.percent(gain, RoundingMode.HALF_UP);
    String reached =
        settled
            ? "a local optimum" + (gain > NO_GAIN ? " (" + saved + ")" : "")
            : "short of a local optimum" + (Double.isNaN(gain) ? "" : " (" + saved + ")");
    JsonNode figures = summary.tree();
    double bound = figures.path("cost_lower_bound").asDouble();
    double gap = figures.path("expected_cost").asDouble() / bound - 1;
    boolean best = new SummaryView(figures).isOptimal();
    summary.put("assignment_gap", best ? 0 : gap);
    String proved =
        best
            ? "proved the cheapest"
            : Double.isFinite(gap)
                ? "proved within " + Figure.percent(gap, RoundingMode.UP) + " of the cheapest"
                : "not proved near the cheapest";
    summary.verdict(
        Status.CONVERGED,
        "%s %s %s, and %s %s."
            .formatted(
                found,
                subject,
                reached,
                clusters ? "the assignment to them is" : "the plans to them are",
                proved));
  }
}
