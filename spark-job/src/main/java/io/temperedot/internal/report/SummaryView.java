package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;

/** The questions that the page asks of a run's summary. */
record SummaryView(JsonNode json) {
  boolean has(String key) {
    return json.hasNonNull(key);
  }

  double number(String key) {
    return json.path(key).asDouble(Double.NaN);
  }

  long count(String key) {
    return json.path(key).asLong();
  }

  String text(String key) {
    return json.path(key).asText("");
  }

  /** Empty if it was not given. */
  String option(String name) {
    return json.path("options").path(name).asText("");
  }

  boolean isMatching() {
    return text("command").equals("match");
  }

  boolean isSimplex() {
    return text("solver").equals("simplex");
  }

  boolean maximizes() {
    return option("maximize").equals("true");
  }

  /** What the user calls a pair's value. */
  String valueName() {
    return maximizes() ? "score" : "cost";
  }

  /** The unit of the costs after a space, if it is known. */
  String unit() {
    return option("metric").equalsIgnoreCase("haversine") ? " km" : "";
  }

  String amount(double cost) {
    return Numerals.readable(cost) + unit();
  }
}
