package io.temperedot;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.run.command.ColumnDistance;
import io.temperedot.internal.run.command.Sweep;
import io.temperedot.internal.write.SummaryJson;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * How a run ended: the content of {@code summary.json}. Immutable. Where the run has no such
 * figure, or did not get that far, a named number is NaN and a count is 0.
 */
public final class Summary implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * Points of one side that ask for more than all their partners together can take.
   *
   * @param side {@code sources} or {@code targets}
   * @param ids those of the points, as text
   * @param weight what the points ask for
   * @param reachableWeight what their partners can take
   */
  public record Proof(String side, List<String> ids, double weight, double reachableWeight) {}

  @SuppressWarnings("serial") // Every JsonNode that Jackson makes is Serializable.
  private final JsonNode content;

  Summary(JsonNode content) {
    this.content = content;
  }

  /**
   * {@code converged}, {@code invalid_input}, {@code infeasible}, {@code not_converged} or {@code
   * failed}; and {@code done} when a run other than a single solve succeeded.
   */
  public String status() {
    return content.path("status").asText();
  }

  /** The verdict in a sentence or a few, with any caveat or remedy. */
  public String message() {
    return content.path("message").asText();
  }

  /** What the run chose for the user, such as the columns that it read. */
  public List<String> notes() {
    return List.copyOf(new SummaryView(content).texts("notes"));
  }

  /** Guesses that may have changed the answer, each with the option that settles it. */
  public List<String> warnings() {
    return List.copyOf(new SummaryView(content).texts("warnings"));
  }

  /** The solver that ran, or was to run. */
  public Optional<Solver> solver() {
    return constant("solver").map(Solver::valueOf);
  }

  /** Which plan paid the costs. */
  public Optional<Objective> objective() {
    return constant("objective").map(Objective::valueOf);
  }

  /** The temper. */
  public double t() {
    return content.path("t").asDouble(Double.NaN);
  }

  /** The strength that was given or found. The simplex has none. */
  public double lambda() {
    return content.path("lambda").asDouble(Double.NaN);
  }

  /** How many sources there are. */
  public long sources() {
    return content.path("sources").asLong();
  }

  /** How many targets there are. */
  public long targets() {
    return content.path("targets").asLong();
  }

  /** How many links the plan has. */
  public long nonzeros() {
    return content.path("nonzeros").asLong();
  }

  /** How many iterations were done. */
  public long iterations() {
    return content.path("iterations").asLong();
  }

  /** The L1 error of both marginals, added, over the total mass. */
  public double marginalError() {
    return content.path("marginal_error").asDouble(Double.NaN);
  }

  /** The sum of the plan's masses. */
  public double totalMass() {
    return content.path("total_mass").asDouble(Double.NaN);
  }

  /** The sum of mass × cost. */
  public double totalCost() {
    return content.path("total_cost").asDouble(Double.NaN);
  }

  /** The plan's cost for each unit of source weight. */
  public double expectedCost() {
    return content.path("expected_cost").asDouble(Double.NaN);
  }

  /** The tempered plan's cost for each unit of source weight. */
  public double measuredCost() {
    return content.path("measured_cost").asDouble(Double.NaN);
  }

  /** No plan has a lower expected cost. For scores, none has a higher one. */
  public double costLowerBound() {
    return content.path("cost_lower_bound").asDouble(Double.NaN);
  }

  /** The tempered divergence from the independent plan. */
  public double divergence() {
    return content.path("divergence").asDouble(Double.NaN);
  }

  /** The value that was minimised. */
  public double objectiveValue() {
    return content.path("objective_value").asDouble(Double.NaN);
  }

  /** The source weight left behind, where sources may fall short. */
  public double unmatched() {
    return content.path("unmatched").asDouble(Double.NaN);
  }

  /** The mass on pairs that the previous plan lacks. */
  public double moved() {
    return content.path("moved").asDouble(Double.NaN);
  }

  /**
   * What {@link TemperedOt#distance} measured, for a problem without groups. It is in the unit of
   * the {@link #metric}, and so is a square by default.
   */
  public double distance() {
    return content.path("distance").asDouble(Double.NaN);
  }

  /** The Wasserstein distance itself, where the simplex has run on a power of a true metric. */
  public double wasserstein() {
    return content.path("wasserstein").asDouble(Double.NaN);
  }

  /**
   * How far one column has moved. A distance is NaN where a side has no value.
   *
   * @param group the group's value in each grouping column, as text; null if it has none
   * @param scaled the distance over the sources' standard deviation; NaN if that is 0
   * @param sources how many have a value, and likewise the targets
   */
  public record Drift(
      Map<String, @Nullable String> group,
      String column,
      double wasserstein,
      double scaled,
      long sources,
      long targets,
      long missingSources,
      long missingTargets) {}

  /** What {@link TemperedOt#eachColumn} found, the farthest first. It has at most 10,000. */
  public List<Drift> columns() {
    List<Drift> columns = new ArrayList<>();
    for (JsonNode row : content.path(ColumnDistance.COLUMNS)) {
      Map<String, @Nullable String> group = new LinkedHashMap<>();
      content.path("by").forEach(by -> group.put(by.asText(), row.path(by.asText()).asText(null)));
      columns.add(
          new Drift(
              Collections.unmodifiableMap(group),
              row.path("column").asText(),
              row.path("wasserstein").asDouble(Double.NaN),
              row.path("scaled").asDouble(Double.NaN),
              row.path("sources").asLong(),
              row.path("targets").asLong(),
              row.path("missing_sources").asLong(),
              row.path("missing_targets").asLong()));
    }
    return List.copyOf(columns);
  }

  /** The metric by which a distance was measured. */
  public Optional<Metric> metric() {
    return constant("metric").map(Metric::valueOf);
  }

  /** How many groups there are. */
  public long groups() {
    return content.path("groups").asLong();
  }

  /** How many groups have no plan. */
  public long failedGroups() {
    return content.path("failed_groups").asLong();
  }

  /** The total cost after each round of {@code cluster} or {@code barycenter}; otherwise none. */
  public List<Double> roundCosts() {
    return StreamSupport.stream(content.path("round_costs").spliterator(), false)
        .map(JsonNode::asDouble)
        .toList();
  }

  /** Why no plan exists, if the status is {@code infeasible}. */
  public Optional<Proof> proof() {
    JsonNode proof = content.path("proof");
    List<String> ids = List.copyOf(new SummaryView(proof).texts("ids"));
    double weight = proof.path("weight").asDouble();
    double reachable = proof.path("reachable_weight").asDouble();
    return Optional.of(new Proof(proof.path("side").asText(), ids, weight, reachable))
        .filter(any -> content.has("proof"));
  }

  /**
   * A number by its key, such as {@code lambda}, {@code nonzeros} or {@code expected_cost}.
   *
   * @return NaN if the run did not get that far
   * @throws IllegalArgumentException if this kind of summary has no such number
   */
  public double number(String key) {
    JsonNode value = content.path(key);
    if (!value.isNumber() && !value.isNull()) {
      throw new IllegalArgumentException("This summary has no number called '" + key + "'");
    }
    return value.isNull() ? Double.NaN : value.asDouble();
  }

  /** The summary of each solve of a sweep, with t varying slowest. Empty for other runs. */
  public List<Summary> runs() {
    return StreamSupport.stream(content.path(Sweep.RUNS).spliterator(), false)
        .map(Summary::new)
        .toList();
  }

  /** All of it, with any proof of infeasibility and the options that repeat the run. */
  public String toJson() {
    return SummaryJson.text(content);
  }

  @Override
  public String toString() {
    return status() + ": " + message();
  }

  JsonNode tree() {
    return content;
  }

  private Optional<String> constant(String key) {
    return Optional.ofNullable(content.path(key).textValue())
        .map(word -> word.toUpperCase(Locale.ROOT));
  }
}
