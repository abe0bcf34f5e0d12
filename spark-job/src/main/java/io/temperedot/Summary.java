package io.temperedot;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.run.Sweep;
import io.temperedot.internal.write.SummaryJson;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** How a run ended: the content of {@code summary.json}. Immutable. */
public final class Summary implements Serializable {
  private static final long serialVersionUID = 1;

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
    return items("notes").map(JsonNode::asText).toList();
  }

  /** Guesses that may have changed the answer, each with the option that settles it. */
  public List<String> warnings() {
    return items("warnings").map(JsonNode::asText).toList();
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
    return items(Sweep.RUNS).map(Summary::new).toList();
  }

  /** All of it, with any proof of infeasibility and the options that repeat the run. */
  public String toJson() {
    return SummaryJson.text(content);
  }

  @Override
  public String toString() {
    return status() + ": " + message();
  }

  private Stream<JsonNode> items(String key) {
    return StreamSupport.stream(content.path(key).spliterator(), false);
  }
}
