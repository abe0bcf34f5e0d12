package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.problem.Settings;
import java.util.ArrayList;
import java.util.List;

/** The questions that the page and the console ask of a run's summary. */
public record SummaryView(JsonNode json) {
  /** The items of a list, as a new list of texts. It is empty if the key is absent. */
  public List<String> texts(String key) {
    List<String> texts = new ArrayList<>();
    json.path(key).forEach(item -> texts.add(item.asText()));
    return texts;
  }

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

  boolean isClustering() {
    return text("command").equals("cluster");
  }

  /** Whether the targets were found, and not given. */
  public boolean hasCentres() {
    return isClustering() || text("command").equals("barycenter");
  }

  /** Whether the options show that the balance is what its user is after. */
  boolean isStudy() {
    return isMatching()
        && (option("full").equals("true")
            || !(option("ratio") + option("balance") + option("caliper")).isEmpty());
  }

  boolean isSimplex() {
    return text("solver").equals("simplex");
  }

  /** Whether the plan may fall short of the optimum, under sizes or budgets. */
  public boolean isPriced() {
    return json.path("strategy").path("method").asText().contains("prices");
  }

  /** Whether there is something to hold against the inputs. */
  public boolean hasProof() {
    return isSimplex() || isPriced();
  }

  /** Whether the plan is said to be the unregularised optimum. */
  public boolean isOptimal() {
    return isSimplex()
        && (!isPriced() || gap() <= Figure.NO_GAP * Math.abs(number("expected_cost")));
  }

  /** Whether it is a solve at the default t and links, which the simplex could take too. */
  boolean isDefaultSolve() {
    Settings defaults = Settings.builder().build();
    return text("command").equals("solve")
        && text("solver").equals("exact")
        && text("objective").equals("expected")
        && number("t") == defaults.t()
        && json.path("options").path("links").asDouble() == defaults.strength().value()
        && (option("relax-source") + option("relax-target")).isEmpty();
  }

  /** How much worse than the bound on the optimum the plan is, for each unit of weight. */
  double gap() {
    return (number("expected_cost") - number("cost_lower_bound")) * (maximizes() ? -1 : 1);
  }

  boolean maximizes() {
    return option("maximize").equals("true");
  }

  /** What the user calls a pair's value. */
  String valueName() {
    return maximizes() ? "score" : "cost";
  }

  /** The unit of the metric after a space, if it is known. */
  String unit() {
    return option("metric").equalsIgnoreCase("haversine") ? " km" : "";
  }

  /** The same for a cost, which has none under a power. */
  String costUnit() {
    return option("power").isEmpty() ? unit() : "";
  }

  String amount(double cost) {
    return Numerals.readable(cost) + costUnit();
  }
}
