package io.temperedot.internal.verify;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.report.SummaryView;
import java.io.Serializable;

/** What a result's summary says of it. */
record Claims(JsonNode summary) implements Serializable {
  /** A figure of the summary; NaN if it is absent. */
  double figure(String key) {
    return summary.path(key).asDouble(Double.NaN);
  }

  /** The value of a numeric option, or its default. */
  double option(String name, double absent) {
    return summary.path("options").path(name).asDouble(absent);
  }

  boolean has(String option) {
    return summary.path("options").has(option);
  }

  /** Under --unsplit the targets' weights are capacities too. Some commands imply a flag. */
  boolean flag(String name) {
    return (name.equals("target-capacity") && flag("unsplit"))
        || (name.equals("normalize") && isOf("barycenter"))
        || (name.equals("unsplit") && isOf("cluster"))
        || summary.path("options").path(name).asBoolean();
  }

  /** Whether this command made the result. */
  boolean isOf(String command) {
    return summary.path("command").asText().equals(command);
  }

  /** Whether the plan is the simplex's. */
  boolean isVertex() {
    return summary.path("solver").asText().equals("simplex");
  }

  /** Whether the plan was found under sizes or budgets, by pricing the limits. */
  boolean isPriced() {
    return new SummaryView(summary).isPriced();
  }

  /** What turns the values and the potentials, which may be scores, into costs. */
  double sign() {
    return flag("maximize") ? -1 : 1;
  }

  /** Whether a ratio or a full matching set the bounds, so that a point may have no partner. */
  boolean isDesigned() {
    return has("ratio") || flag("full");
  }

  /** Whether as few sources as possible were to fall short. */
  boolean isFewest() {
    return has("unmatched") && Double.isNaN(option("unmatched", Double.NaN));
  }
}
