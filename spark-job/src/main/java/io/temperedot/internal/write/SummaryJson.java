package io.temperedot.internal.write;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The summary of a run, filled in as the run goes on. A number that is unknown or not finite is
 * null.
 */
public final class SummaryJson implements Serializable {
  /** That of a result for one problem. A version is added when a reader would misread a folder. */
  public static final int FORMAT_VERSION = 1;

  /** That of a result with groups, whose ids are distinct only beside the groups' columns. */
  public static final int GROUPS_FORMAT_VERSION = 2;

  /** The file in a result folder. */
  public static final String FILE = "summary.json";

  private static final long serialVersionUID = 1;
  private static final List<String> SOLVE_KEYS =
      List.of(
          ("solver objective t lambda sources targets nonzeros iterations cost_passes"
                  + " marginal_error total_mass total_cost expected_cost measured_cost divergence"
                  + " objective_value cost_lower_bound optimal_cost tolerance kernel strategy")
              .split(" "));

  private final ObjectNode root;

  private SummaryJson(ObjectNode root) {
    this.root = root;
  }

  /** A summary that has only a verdict. */
  public SummaryJson(Status status, String message) {
    this(JsonNodeFactory.instance.objectNode().put("format_version", FORMAT_VERSION));
    verdict(status, message);
  }

  /** The summary of a solve that has not begun. It has every key, so that readers need no guard. */
  public static SummaryJson ofSolve() {
    SummaryJson summary = new SummaryJson(Status.FAILED, "");
    SOLVE_KEYS.forEach(summary.root::putNull);
    return summary;
  }

  /** Reads back a JSON object that this program made. */
  public static SummaryJson parse(String json) {
    try {
      return new SummaryJson((ObjectNode) new ObjectMapper().readTree(json));
    } catch (JsonProcessingException malformed) {
      throw new IllegalArgumentException(malformed);
    }
  }

  /** This release, or "development" outside a jar. */
  public static String version() {
    return Objects.requireNonNullElse(
        SummaryJson.class.getPackage().getImplementationVersion(), "development");
  }

  public SummaryJson verdict(Status status, String message) {
    return put("status", status.toString()).put("message", message);
  }

  public SummaryJson settings(Settings settings) {
    if (settings.strength() instanceof Strength.Lambda given) {
      put("lambda", given.value());
    }
    return put("solver", Options.word(settings.solver()))
        .put("objective", Options.word(settings.objective()))
        .put("t", settings.t())
        .put("tolerance", settings.tolerance());
  }

  public SummaryJson sizes(Loaded loaded) {
    loaded.shards().ifPresent(side -> put("long_side", side.role() + "s"));
    return put("sources", loaded.size(Role.SOURCE)).put("targets", loaded.size(Role.TARGET));
  }

  /** Adds the verdict of a solve, and its plan's totals or its proof, which counts in these ids. */
  public SummaryJson solution(Solution solution, String message, Ids named) {
    verdict(Status.of(solution.status().name()), message);
    put("solver", Options.word(solution.solver())).put("lambda", solution.lambda());
    strategy(solution.strategy());
    solution.plan().ifPresent(this::plan);
    solution.proof().ifPresent(proof -> proof(proof, named));
    return put("iterations", solution.iterations())
        .put("cost_passes", solution.costPasses())
        .put("marginal_error", solution.marginalError());
  }

  /**
   * Adds the cost of the unregularised optimum, where a lower bound is known to be that. With a
   * price on the unmatched or on moves, the bound is only for plans that pay as much of it.
   */
  public SummaryJson optimum(double bound, boolean isOptimum, Terms terms) {
    boolean penalised = Double.isFinite(terms.unmatchedPrice()) || terms.rules().moveCost() > 0;
    return put("optimal_cost", isOptimum && !penalised ? bound : Double.NaN);
  }

  /** Adds the path that the run took, choice by choice. */
  public SummaryJson strategy(Map<String, String> choices) {
    choices.forEach(root.putObject("strategy")::put);
    return this;
  }

  /** Adds where the inputs lie, by option, so that a proof can be checked against them later. */
  public SummaryJson inputs(Map<String, String> locations) {
    locations.forEach(root.putObject("inputs")::put);
    return this;
  }

  /** Adds what surrounds any run. */
  public SummaryJson context(
      List<String> notes, Map<String, Double> seconds, String sparkVersion, Options options) {
    notes.forEach(root.putArray("notes")::add);
    seconds.forEach(root.putObject("seconds")::put);
    root.putObject("versions")
        .put("tempered_ot", version())
        .put("spark", sparkVersion)
        .put("java", System.getProperty("java.version"));
    return options(options);
  }

  public SummaryJson options(Options options) {
    options.byKey().forEach(root.putObject("options")::put);
    return this;
  }

  public SummaryJson put(String key, String text) {
    root.put(key, text);
    return this;
  }

  public SummaryJson put(String key, boolean truth) {
    root.put(key, truth);
    return this;
  }

  public SummaryJson put(String key, long count) {
    root.put(key, count);
    return this;
  }

  public SummaryJson put(String key, double number) {
    root.put(key, finite(number));
    return this;
  }

  private static @Nullable Double finite(double number) {
    return Double.isFinite(number) ? number : null;
  }

  public SummaryJson putNumbers(String key, double[] numbers) {
    Arrays.stream(numbers).forEach(root.putArray(key)::add);
    return this;
  }

  public SummaryJson putTexts(String key, List<String> texts) {
    texts.forEach(root.putArray(key)::add);
    return this;
  }

  public SummaryJson putAll(String key, List<JsonNode> parts) {
    root.putArray(key).addAll(parts);
    return this;
  }

  public Status status() {
    return Status.of(root.path("status").asText());
  }

  public String message() {
    return root.path("message").asText();
  }

  /** The content, which the caller must not change. */
  public JsonNode tree() {
    return root;
  }

  /** The text of a summary. */
  public static String text(JsonNode summary) {
    return summary.toPrettyString() + "\n";
  }

  @Override
  public String toString() {
    return text(root);
  }

  private void plan(Plan plan) {
    put("nonzeros", plan.nonzeros());
    put("total_mass", plan.totalMass());
    put("total_cost", plan.totalCost());
    if (!Double.isNaN(plan.price())) {
      put("price", plan.price());
    }
    put("expected_cost", plan.expectedCost());
    put("measured_cost", plan.measuredCost());
    put("divergence", plan.divergence());
    put("objective_value", plan.objectiveValue());
    put("cost_lower_bound", plan.costLowerBound().orElse(Double.NaN));
  }

  private void proof(Proof proof, Ids ids) {
    ArrayNode named =
        root.putObject("proof")
            .put("side", proof.ofTargets() ? "targets" : "sources")
            .put("count", proof.count())
            .put("weight", finite(proof.weight()))
            .put("reachable_weight", finite(proof.reachableWeight()))
            .put("unroutable_mass", finite(proof.weight() - proof.reachableWeight()))
            .putArray("ids");
    for (int position : proof.positions()) {
      Object id = ids.get(position);
      if (id instanceof Long || id instanceof Integer) {
        named.add(((Number) id).longValue());
      } else {
        named.add(ids.text(position));
      }
    }
  }
}
